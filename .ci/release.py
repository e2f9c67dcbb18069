#!/usr/bin/env python3
"""Builds the release archive: a binary that needs only the C library, its manual and its licences."""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPIED = ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs", "proofs-notes", "corpus"]
SYSTEM_LIBRARIES = ("libc.", "libm.", "libdl.", "libpthread.", "librt.", "libgcc_s.", "ld-linux")
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)", re.IGNORECASE)

NOTICE = """\
Lockstep is under the MIT or the Apache-2.0 licence, at your choice. licences/ has the terms of
each library that is linked into bin/lockstep. The C++ runtime is GCC's, under the GPL with the
GCC Runtime Library Exception.

bin/lockstep holds GMP and the crates rug and gmp-mpfr-sys. They and their use are covered by the
GNU Lesser General Public License, version 3 or later. That licence, and the GNU General Public
License on which it builds, are in licences/ under gmp-mpfr-sys.

{gmp}

You may change those libraries and link Lockstep to the result. source/ has the source of Lockstep
and of both crates. Unpack Lockstep and run `cargo build --release`, which links to the GMP on your
library path. For a changed crate, name its folder under [patch.crates-io] in Cargo.toml.
"""
BUNDLED_GMP = "This GMP was built from the source inside gmp-mpfr-sys."
SYSTEM_GMP = """\
This GMP is the static library of the system that the archive was built on:
{system}. Its source is that system's source package of GMP."""


@dataclass(frozen=True)
class Crate:
    name: str
    version: str
    licence: str
    folder: Path

    @property
    def label(self) -> str:
        return f"{self.name}-{self.version}"


def output(*command: str | Path) -> str:
    done = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    return done.stdout.strip()


class Workspace:
    """What Cargo knows of the project."""

    def __init__(self) -> None:
        self.host = output("rustc", "--print", "host-tuple")
        query = ["metadata", "--locked", "--format-version=1", "--filter-platform", self.host]
        metadata = json.loads(output("cargo", *query))
        self.target = Path(metadata["target_directory"])
        self._root: str = metadata["resolve"]["root"]
        self._needs: dict[str, list[str]] = {
            node["id"]: [
                need["pkg"]
                for need in node["deps"]
                if any(kind["kind"] is None for kind in need["dep_kinds"])
            ]
            for node in metadata["resolve"]["nodes"]
        }
        self._crates = {
            it["id"]: Crate(
                it["name"], it["version"], it["license"] or "", Path(it["manifest_path"]).parent
            )
            for it in metadata["packages"]
        }
        self._own: set[str] = set(metadata["workspace_members"])
        self.lockstep = self._crates[self._root]

    def libraries(self) -> Iterator[Crate]:
        """The crates of others that the binary depends on."""
        reached, pending = set(), [self._root]
        while pending:
            if (package := pending.pop()) not in reached:
                reached.add(package)
                pending += self._needs[package]
        return (self._crates[package] for package in sorted(reached - self._own))


def static_library(name: str) -> Path:
    path = Path(output("c++", f"-print-file-name=lib{name}.a"))
    if not path.is_absolute():
        sys.exit(f"error: lib{name}.a is not installed; see docs/install.md")
    return path


def build(workspace: Workspace, bundled_gmp: bool) -> Path:
    # The linker looks here first and finds no shared library, so only the last crate is rebuilt.
    folder = workspace.target / "static-libraries"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for library in map(static_library, ["stdc++"] if bundled_gmp else ["stdc++", "gmp"]):
        (folder / library.name).symlink_to(library)
    features = ["--no-default-features"] if bundled_gmp else []
    cargo = ["cargo", "rustc", "--release", "--locked", "--bin", "lockstep", *features]
    output(*cargo, "--", "-L", f"native={folder}", "-C", "strip=symbols")
    binary = workspace.target / "release" / "lockstep"
    for needed in re.findall(r"NEEDED.*\[(.*)\]", output("readelf", "--dynamic", binary)):
        if not needed.startswith(SYSTEM_LIBRARIES):
            sys.exit(f"error: the binary still needs {needed}")
    return binary


