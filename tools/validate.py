"""Regenerates docs/validation.md and its figures: python3 tools/validate.py"""

import argparse
import importlib
import re

from project import ROOT, restart_with

INTRODUCTION = """# Validation

`python3 tools/validate.py` regenerates this page and its figures, in about an hour. Every value is
a mean with its standard error, and moves within that when the program's draws change. All are on seed 1, from the scenarios in `examples/`. Whether a claim holds
is computed from those values. Each paper omits parameters, and the examples say which were chosen.

The test suite also checks the engine against closed forms (final sizes, early extinction,
percolation, Reed-Frost households, the endemic level, a second strain's wave) and exact small cases of every daily rule."""
SECTIONS = (
    "kolumbus",
    "enaganti",
    "pokharel",
    "sturniolo",
    "fay",
    "studies",
    "diseases",
    "structure",
    "reference",
    "beside_covasim",
    "twin",
    "fitting",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, help="keep the other sections")
    wanted = parser.parse_args().only or SECTIONS
    restart_with("validation", "matplotlib")
    page = ROOT / "docs" / "validation.md"
    kept = re.split(r"\n\n(?=## )", page.read_text(encoding="utf-8").rstrip())[1:]
    sections = [
        importlib.import_module(f"validation.{name}").section() if name in wanted else kept[place]
        for place, name in enumerate(SECTIONS)
    ]
    page.write_text("\n\n".join([INTRODUCTION, *sections]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
