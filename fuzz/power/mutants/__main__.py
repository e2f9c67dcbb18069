"""Tests a random sample of cargo-mutants' mutants, and prints the figures as Markdown.

An optimized engine's only test is a differential campaign. The front end's is the whole test suite.
"""

import argparse
import itertools
import random
import statistics
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from embedding import Copy, Mutant, embeddable, listed
from hunt import Campaign, Failure, Suite, Trials, hunt, hunt_alone

ROOT = Path(__file__).resolve().parents[3]

# Mutants that are on together may hide each other, so each first has this many cases to itself.
CASES_ALONE = 200


@dataclass(frozen=True)
class Part:
    files: Sequence[str]
    # Whose campaigns test it. With none, the test suite does.
    languages: Sequence[str] = ()
    # The prover, which no campaign runs.
    but: Sequence[str] = ()


PARTS = {
    "hll": Part(["optimized/src/hll/**"], ["hll"], ["optimized/src/hll/problem/**"]),
    "hvhdl": Part(["optimized/src/hvhdl/**"], ["hvhdl"]),
    "circuit": Part(["optimized/src/circuit/**"], ["hll", "hvhdl"], ["**/blast/**"]),
    "l3": Part(["optimized/src/l3/**"], ["l3"]),
    "spare": Part(["optimized/src/spare/**"], ["spare"]),
    "checker": Part(["reference/semantics/src/*/statics/**"]),
    "lowering": Part(["reference/semantics/src/hvhdl/lower/**"]),
}


def shuffled(name: str, seed: int, numbers: Iterator[int]) -> Iterator[Mutant]:
    entries = listed(ROOT, PARTS[name].files, PARTS[name].but)
    random.Random(f"{name} {seed}").shuffle(entries)
    mutants = [it for entry in entries if (it := embeddable(ROOT, entry, next(numbers)))]
    print(f"{name}: {len(entries)} mutants, {len(mutants)} to draw from", file=sys.stderr)
    return iter(mutants)


def draw(copy: Copy, parts: Sequence[str], seed: int, count: int) -> dict[str, list[Mutant]]:
    """The first `count` mutants that compile, of each part's in a random order."""
    numbers = itertools.count()
    pools = {name: shuffled(name, seed, numbers) for name in parts}
    # Up to half do not compile, and each round of the compiler costs more than a few spares.
    drawn = {name: list(itertools.islice(pools[name], 2 * count)) for name in parts}
    while True:
        copy.embed([mutant for own in drawn.values() for mutant in own])
        refused = copy.unviable()
        if not refused:
            break
        for name, own in drawn.items():
            own[:] = [mutant for mutant in own if mutant not in refused]
            if len(own) < count:
                own += itertools.islice(pools[name], count)
    drawn = {name: own[:count] for name, own in drawn.items()}
    copy.embed([mutant for own in drawn.values() for mutant in own])
    return drawn


def report(drawn: dict[str, list[Mutant]], caught: dict[Mutant, Failure]) -> None:
    print("| part | mutants | caught | median cases |\n| --- | ---: | ---: | ---: |")
    for name, own in drawn.items():
        cases = [caught[mutant].trial + 1 for mutant in own if mutant in caught]
        median = f"{statistics.median(cases):.0f}" if cases and PARTS[name].languages else ""
        print(f"| {name} | {len(own)} | {len(cases)} | {median} |")
    print("\n| number | mutant | caught by |\n| ---: | --- | --- |")
    for mutant in sorted(itertools.chain(*drawn.values()), key=lambda mutant: mutant.number):
        name = mutant.name.replace("|", "\\|")
        print(f"| {mutant.number} | `{name}` | {caught[mutant].how if mutant in caught else 'none'} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="fuzz/power/mutants", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--seed", type=int, default=1, help="of the sample, and of the campaigns")
    parser.add_argument("--mutants", type=int, default=40, help="how many of each part")
    parser.add_argument("--cases", type=int, default=10_000, help="of each campaign")
    arguments = parser.parse_args()
    parts = arguments.parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no part is named {min(unknown)}")

    copy = Copy(ROOT, ROOT / "target/mutants")
    drawn = draw(copy, parts, arguments.seed, arguments.mutants)
    lockstep, tests = copy.build(tests=any(not PARTS[name].languages for name in parts))
    caught: dict[Mutant, Failure] = {}

    def run(title: str, trials: Trials, names: Sequence[str], alone: int = 0) -> None:
        left = [mutant for name in names for mutant in drawn[name] if mutant not in caught]
        caught.update(hunt_alone(trials, left, alone))
        caught.update(hunt(trials, [mutant for mutant in left if mutant not in caught], alone))
        print(f"{title}: caught {len(caught.keys() & left)} of {len(left)}", file=sys.stderr)

    for language in dict.fromkeys(it for name in parts for it in PARTS[name].languages):
        campaign = Campaign(lockstep, language, arguments.seed, arguments.cases)
        names = [name for name in parts if language in PARTS[name].languages]
        run(language, campaign, names, min(CASES_ALONE, arguments.cases))
    if tests:
        run("tests", Suite.of(tests), [name for name in parts if not PARTS[name].languages])
    report(drawn, caught)


if __name__ == "__main__":
    main()
