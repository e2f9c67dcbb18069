#!/usr/bin/env python3
"""An example adapter for HLL, to copy and change.

It stands between `lockstep certify` and a simulator that has a command line of its own. Here that
simulator is `lockstep run`, so only `simulate` has to change for yours.

    lockstep certify hll --tool 'python3 adapter.py'
    lockstep certify hll --tool 'python3 adapter.py' --persistent
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

Json = dict[str, Any]

VERSION = "example 1.0"


def simulate(sources: list[Path], run: Json, check_only: bool) -> Json:
    """Runs the simulator, and says how it ended as an outcome."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as rows:
        json.dump(run.pop("inputs", []), rows)
        rows.flush()
        command = ["lockstep", "check" if check_only else "run", *map(str, sources)]
        if not check_only:
            command += ["--inputs", rows.name]
        for key, value in run.items():
            option = "--" + key.replace("_", "-")
            command += [option] if value is True else [option, str(value)]
        ended = subprocess.run(
            [*command, "--format", "json"], capture_output=True, text=True, check=False
        )
    # An ending that the adapter does not understand must be a crash, and never pass for a verdict.
    if ended.returncode not in (0, 1, 3):
        sys.exit(f"the simulator exited with {ended.returncode}: {ended.stderr}")
    answer = json.loads(ended.stdout)
    return {"status": answer["status"], "result": answer.get("result")}


def answer(path: Path) -> None:
    """Prints the outcome of the case at `path`, on one line."""
    case = json.loads(path.read_text(encoding="utf-8"))
    sources = [path.parent / name for name in case["files"]]
    outcome = simulate(sources, case.get("run", {}), case.get("mode") == "check")
    print(json.dumps({"format": 1, "version": VERSION, **outcome}), flush=True)


if __name__ == "__main__":
    # With --persistent there is no argument, and each line of standard input is a request.
    for request in sys.argv[1:] or sys.stdin:
        answer(Path(request.rstrip("\n")))
