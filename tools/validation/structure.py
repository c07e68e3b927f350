"""A built population, beside its inputs and the contact matrices of Prem et al. (2017)."""

import statistics

import matplotlib.pyplot as plt
from project import ROOT, markdown_table, ringfence

from validation.page import figure

Matrix = list[list[float]]

# Round figures for the United Kingdom, in percent: by decade of age, and by size of household.
AGES = [12, 11, 13, 14, 13, 13, 11, 8, 4, 1]
HOUSEHOLDS = [30, 35, 15, 14, 4, 2]
PEOPLE = 1_000_000
DECADES = ["0-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60-69", "70+"]
# Prem, Cook and Jit (2017), doi:10.1371/journal.pcbi.1005697, for the United Kingdom. Their bands of
# five years are joined as `by_decade` joins ours, and rounded.
PREM: dict[str, Matrix] = {
    "home": [
        [1.11, 0.55, 0.31, 0.96, 0.29, 0.05, 0.00, 0.00],
        [0.48, 1.43, 0.11, 0.56, 0.62, 0.09, 0.02, 0.00],
        [0.52, 0.27, 0.90, 0.18, 0.25, 0.22, 0.03, 0.00],
        [0.94, 0.55, 0.08, 0.73, 0.10, 0.04, 0.02, 0.00],
        [0.48, 1.09, 0.25, 0.18, 0.58, 0.08, 0.02, 0.01],
        [0.12, 0.41, 0.40, 0.09, 0.11, 0.49, 0.06, 0.00],
        [0.07, 0.17, 0.10, 0.15, 0.17, 0.11, 0.56, 0.04],
        [0.02, 0.22, 0.01, 0.02, 0.25, 0.06, 0.10, 0.31],
    ],
    "class": [
        [1.86, 0.05, 0.08, 0.17, 0.09, 0.02, 0.01, 0.00],
        [0.62, 3.99, 0.12, 0.16, 0.14, 0.06, 0.01, 0.00],
        [0.15, 0.14, 0.15, 0.07, 0.04, 0.01, 0.00, 0.00],
        [0.15, 0.06, 0.02, 0.08, 0.06, 0.01, 0.01, 0.00],
        [0.09, 0.13, 0.05, 0.07, 0.07, 0.06, 0.00, 0.00],
        [0.09, 0.02, 0.00, 0.02, 0.10, 0.06, 0.00, 0.00],
        [0.10, 0.02, 0.01, 0.11, 0.03, 0.02, 0.00, 0.00],
        [0.00, 0.03, 0.00, 0.00, 0.00, 0.00, 0.00, 0.00],
    ],
}
TITLES = {"home": "At home", "class": "At school"}


def by_decade(rows: Matrix) -> Matrix:
    """Two columns are added, and two rows averaged."""
    starts = range(0, len(rows), 2)
    return [
        [sum(sum(row[j : j + 2]) for row in rows[i : i + 2]) / 2 for j in starts] for i in starts
    ]


def draw(ours: dict[str, Matrix]) -> str:
    _, axes = plt.subplots(1, 4, figsize=(10, 3.1), layout="constrained", sharey=True)
    sides = [(layer, *side) for layer in PREM for side in (("Prem et al.", PREM), ("built", ours))]
    for panel, (layer, name, matrices) in zip(axes, sides, strict=True):
        roots = [[rate**0.5 for rate in row] for row in matrices[layer]]
        panel.pcolormesh(range(0, 81, 10), range(0, 81, 10), roots, cmap="Blues", vmin=0)
        title = f"{TITLES[layer]}: {name}\ndarkest: {max(map(max, matrices[layer])):.1f} a day"
        panel.set(title=title, xlabel="age of the contact", aspect="equal")
    axes[0].set_ylabel("age of the person")
    return figure("structure", "Contacts by age at home and at school: Prem's and ours")


def likeness(one: Matrix, other: Matrix) -> float:
    cells = [[rate for row in matrix for rate in row] for matrix in (one, other)]
    return statistics.correlation(cells[0], cells[1])


def section() -> str:
    built = ringfence(
        "inspect",
        ROOT / "examples" / "district.toml",
        f"--set=population.size={PEOPLE}",
        f"--set=population.structure.ages={AGES}",
        f"--set=population.structure.household_sizes={HOUSEHOLDS}",
    )["structure"]
    ours = {layer: by_decade(built["contacts"][layer]) for layer in PREM}
    due = [*AGES[:7], sum(AGES[7:])]
    age_gap = max(
        abs(sum(built["by_age"][2 * decade : 2 * decade + 2]) - PEOPLE * share / 100)
        for decade, share in enumerate(due)
    )
    homes = built["sizes"]["homes"]
    home_gap = max(
        abs(homes[str(size)] - sum(homes.values()) * share / 100)
        for size, share in enumerate(HOUSEHOLDS, start=1)
    )
    table = [
        [f"{TITLES[layer].lower()}, {name}", *(f"{sum(row):.1f}" for row in matrices[layer])]
        for layer in PREM
        for name, matrices in (("Prem et al.", PREM), ("built", ours))
    ]
    return f"""## A built population

The `district` example was [built](population.md) with {PEOPLE:,} people, from round figures for the United Kingdom. The greatest
miscount is {age_gap:.0f} among the people of a decade, and {home_gap:.0f} among the households of a size. Its contacts by age stand here beside the UK's in
Prem, Cook and Jit (2017, doi:10.1371/journal.pcbi.1005697), which come from people's diaries. They played no part in the building.

{draw(ours)}

The shades are on a square-root scale. The cells' correlation is {likeness(PREM["home"], ours["home"]):.2f} at home and {likeness(PREM["class"], ours["class"]):.2f} at school.

{markdown_table(["contacts a day, at age", *DECADES], table)}

At home both have the three bands: one's own age, children and parents. The diaries count visitors too, such as grandchildren, so they have more.
At school ours are for a school day, on which the example has a pupil meet half the class; the diaries cover all days of the week, and count only those
talked with or touched. `daily_chance` scales ours. We have no nurseries, colleges or contacts between classes."""
