"""Our values beside those of independent simulators."""

from itertools import groupby

from project import ROOT, markdown_table

from validation.runs import Estimate, rows, run


def section() -> str:
    table = []
    expected = rows(ROOT / "tests" / "data" / "expected.csv")
    for example, grouped in groupby(expected, lambda row: row["scenario"]):
        references = list(grouped)
        policies = run(example, max(int(row["runs"]) for row in references))
        for row in references:
            ours = policies[row["policy"]][row["outcome"]]
            theirs = Estimate(float(row["mean"]), float(row["sd"]) / int(row["runs"]) ** 0.5)
            error = (ours.se**2 + theirs.se**2) ** 0.5
            gap = f"{(ours.mean - theirs.mean) / error:+.1f}" if error else "0"
            agrees = abs(ours.mean - theirs.mean) <= 4 * error + 0.005 * theirs.mean
            show = Estimate.percent if row["outcome"] in ("infected_share", "labour_lost") else str
            table.append(
                [
                    example,
                    row["policy"],
                    row["outcome"],
                    show(theirs),
                    show(ours),
                    gap,
                    "yes" if agrees else "**no**",
                ]
            )
    return f"""## Independent simulators

The reference values in `tests/data/expected.csv` come from plain simulators written from the first
three papers' text. A mean agrees if it is within four combined standard errors plus 0.5%, and the
test suite checks every row. The gap is in combined standard errors.

{markdown_table(["example", "policy", "outcome", "reference", "ours", "gap", "agrees"], table)}"""