def gather_licences(workspace: Workspace, top: Path) -> None:
    listed = []
    for crate in workspace.libraries():
        listed.append(f"{crate.label}: {crate.licence}\n")
        # A crate that wraps a C or C++ library has that library's terms one folder down.
        for path in [*crate.folder.glob("*"), *crate.folder.glob("*/*")]:
            if path.is_file() and LICENCE_FILE.match(path.name):
                copy = top / "licences" / crate.label / path.relative_to(crate.folder)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)
        if "LGPL" in crate.licence and " OR " not in crate.licence:
            with tarfile.open(top / "source" / f"{crate.label}.tar", "w") as source:
                source.add(crate.folder, crate.label, filter=anonymous)
    (top / "licences" / "INDEX").write_text("".join(listed))


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def gather_source(workspace: Workspace, top: Path) -> None:
    """The files that were compiled, also where they are not committed or Git is not in use."""
    label, unwanted = workspace.lockstep.label, {".git", "target", "findings", "__pycache__"}

    def wanted(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if unwanted & set(Path(member.name).parts) else anonymous(member)

    if (ROOT / ".git").exists():
        names = output("git", "ls-files", "-z").rstrip("\0").split("\0")
    else:
        names = [path.name for path in ROOT.iterdir()]
    with tarfile.open(top / "source" / f"{label}.tar", "w") as source:
        for name in sorted(name for name in names if (ROOT / name).exists()):
            source.add(ROOT / name, f"{label}/{name}", filter=wanted)


def system_name() -> str:
    release = Path("/etc/os-release")
    found = re.search(r'PRETTY_NAME="(.*)"', release.read_text() if release.exists() else "")
    return found[1] if found else "Linux"


def assemble(workspace: Workspace, binary: Path, top: Path, bundled_gmp: bool) -> None:
    for folder in ["bin", "completions", "source"]:
        (top / folder).mkdir(parents=True)
    shutil.copy(binary, top / "bin")
    for name in COPIED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, top / name)
    for shell, name in [("bash", "lockstep.bash"), ("zsh", "_lockstep"), ("fish", "lockstep.fish")]:
        (top / "completions" / name).write_text(output(binary, "completions", shell) + "\n")
    gather_licences(workspace, top)
    gather_source(workspace, top)
    gmp = BUNDLED_GMP if bundled_gmp else SYSTEM_GMP.format(system=system_name())
    (top / "NOTICE").write_text(NOTICE.format(gmp=gmp))


def try_out(binary: Path) -> None:
    """Runs a campaign and a certification in an empty folder. So few cases may give no verdict."""
    tool = ["--tool", "./lockstep run --format json"]
    with tempfile.TemporaryDirectory() as empty:
        shutil.copy(binary, empty)
        for words in [["fuzz"], ["certify", "spare", *tool]]:
            command = ["./lockstep", *words, "--cases", "8", "--seed", "1"]
            done = subprocess.run(command, cwd=empty, check=False, capture_output=True, text=True)
            if done.returncode not in (0, 3):
                sys.exit(f"error: `lockstep {words[0]}` fails:\n{done.stdout}{done.stderr}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, help="the archive's folder (default: target/dist)")
    parser.add_argument(
        "--bundled-gmp",
        action="store_true",
        help="build GMP from the source that the archive holds; needs m4 and make",
    )
    options = parser.parse_args()
    workspace = Workspace()
    binary = build(workspace, options.bundled_gmp)
    try_out(binary)
    out: Path = options.out or workspace.target / "dist"
    out.mkdir(parents=True, exist_ok=True)
    name = f"{workspace.lockstep.label}-{workspace.host}"
    with tempfile.TemporaryDirectory(dir=out) as scratch:
        top, whole = Path(scratch, name), Path(scratch, f"{name}.tar.gz")
        assemble(workspace, binary, top, options.bundled_gmp)
        with tarfile.open(whole, "w:gz", compresslevel=6) as archive:
            archive.add(top, name, filter=anonymous)
        print(whole.replace(out / whole.name))


if __name__ == "__main__":
    try:
        main()
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"error: {error}")
