"""Fixtures for the tests that open Lockstep's pages in Chromium."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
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


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    chromium = shutil.which("chromium")
    assert chromium, "these tests need chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser: Browser) -> Iterator[Page]:
    """A page on which a script error, a dialog or a request for anything but a file fails the test."""
    page = browser.new_page()
    trouble: list[str] = []
    page.on("pageerror", lambda error: trouble.append(error.message))
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.on("request", lambda it: None if it.url.startswith("file:") else trouble.append(it.url))
    yield page
    page.close()
    assert not trouble
