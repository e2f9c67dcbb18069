"""Draws mutants from cargo-mutants, and compiles them all into one copy of the workspace.

A function with a mutant gets a second, mutated body, which runs if `LOCKSTEP_MUTANTS` has its number.
So a sample takes one build, and not one for each mutant.
"""

import json
import re
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

VARIABLE = "LOCKSTEP_MUTANTS"

# Every mutated crate depends on the one that gets this function.
SWITCH_FILE = "reference/syntax/src/lib.rs"
SWITCH = """
#[doc(hidden)]
pub fn is_mutant_on(number: usize) -> bool {
    static ON: std::sync::LazyLock<Vec<bool>> = std::sync::LazyLock::new(|| {
        let mut on = vec![false; 1 << 16];
        for word in std::env::var("LOCKSTEP_MUTANTS").unwrap_or_default().split_whitespace() {
            on[word.parse::<usize>().unwrap()] = true;
        }
        on
    });
    ON[number]
}
"""


@dataclass(frozen=True)
class Mutant:
    number: int
    # As cargo-mutants prints it: the place, and the change.
    name: str
    file: str
    # The offset just past the brace that opens the function, and the body as it is mutated.
    start: int
    body: str

    def insertion(self) -> str:
        return f" if lockstep_syntax::is_mutant_on({self.number}) {{ return {{{self.body}; }} "


def listed(root: Path, files: Sequence[str], but: Sequence[str]) -> list[Any]:
    """Every mutant that cargo-mutants knows in the files that these globs name."""
    command = ["cargo", "mutants", "--list", "--json", "--no-shuffle", "--workspace"]
    command += [f"--file={glob}" for glob in files] + [f"--exclude={glob}" for glob in but]
    output = subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE).stdout
    return list(json.loads(output))


def embeddable(root: Path, entry: Any, number: int) -> Mutant | None:
    """None for a constant, a `const fn`, and a function whose two bodies would differ in type."""
    if entry["function"] is None or "impl " in entry["function"]["return_type"]:
        return None
    text = (root / entry["file"]).read_text()
    lines = text.splitlines(keepends=True)

    def offset(place: Any) -> int:
        return sum(map(len, lines[: place["line"] - 1])) + int(place["column"]) - 1

    first, end = (offset(entry["function"]["span"][side]) for side in ("start", "end"))
    head = re.compile(r"^ *(?:pub(?:\(\S+\))? )?([\w\" ]*)fn [^{]*\{", re.MULTILINE)
    match = head.search(text, text.rfind("\n", 0, first) + 1)
    assert match, entry["name"]
    if "const" in match[1]:
        return None
    cut, rest = (offset(entry["span"][side]) for side in ("start", "end"))
    body = text[match.end() : cut] + entry["replacement"] + text[rest:end]
    return Mutant(number, entry["name"], entry["file"], match.end(), body)


class Copy:
    """The workspace with mutants in it."""

    def __init__(self, root: Path, folder: Path) -> None:
        self.root, self.folder = root, folder
        self.spans: dict[str, list[tuple[range, Mutant]]] = {}
        tracked = subprocess.run(["git", "ls-files", "-z"], cwd=root, check=True, capture_output=True)
        names = set(tracked.stdout.decode().split("\0")[:-1])
        for old in folder.glob("*"):
            if old.name != "target":
                shutil.rmtree(old) if old.is_dir() else old.unlink()
        for name in names:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(root / name, folder / name)
        with (folder / SWITCH_FILE).open("a") as file:
            file.write(SWITCH)

    def embed(self, mutants: Sequence[Mutant]) -> None:
        by_file: dict[str, list[Mutant]] = defaultdict(list, {name: [] for name in self.spans})
        for mutant in sorted(mutants, key=lambda mutant: mutant.start):
            by_file[mutant.file].append(mutant)
        for name, own in by_file.items():
            text, done, written = (self.root / name).read_text(), 0, b""
            self.spans[name] = []
            for mutant in own:
                written += text[done : mutant.start].encode()
                first, done = len(written), mutant.start
                written += mutant.insertion().encode()
                self.spans[name].append((range(first, len(written)), mutant))
            written += text[done:].encode()
            if written != (self.folder / name).read_bytes():
                (self.folder / name).write_bytes(written)

    def cargo(self, *arguments: str) -> list[Any]:
        command = ["cargo", *arguments, "--message-format=json", "--quiet", "--target-dir=target"]
        output = subprocess.run(command, cwd=self.folder, stdout=subprocess.PIPE, check=False).stdout
        return [json.loads(line) for line in output.splitlines()]

    def build(self, tests: bool) -> tuple[Path, list[tuple[Path, Path]]]:
        """The command, and each program of the test suite with the folder that it runs in."""
        job = ["test", "--no-run"] if tests else ["build", "--bin=lockstep"]
        messages = self.cargo(*job, "--release", "--workspace")
        if not messages[-1]["success"]:
            raise SystemExit(f"error: {self.folder} does not build")
        built = [it for it in messages if it.get("executable") and it["profile"]["test"]]
        programs = [(Path(it["executable"]), Path(it["manifest_path"]).parent) for it in built]
        return self.folder / "target/release/lockstep", programs

    def unviable(self) -> set[Mutant]:
        """The mutants that the compiler refuses."""
        messages = self.cargo("check", "--workspace", "--lib", "--keep-going")
        refused: set[Mutant] = set()
        for message in (it["message"] for it in messages if it["reason"] == "compiler-message"):
            if message["level"] == "error" and message["spans"]:
                blamed = {it for span in message["spans"] for it in self.mutants_at(span)}
                if not blamed:
                    raise SystemExit(f"error: no mutant is to blame for\n{message['rendered']}")
                refused |= blamed
        return refused

    def mutants_at(self, span: Any) -> Iterator[Mutant]:
        own = self.spans.get(span["file_name"], [])
        yield from (mutant for place, mutant in own if span["byte_start"] in place)
        if span["expansion"]:
            yield from self.mutants_at(span["expansion"]["span"])
