"""Finds which mutants a series of trials catches.

The trials run with many mutants on at once. At a failure, that one trial is repeated with each mutant
alone, so a mutant is only ever caught by a trial that fails with it and passes without it.
"""

import json
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from embedding import VARIABLE, Mutant

# A mutant may well allocate without end.
ADDRESS_SPACE = 6 << 30


@dataclass(frozen=True)
class Failure:
    trial: int
    how: str


class Trials(Protocol):
    @property
    def count(self) -> int: ...

    def first_failure(self, on: Sequence[Mutant], trials: range) -> Failure | None: ...


def hunt_alone(trials: Trials, mutants: Sequence[Mutant], count: int) -> dict[Mutant, Failure]:
    """Gives each mutant the first trials, up to any that fails with no mutant."""
    broken = trials.first_failure([], range(count))
    sound = range(broken.trial if broken else count)
    return {mutant: own for mutant in mutants if (own := trials.first_failure([mutant], sound))}


def hunt(trials: Trials, mutants: Sequence[Mutant], first: int = 0) -> dict[Mutant, Failure]:
    caught: dict[Mutant, Failure] = {}
    left = list(mutants)
    while left and (failure := trials.first_failure(left, range(first, trials.count))):
        first = failure.trial
        only = range(first, first + 1)
        if trials.first_failure([], only):
            print(f"warning: {failure.how} fails with no mutant, and is left out", file=sys.stderr)
            first += 1
            continue
        alone = {mutant: own for mutant in left if (own := trials.first_failure([mutant], only))}
        if not alone and len(left) > 1:
            # It takes several of them, which must part.
            return caught | hunt(trials, left[::2], first) | hunt(trials, left[1::2], first)
        caught |= alone
        left = [mutant for mutant in left if mutant not in alone]
        first += 1
    return caught


@contextmanager
def running(
    command: Sequence[str | Path], on: Sequence[Mutant], folder: Path
) -> Iterator[subprocess.Popen[bytes]]:
    """Starts a command with these mutants on, and leaves nothing of it running."""
    process = subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | {VARIABLE: " ".join(str(mutant.number) for mutant in on)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        process_group=0,
    )
    with suppress(ProcessLookupError):
        resource.prlimit(process.pid, resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@dataclass(frozen=True)
class Campaign:
    """The cases of `lockstep fuzz` in one language."""

    lockstep: Path
    language: str
    seed: int
    count: int

    def first_failure(self, on: Sequence[Mutant], trials: range) -> Failure | None:
        if not trials:
            return None
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
            out = Path(name)
            options = [f"--seed={self.seed}", f"--first={trials.start}", f"--cases={len(trials)}"]
            options += ["--jobs=1", "--timeout=10s", f"--out={out}"]
            with running([self.lockstep, "fuzz", self.language, *options], on, out) as process:
                while True:
                    status = process.poll()
                    # A disagreement is on disk at once, so its minimization is not waited for.
                    if failure := self.earliest(out):
                        return failure
                    if status is not None:
                        assert status in (0, 3), f"lockstep fuzz ended with {status}"
                        return None
                    time.sleep(0.005 if len(trials) == 1 else 0.05)

    def earliest(self, out: Path) -> Failure | None:
        failures = []
        with suppress(FileNotFoundError):
            for case in out.rglob(f"{self.language}-{self.seed}-*.json"):
                index = int(case.stem.rpartition("-")[2])
                kind = json.loads(case.read_text())["finding"]["kind"]
                failures.append(Failure(index, f"{self.language} case {index} ({kind})"))
            return min(failures, key=lambda failure: failure.trial, default=None)
        return self.earliest(out)


@dataclass(frozen=True)
class Test:
    program: Path
    folder: Path
    # Empty for the whole program.
    filter: str


@dataclass(frozen=True)
class Suite:
    """The tests of `cargo test --workspace`."""

    tests: Sequence[Test]
    patience: float = 120

    @staticmethod
    def of(programs: Sequence[tuple[Path, Path]]) -> "Suite":
        tests = []
        # The corpus is quick, and catches most.
        for program, folder in sorted(programs, key=lambda it: "corpus" not in it[0].name):
            listing = subprocess.run([program, "--list"], cwd=folder, capture_output=True, check=True)
            names = re.findall(r"^(.*): test$", listing.stdout.decode(), re.MULTILINE)
            tests += [Test(program, folder, name) for name in names or [""]]
        return Suite(tests)

    @property
    def count(self) -> int:
        return len(self.tests)

    def first_failure(self, on: Sequence[Mutant], trials: range) -> Failure | None:
        for trial in trials:
            test = self.tests[trial]
            command: list[str | Path] = [test.program, "--exact", test.filter]
            with running(command if test.filter else command[:1], on, test.folder) as process:
                with suppress(subprocess.TimeoutExpired):
                    if process.wait(self.patience) == 0:
                        continue
                return Failure(trial, f"{test.program.name.rpartition('-')[0]} {test.filter}")
        return None
