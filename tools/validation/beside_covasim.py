"""One scenario in Covasim and in Ringfence, on the same people and contacts."""

import json
import shutil
import statistics
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

from project import markdown_table, python_with

from validation.page import COLOURS, figure, panels
from validation.runs import Estimate, Policy, run

HERE = Path(__file__).parent
THEIR_RUNS, OUR_RUNS = 60, 400
POLICIES = {"none": "No policy", "test-and-isolate": "Testing and isolation"}

# Covasim's cumulative infections by policy, run and day.
Theirs = dict[str, list[list[float]]]


def draw(theirs: dict[str, Theirs], ours: dict[str, Policy]) -> str:
    axes = panels(*((title, "day", "new infections a day") for title in POLICIES.values()))
    lines = [
        ("as it comes", "Covasim as it comes", COLOURS[1]),
        ("no severe illness", "Covasim without waning or severe illness", COLOURS[2]),
    ]
    for panel, policy in zip(axes, POLICIES, strict=True):
        for variant, label, colour in lines:
            totals = [statistics.fmean(day) for day in zip(*theirs[variant][policy], strict=True)]
            new = [after - before for before, after in pairwise(totals)]
            panel.plot(range(1, len(totals)), new, color=colour, label=label)
        mean, low, high = (
            ours[policy].daily["new_infections", statistic][1:]
            for statistic in ("mean", "q25", "q75")
        )
        days = range(1, len(mean) + 1)
        panel.plot(days, mean, "--", color=COLOURS[0], label="Ringfence, with its middle half")
        panel.fill_between(days, low, high, color=COLOURS[0], alpha=0.15, linewidth=0)
        panel.set_ylim(bottom=0)
    axes[1].set_ylim(axes[0].get_ylim())
    axes[1].legend()
    return figure("covasim", "Daily infections in Covasim and in Ringfence")


def compared(name: str, theirs: Theirs, ours: dict[str, Policy]) -> list[str]:
    cells = [name]
    for policy in POLICIES:
        other, own = Estimate.of([days[-1] for days in theirs[policy]]), ours[policy]["infected"]
        z = (own.mean - other.mean) / (own.se**2 + other.se**2) ** 0.5
        cells += [str(other), f"{own} (z = {z:+.1f})"]
    return cells


def section() -> str:
    with tempfile.TemporaryDirectory() as folder:
        python, script = python_with("covasim", "covasim"), HERE / "covasim_runs.py"
        printed = subprocess.check_output([python, script, folder, str(THEIR_RUNS)], text=True)
        found = json.loads(printed.splitlines()[-1])
        scenario = Path(shutil.copy(HERE / "beside_covasim.toml", folder))
        ours = run(scenario, OUR_RUNS)
        flat = run(scenario, OUR_RUNS, "disease.infectiousness_by_day=[1]")
    theirs = found["infections"]
    header = ["Covasim", "no policy", "Ringfence", "testing and isolation", "Ringfence"]
    table = [
        compared("as it comes", theirs["as it comes"], ours),
        compared("without waning", theirs["no waning"], ours),
        compared("and without severe illness", theirs["no severe illness"], ours),
        compared("and with a flat viral load, in both", theirs["flat viral load"], flat),
    ]
    return f"""## Beside Covasim

Covasim {found["version"]} built 10,000 people in homes, schools, workplaces and a community, and both programs ran on those very people
and contacts, from 100 first cases. Covasim kept its defaults, and [`beside_covasim.toml`](../tools/validation/beside_covasim.toml) says them
[in our keys](from-covasim.md); nothing was fitted. The policy tests 30% of those with symptoms each day and 1% of the rest, and isolates
from two days later. Curves are means, of {THEIR_RUNS} runs of Covasim and {OUR_RUNS} of ours.

{draw(theirs, ours)}

The table has the infections in 120 days, as Covasim gives up one rule after another. z is the gap in standard errors.

{markdown_table(header, table)}

What differs:

- **Waning.** Covasim's antibodies fade, so some are infected twice. Ours is for life here, though it can [fade](strains.md#immunity) by another law.
- **Severe illness.** Covasim's severe cases spread the disease in the community for weeks longer. Ours are infectious as long as anyone.
- **Viral load.** Covasim's is high for the first 30% of each case's infectious days, and ours for the first three.
- **Smaller things.** Our latent period has the same mean and SD, but another shape. Our screening tests a fixed 1% of everyone, those with symptoms too."""
