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


def seconds(fits: list[dict[str, float]]) -> float:
    return statistics.fmean(fit["seconds"] for fit in fits)


def row(name: str, fits: list[dict[str, float]]) -> list[str]:
    def typical(errors: list[float]) -> float:
        return math.sqrt(statistics.fmean(error**2 for error in errors))

    return [
        name,
        duration(seconds(fits)),
        f"{typical([(fit['mean'] - EXACT_MEAN) / EXACT_SD for fit in fits]):.3f} SD",
        f"{typical([fit['sd'] / EXACT_SD - 1 for fit in fits]):.1%}",
    ]


def our_fit(seed: int, *options: str) -> dict[str, float]:
    command = (binary(), "fit", BENCHMARKS / "whole.toml", "--threads=1", "--json")
    process = measure(*command, f"--seed={seed}", *options)
    posterior = json.loads(process.output)["fit"]["inputs"]["disease.transmission"]
    return {"mean": posterior["mean"], "sd": posterior["sd"], "seconds": process.cpu_seconds}


def whole(repeats: int) -> str:
    peer = (python_with("pyabc", "pyabc"), BENCHMARKS / "pyabc_peer.py")
    alone, with_futures, theirs = [], [], []
    # In turns, so that a machine whose speed drifts treats all alike.
    for repeat in range(repeats):
        for seed in range(repeat * OUR_SEEDS + 1, (repeat + 1) * OUR_SEEDS + 1):
            alone.append(our_fit(seed, "--runs=1"))
            with_futures.append(our_fit(seed))
        theirs.append(json.loads(measure(*peer, str(repeat + 1)).output))
    ours = {"`ringfence fit`, the posterior": alone, "and its 4,000 futures": with_futures}
    rows = [[*row(f"pyABC {theirs[0]['version']}, the posterior", theirs), ""]] + [
        [*row(name, fits), f"**{seconds(theirs) / seconds(fits):.0f}**"]
        for name, fits in ours.items()
    ]
    return markdown_table(["`whole`", "CPU time", "error of the mean", "of the SD", "ratio"], rows)


def school(repeats: int) -> str:
    command = (binary(), "run", ROOT / "examples" / "school.toml", "--threads=1", "--json")

    def cells(name: str, *options: str) -> list[str]:
        pairs = [
            [measure(*command, *options, *more, f"--seed={seed}") for more in ((), SCHOOL_UNKNOWNS)]
            for seed in range(1, repeats * OUR_SEEDS + 1)
        ]
        plain, fitted = (statistics.fmean(pair[at].cpu_seconds for pair in pairs) for at in (0, 1))
        memory = f"{max(pair[1].megabytes for pair in pairs):.0f} MB"
        return [name, duration(plain), duration(fitted), f"**{fitted / plain:.1f}**", memory]

    rows = [cells("as it is"), cells("without the longer runs", "--set=report.extra_days=0")]
    header = ["the school", "plain", "fitted to 20 days, with three unknowns", "ratio", "memory"]
    return markdown_table(header, rows)


def fit(repeats: int) -> str:
    return f"{whole(repeats)}\n\n{school(repeats)}"
