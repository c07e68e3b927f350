"""Regenerates docs/validation.md and its figures: python3 tools/validate.py"""

from project import ROOT, restart_with

INTRODUCTION = """# Validation

`python3 tools/validate.py` regenerates this page and its figures, in about an hour. Every value is
a mean with its standard error, on seed 1, from the scenarios in `examples/`. Whether a claim holds
is computed from those values. Each paper omits parameters, and the examples say which were chosen.

The test suite also checks the engine against closed forms (final sizes, early extinction,
percolation, Reed-Frost households, the endemic level) and exact small cases of every daily rule."""


def main() -> None:
    restart_with("validation", "matplotlib")
    from validation import (
        diseases,
        enaganti,
        fay,
        fitting,
        kolumbus,
        pokharel,
        reference,
        studies,
        sturniolo,
        twin,
    )

    modules = (
        kolumbus,
        enaganti,
        pokharel,
        sturniolo,
        fay,
        studies,
        diseases,
        reference,
        twin,
        fitting,
    )
    sections = [module.section() for module in modules]
    page = "\n\n".join([INTRODUCTION, *sections]) + "\n"
    (ROOT / "docs" / "validation.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
