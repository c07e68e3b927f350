"""Reads a file that a real tool wrote, follows any remedy, and compares it with a plain copy."""

import csv
import json
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

SCENARIO = """
days = 25
runs = 6
disease = { transmission = 0.25, latent_days = 1, infectious_days = 6 }
policies.none = {}
"""


@dataclass
class Trial:
    name: str
    #: The scenario's other keys, with {path} for the file.
    scenario: str
    path: Path
    plain: Path
    #: What the file's owner knows, and can say if a remedy asks for it.
    known: dict = field(default_factory=dict)
    #: Where those keys go.
    table: str = "contacts.c"
    #: The file cannot show which of two things it means, so a warning will do for a refusal.
    is_undecidable: bool = False
    #: Words that the plain copy's line of reading must have, from the data themselves.
    facts: str = ""


def write_plain(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def run(binary, trial, path, settings):
    scenario = path.with_name(path.name + ".toml")
    scenario.write_text(SCENARIO + trial.scenario.replace("{path}", path.name), encoding="utf-8")
    flags = [f"--set={trial.table}.{key}={json.dumps(value)}" for key, value in settings.items()]
    command = [binary, "run", scenario, "--json", "--threads=1", *flags]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def offered(trial, text, settings):
    """The settings that the text names, which the owner knows and has not yet given."""
    return {
        key: value
        for key, value in trial.known.items()
        if key not in settings and re.search(rf"\b{key} = ", text)
    }


def attempt(binary, trial):
    """Returns "read" or "remedied", or raises AssertionError."""
    plain = run(binary, trial, trial.plain, {})
    assert plain.returncode == 0, plain.stderr
    assert trial.facts in plain.stderr, f"no `{trial.facts}` in: {plain.stderr}"
    settings = {}
    while True:
        done = run(binary, trial, trial.path, settings)
        assert done.returncode in (0, 2), done.stderr
        if done.returncode:
            more = offered(trial, done.stderr.partition("fix:")[2], settings)
            assert more, f"refused with no remedy that works, after {settings}:\n{done.stderr}"
        else:
            warnings = " ".join(json.loads(done.stdout)["warnings"])
            more = offered(trial, warnings, settings) if trial.is_undecidable else {}
            if not more:
                break
        settings |= more
    ours, theirs = (json.loads(each.stdout)["results"][0]["outcomes"] for each in (done, plain))
    assert ours == theirs, f"misread, after {settings}:\n{done.stderr}\nnot as:\n{plain.stderr}"
    return "remedied" if settings else "read"
