"""What the tools share: the project's paths, its binary, and Python packages of their own."""

import json
import os
import subprocess
import sys
import venv
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def python_with(name: str, *packages: str) -> Path:
    """An interpreter that has these packages, kept in target/."""
    folder = ROOT / "target" / "venvs" / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    installed = folder / "installed.txt"
    if not installed.exists() or installed.read_text() != " ".join(packages):
        venv.create(folder, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
        installed.write_text(" ".join(packages))
    return python


def restart_with(name: str, *packages: str) -> None:
    """Runs the current script again, unless these packages are already at hand."""
    python = python_with(name, *packages)
    if Path(sys.prefix).resolve() != python.parent.parent.resolve():
        sys.exit(subprocess.run([python, *sys.argv]).returncode)


@cache
def binary(profile: str = "release", example: str | None = None) -> Path:
    built = subprocess.run(
        [
            "cargo",
            "build",
            f"--profile={profile}",
            "--locked",
            *([f"--example={example}"] if example else []),
            "--message-format=json-render-diagnostics",
        ],
        cwd=ROOT,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    )
    messages = [json.loads(line) for line in built.stdout.splitlines()]
    return Path(next(message["executable"] for message in messages if message.get("executable")))


def ringfence(*arguments: str | Path) -> Any:
    """Runs the command and returns its JSON."""
    finished = subprocess.run([binary(), *arguments, "--json"], capture_output=True, text=True)
    if finished.returncode:
        sys.exit(finished.stderr)
    return json.loads(finished.stdout)


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
