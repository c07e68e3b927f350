"""The benchmarks of fitting."""

import json
import math
import statistics

from project import ROOT, binary, markdown_table, python_with
from timing import BENCHMARKS, duration, measure

EXACT_MEAN, EXACT_SD = 0.00672939, 0.001032
OUR_SEEDS = 5
SCHOOL_UNKNOWNS = (
    "--set=disease.r0={ uncertain = 'uniform', min = 1, max = 3 }",
    "--set=population.imports.per_day={ uncertain = 'uniform', min = 0.05, max = 0.5 }",
    "--set=disease.symptomatic={ uncertain = 'uniform', min = 0.3, max = 0.7 }",
    "--set=observed.cases={ series = 'confirmed', noise = 'poisson' }",
    "--set=observed.cases.counts=[0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 2, 0, 1, 1, 0, 2, 1]",
)


def row(name: str, fits: list[dict[str, float]]) -> list[str]:
    def typical(errors: list[float]) -> float:
        return math.sqrt(statistics.fmean(error**2 for error in errors))

    return [
        name,
        duration(statistics.median(fit["seconds"] for fit in fits)),
        f"{typical([(fit['mean'] - EXACT_MEAN) / EXACT_SD for fit in fits]):.3f} SD",
        f"{typical([fit['sd'] / EXACT_SD - 1 for fit in fits]):.1%}",
    ]


def whole(repeats: int) -> str:
    ours = []
    for seed in range(1, OUR_SEEDS + 1):
        options = ("--threads=1", "--json", f"--seed={seed}")
        process = measure(binary(), "fit", BENCHMARKS / "whole.toml", *options)
        posterior = json.loads(process.output)["fit"]["inputs"]["disease.transmission"]
        ours.append(posterior | {"seconds": process.cpu_seconds})
    peer = (python_with("pyabc", "pyabc"), BENCHMARKS / "pyabc_peer.py")
    theirs = [json.loads(measure(*peer, str(seed + 1)).output) for seed in range(repeats)]
    ratio = [statistics.median(fit["seconds"] for fit in fits) for fits in (theirs, ours)]
    rows = [
        [*row("`ringfence fit`, with its 4,000 futures", ours), ""],
        [*row(f"pyABC {theirs[0]['version']}", theirs), f"**{ratio[0] / ratio[1]:.0f}**"],
    ]
    return markdown_table(["`whole`", "CPU time", "error of the mean", "of the SD", "ratio"], rows)


def school(repeats: int) -> str:
    command = (binary(), "run", ROOT / "examples" / "school.toml", "--threads=1", "--json")
    plain, fitted = (
        [measure(*command, *options, f"--seed={seed + 1}") for seed in range(repeats)]
        for options in ((), SCHOOL_UNKNOWNS)
    )
    times = [statistics.median(one.cpu_seconds for one in runs) for runs in (plain, fitted)]
    cells = [
        *map(duration, times),
        f"**{times[1] / times[0]:.1f}**",
        f"{max(one.megabytes for one in fitted):.0f} MB",
    ]
    header = ["the school, plain", "fitted to 20 days, with three unknowns", "ratio", "memory"]
    return markdown_table(header, [cells])


def fit(repeats: int) -> str:
    return f"{whole(repeats)}\n\n{school(repeats)}"
