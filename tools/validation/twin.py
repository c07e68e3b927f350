"""The engine against its twin, over random scenarios."""

import json
import statistics
import subprocess

from project import ROOT, markdown_table


def section() -> str:
    test = ["cargo", "test", "--locked", "--lib", "five_hundred", "--", "--ignored", "--nocapture"]
    printed = subprocess.run(test, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    found = json.loads(next(line for line in printed.splitlines() if line.startswith("{")))
    zs = [z for scenario in found["z"] for z in scenario.values()]
    normal = statistics.NormalDist()
    limits = (1, 2, 3, 4)
    header = ["", "mean", "SD", *(f"beyond ±{limit}" for limit in limits)]
    table = [
        [
            f"our {len(zs):,} z values",
            f"{statistics.fmean(zs):+.2f}",
            f"{statistics.stdev(zs):.2f}",
            *(f"{sum(abs(z) > limit for z in zs) / len(zs):.2%}" for limit in limits),
        ],
        ["chance alone", "0", "1", *(f"{2 * normal.cdf(-limit):.2%}" for limit in limits)],
    ]
    return f"""## The twin

`tests/twin/` is a second, slow and plain `agents` engine, with a stored diary and ordinary random
numbers. A language model wrote it from these docs, with no sight of the engine. The two were compared on
{len(found["z"])} random scenarios that mix layers, measures and strains, with {found["runs"]} runs each. A z value is the gap
between their means, in standard errors, for one outcome, one group's outcome, the sum of one daily series,
or a ratio such as contacts traced for each case.

{markdown_table(header, table)}

Every z beyond ±3 is tried again on four times as many fresh runs. None was then beyond ±4 the same
way, and no outcome leans one way over all scenarios. Built populations are compared apart, since the twin builds its own. `.ci/run` repeats all this. It shows that the engine
does what the docs say, and not that the docs describe your outbreak."""
