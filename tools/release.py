"""Builds a wheel and an archive that need no Rust, for this kind of machine: python3 tools/release.py"""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
import tomllib
from collections import defaultdict
from pathlib import Path

from project import ROOT, binary, python_with

# The last is a scenario that the docs link to.
SHIPPED = (
    "README.md",
    "CITATION.cff",
    "docs",
    "examples",
    "diseases",
    "tools/validation/beside_covasim.toml",
)
# pyproject.toml puts every LICENSE-* file into the wheel.
NOTICES = ROOT / "LICENSE-DEPENDENCIES"
NOTICE_NAMES = ("licen", "copying", "copyright", "notice", "unlicense")


def output_of(*command: str) -> str:
    done = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8")
    return done.stdout


def notices(system: str) -> str:
    """The licences of the libraries that are compiled in, most of which ask to be passed on."""
    tree = output_of(
        "cargo", "tree", "--locked", "--workspace", "--edges=normal,no-proc-macro", "--prefix=none"
    )
    compiled_in = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = output_of(
        "cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={system}"
    )
    lines, users = ["Ringfence is built with these libraries.", ""], defaultdict(list)
    for package in json.loads(metadata)["packages"]:
        if package["source"] and (package["name"], f"v{package['version']}") in compiled_in:
            name = f"{package['name']} {package['version']}"
            lines.append(f"{name}: {package['license']}. {package['repository'] or ''}".strip())
            for path in sorted(Path(package["manifest_path"]).parent.iterdir()):
                if path.is_file() and path.name.lower().startswith(NOTICE_NAMES):
                    users[path.read_text(encoding="utf-8", errors="replace").strip()].append(name)
    for text, names in users.items():
        lines += ["", "-" * 80, ", ".join(names), "", text]
    return "\n".join(lines) + "\n"


def build_archive(profile: str, system: str, out: Path) -> None:
    manifest = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))
    name = f"ringfence-{manifest['workspace']['package']['version']}-{system}"
    with tempfile.TemporaryDirectory() as staging:
        folder = Path(staging, name)
        folder.mkdir()
        for path in (binary(profile), *ROOT.glob("LICENSE-*")):
            shutil.copy(path, folder)
        for part in SHIPPED:
            (folder / part).parent.mkdir(parents=True, exist_ok=True)
            if (ROOT / part).is_dir():
                shutil.copytree(ROOT / part, folder / part)
            else:
                shutil.copy(ROOT / part, folder / part)
        shutil.make_archive(str(out / name), "zip" if os.name == "nt" else "gztar", staging, name)


def build_wheel(profile: str, out: Path) -> None:
    python = python_with("release", "maturin>=1.9.4,<2")
    options = [f"--profile={profile}", "--locked", f"--out={out}"]
    subprocess.run([python.with_name("maturin"), "build", *options], cwd=ROOT, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="dist/ if not given")
    parser.add_argument("--profile", choices=("release", "dev"), default="release")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    system = output_of("rustc", "--print=host-tuple").strip()
    try:
        NOTICES.write_text(notices(system), encoding="utf-8")
        build_archive(arguments.profile, system, out)
        build_wheel(arguments.profile, out)
    finally:
        NOTICES.unlink(missing_ok=True)
    print(*sorted(out.glob("ringfence-*")), sep="\n")


if __name__ == "__main__":
    main()
