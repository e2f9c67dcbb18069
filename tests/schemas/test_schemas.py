"""The schemas in docs/schemas describe the corpus and what the commands really print."""

import json
import shlex
import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pytest
from jsonschema import Draft202012Validator, ValidationError  # type: ignore[import-untyped]

ROOT = Path(__file__).resolve().parents[2]
SCHEMAS = {path.stem: json.loads(path.read_text()) for path in ROOT.glob("docs/schemas/*.json")}
LANGUAGES = sorted(path.name for path in (ROOT / "corpus").iterdir())

Lockstep = Callable[..., subprocess.CompletedProcess[str]]

FILES = {
    "m.hll": "Inputs: int [0, 3] a; Outputs: 6 / a; Proof Obligations: a < 4; a < 3;",
    "bad.hll": "Outputs: 1 + true;",
    "huge.hll": "Outputs: 9 ^ 9 ^ 9 ^ 9;",
    "m.spec": "exception STOP\ndeclare n :: nat\nunit Next = if n < 2 then n <- n + 1 else #STOP",
}
CRASHING = "--tool \"sh -c 'exit 1'\""


def closed(schema: Any) -> Any:
    """The schema, refusing any field that it does not name. A published one allows later fields."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    parts = {key: closed(part) for key, part in schema.items()}
    describes_an_object = "properties" in parts and "type" in parts
    return {"additionalProperties": False, **parts} if describes_an_object else parts


@cache
def validator(name: str) -> Any:
    return Draft202012Validator(closed(SCHEMAS[name]))


@pytest.fixture
def printed(lockstep: Lockstep, tmp_path: Path) -> Callable[[str, int], Any]:
    """The document that a command prints, in a folder with FILES."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "corpus").symlink_to(ROOT / "corpus")
    return lambda line, exit: json.loads(
        lockstep(*shlex.split(line), "--format", "json", exit=exit).stdout
    )


def test_the_schemas_are_sound_and_agree_on_what_they_share() -> None:
    shared: dict[str, Any] = {}
    for schema in SCHEMAS.values():
        Draft202012Validator.check_schema(schema)
        for name, definition in schema.get("$defs", {}).items():
            assert shared.setdefault(name, definition) == definition, name


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_case_of_the_corpus(language: str) -> None:
    cases = sorted((ROOT / "corpus" / language).rglob("*.json"))
    assert len(cases) > 50
    for path in cases:
        errors = validator("case").iter_errors(json.loads(path.read_text()))
        assert [error.message for error in errors] == [], path


@pytest.mark.parametrize(
    ("schema", "exit", "line"),
    [
        ("outcome", 0, "check m.hll"),
        ("outcome", 0, "run m.hll --random 1 --steps 9"),
        ("outcome", 0, "run corpus/hvhdl/examples/crossing.json --deep"),
        ("outcome", 0, "run corpus/l3/examples/rv32i-primes.json"),
        ("outcome", 0, "run corpus/spare/examples/signs.json"),
        ("outcome", 1, "run m.spec --steps 5 --trace"),
        ("outcome", 1, "check bad.hll"),
        ("outcome", 3, "run huge.hll"),
        ("outcome", 3, "minimize huge.hll"),
        ("outcome", 1, "prove bad.hll"),
        ("error", 2, "run absent.hll"),
        ("error", 2, "run --no-such-option"),
        ("fmt", 0, "fmt m.hll"),
        ("fmt", 1, "fmt --lang spare m.hll"),
        ("rules", 0, "rules"),
        ("gen", 0, "gen l3 --seed 1"),
        ("gen", 0, "gen hll --seed 1 --near-miss"),
        ("gen", 0, "gen hvhdl --seed 1 --out cases"),
        ("test", 0, "test corpus/spare/examples/signs.json"),
        ("test", 1, f"test corpus/spare/examples/signs.json {CRASHING}"),
        ("fuzz", 0, "fuzz --cases 4 --seed 1"),
        ("fuzz", 1, f"fuzz spare --cases 1 --seed 1 {CRASHING}"),
        ("minimize", 0, f"minimize m.hll --random 1 {CRASHING}"),
        ("certify", 1, f"certify hll --cases 0 --only examples/axle-counter {CRASHING}"),
        ("suite", 0, "certify hvhdl --cases 0 --only errata --export suite"),
        ("prove", 1, "prove m.hll"),
        ("fuzz-prover", 0, "fuzz-prover --cases 2 --seed 1"),
        ("explain", 0, "explain m.hll --random 1 --steps 2"),
        ("explain", 0, "explain corpus/hvhdl/examples/crossing.json --output walk --depth 4"),
        ("explain", 1, "explain m.spec --steps 5"),
        ("explain", 1, "explain bad.hll"),
        ("explain", 1, f"explain m.hll --random 1 {CRASHING}"),
    ],
)
def test_what_a_command_prints(
    printed: Callable[[str, int], Any], tmp_path: Path, schema: str, exit: int, line: str
) -> None:
    validator(schema).validate(printed(line, exit))
    for path in [*tmp_path.glob("findings/*.json"), *tmp_path.glob("cases/*.json")]:
        document = json.loads(path.read_text())
        validator("case" if "files" in document else schema).validate(document)


def test_a_merged_report(printed: Callable[[str, int], Any]) -> None:
    for shard in "12":
        printed(f"fuzz spare --cases 4 --seed 1 --shard {shard}/2 --out {shard}", 0)
    validator("fuzz").validate(printed("merge 1 2", 0))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_request_to_a_tool(
    printed: Callable[[str, int], Any], tmp_path: Path, language: str
) -> None:
    (tmp_path / "tool").write_text('cp "$1" request.json; echo \'{"status": "unsupported"}\'')
    example = min((ROOT / "corpus" / language / "examples").glob("*.json"))
    validator("test").validate(printed(f"test {shlex.quote(str(example))} --tool 'sh tool'", 3))
    request = json.loads((tmp_path / "request.json").read_text())
    assert "interface" in request
    validator("case").validate(request)


@pytest.mark.parametrize(
    ("schema", "document"),
    [
        ("case", {"language": "hll", "files": []}),
        ("case", {"language": "hll", "files": ["m.hll"], "run": {"eval": "1"}}),
        ("outcome", {"status": "fine"}),
        ("outcome", {"status": "diverged"}),
        ("outcome", {"status": "ok", "language": "hll", "result": {"trace": []}}),
        ("outcome", {"status": "ok", "language": "l3", "result": {"state": {"n": 2**53}}}),
    ],
)
def test_a_wrong_document_is_refused(schema: str, document: Any) -> None:
    with pytest.raises(ValidationError):
        Draft202012Validator(SCHEMAS[schema]).validate(document)
