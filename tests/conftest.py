"""The fixture with which a Python test runs Lockstep."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
BINARY = Path(os.environ.get("LOCKSTEP", ROOT / "target/debug/lockstep")).resolve()


@pytest.fixture
def lockstep(tmp_path: Path) -> Callable[..., subprocess.CompletedProcess[str]]:
    """Runs the binary in `tmp_path`, and checks its exit status. Tools find it in $LOCKSTEP."""

    def run(*arguments: str | Path, exit: int = 0) -> subprocess.CompletedProcess[str]:
        ran = subprocess.run(
            [BINARY, *arguments],
            cwd=tmp_path,
            env={**os.environ, "LOCKSTEP": str(BINARY)},
            capture_output=True,
            text=True,
            check=False,
        )
        assert ran.returncode == exit, ran.stdout + ran.stderr
        return ran

    return run
