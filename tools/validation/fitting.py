"""Fits: their intervals on simulated outbreaks, the examples, and forecasts of real counts."""

import csv
import json
import math
import random
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from os import cpu_count
from pathlib import Path
from typing import Any

from project import ROOT, markdown_table, ringfence

HERE = Path(__file__).parent
OUTBREAKS = 200
REPORTED = (0.5, 1.0)
TODAY = 14

AREAS_FILE = ROOT.parent / "shared" / "outbreaks" / "phe_utla_as_of_2020-11-30.csv"
# Approximate populations. They matter little, since few people had been infected.
AREAS = {
    "Bristol, City of": 463_377,
    "Liverpool": 498_042,
    "Isle of Wight": 141_771,
    "Rutland": 39_927,
}
TODAYS = [date(2020, 9, 28) + timedelta(weeks=2 * step) for step in range(4)]


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def poisson(dice: random.Random, mean: float) -> int:
    count = 0
    while (mean := mean - dice.expovariate(1)) > 0:
        count += 1
    return count


def ranks_of_truth(seed: int) -> tuple[dict[str, float], Any]:
    """Simulates an outbreak from the prior and fits it. Gives where each truth lies, from 0 to 1."""
    dice, school = random.Random(seed), HERE / "school.toml"
    with tempfile.TemporaryDirectory() as folder:
        real, fitted = Path(folder, "real"), Path(folder, "fitted")
        ringfence("run", school, "--runs=1", f"--seed={seed}", "--out", real)
        truth, daily = rows_of(real / "runs.csv")[0], rows_of(real / "daily.csv")
        confirmed, infected = (
            [round(float(row["mean"])) for row in daily if row["series"] == series]
            for series in ("confirmed", "total_infected")
        )
        reported = dice.uniform(*REPORTED)
        counts = [poisson(dice, reported * cases) for cases in confirmed[1 : TODAY + 1]]
        prior = f"{{ uncertain = 'uniform', min = {REPORTED[0]}, max = {REPORTED[1]} }}"
        table = f"counts = {counts}, series = 'confirmed', reported = {prior}"
        observed = f"--set=observed.cases={{ {table}, noise = 'poisson', background = 0 }}"
        options = (f"--seed={seed + OUTBREAKS}", "--threads=1", "--out", str(fitted))
        fit = ringfence("fit", school, observed, *options)["fit"]
        futures = rows_of(fitted / "runs.csv")
        draws = json.loads((fitted / "fit.json").read_text(encoding="utf-8"))["draws"]

    def rank(value: float, sample: list[float]) -> float:
        ties = sample.count(value)
        return (sum(x < value for x in sample) + dice.random() * (ties + 1)) / (len(sample) + 1)

    truth["observed.cases.reported"] = str(reported)
    # The run's last day is the morning after today.
    names = {**{name: f"`{name}`" for name in fit["inputs"]}, "active_at_end": "infected now"}
    ranks = {
        label: rank(float(truth[name]), [float(row[name]) for row in futures])
        for name, label in names.items()
    }
    ranks["infected so far"] = rank(infected[TODAY], [draw["infected"] for draw in draws])
    return ranks, fit


def calibration() -> str:
    with ThreadPoolExecutor(cpu_count()) as pool:
        ranks, fits = zip(*pool.map(ranks_of_truth, range(OUTBREAKS)), strict=True)
    levels = (0.5, 0.9)
    rows = [
        [
            name,
            *(
                f"{statistics.fmean(abs(r[name] - 0.5) < level / 2 for r in ranks):.1%}"
                for level in levels
            ),
        ]
        for name in ranks[0]
    ]
    margins = [1.96 * math.sqrt(level * (1 - level) / OUTBREAKS) for level in levels]
    rows.append(
        [
            "expected, 19 times in 20",
            *(f"{x:.0%} ± {m:.1%}" for x, m in zip(levels, margins, strict=True)),
        ]
    )
    unreliable, poor = (
        sum(not fit["reliable"] for fit in fits),
        sum(fit["poor_fit"] for fit in fits),
    )
    return f"""### Do the ranges hold the truth?

{OUTBREAKS} outbreaks were simulated from the prior of `tools/validation/school.toml`: 100 pupils in classes, with
screening and tracing. Each was fitted to {TODAY} days of its confirmed cases, of which an unknown share was
reported. Ties of whole numbers are broken at random.

{markdown_table(["truth", "in the 50% range", "in the 90% range"], rows)}

All fits are in the table, including the {unreliable} called unreliable and the {poor} called poor."""


def examples() -> str:
    total = "--set=observed.ill={ total = 512, until = 1978-02-04, series = 'total_infected' }"
    cases = [
        ("care-home-outbreak", "", []),
        ("flu-1978", "", []),
        ("flu-1978", ", with the 512 who fell ill", [total]),
        ("hagelloch", "", []),
        ("tristan-da-cunha", "", []),
        ("tristan-da-cunha", ", with lasting immunity", ["--set=disease.immunity_days=1000"]),
    ]
    rows = []
    for name, variant, options in cases:
        fit = ringfence("fit", ROOT / "examples" / f"{name}.toml", "--runs=2", *options)["fit"]
        r0 = "{median:.2g} ({q05:.2g} to {q95:.2g})".format(**fit["inputs"]["disease.r0"])
        verdict = "fits" if not fit["problems"] else fit["problems"][0].split(". ")[0]
        reliable = "yes" if fit["reliable"] else "no"
        rows.append([f"`{name}`{variant}", r0, f"{fit['log_evidence']:.1f}", reliable, verdict])
    header = ["example", "R0, and its 90% range", "log evidence", "reliable", "verdict"]
    return f"### Real outbreaks\n\n{markdown_table(header, rows)}"


def forecast(area: str, today: date) -> Any:
    settings = {
        "start_date": today - timedelta(days=41),
        "population.size": AREAS[area],
        "observed.cases.path": json.dumps(str(AREAS_FILE)),
        "observed.cases.where.areaName": json.dumps(area),
    }
    options = [f"--set={key}={value}" for key, value in settings.items()]
    return ringfence("fit", HERE / "area.toml", *options)["fit"]


def forecasts() -> str:
    by_area = {area: [forecast(area, today) for today in TODAYS] for area in AREAS}
    by_area["all"] = [fit for fits in by_area.values() for fit in fits]
    rows = []
    for area, fits in by_area.items():
        scores = [fit["scores"]["cases"] for fit in fits]
        mean = {name: statistics.fmean(score[name] for score in scores) for name in scores[0]}
        wins = sum(score["mean_error"] < score["naive_error"] for score in scores)
        rows.append(
            [
                area,
                *(f"{mean[name]:.0%}" for name in ("coverage_50", "coverage_90")),
                *(f"{mean[name]:.1f}" for name in ("crps", "mean_error", "naive_error")),
                f"{wins} of {len(fits)}",
                str(sum(bool(fit["problems"]) for fit in fits)),
            ]
        )
    header = ["area", "in the 50% range", "in the 90% range", "CRPS", "mean error", "naive error"]
    table = markdown_table([*header, "median beats naive", "poor or unreliable"], rows)
    return f"""### Forecasts

Daily cases in four English areas were forecast for 14 days from each of {", ".join(f"{today.day} {today:%B}" for today in TODAYS)}
2020. Each fit saw six weeks, with the one model in `tools/validation/area.toml`, which knows nothing of
the restrictions of that autumn. The naive forecast is that each week will be like the last. Errors are in cases a day.

{table}

The counts are Public Health England's, under the Open Government Licence, as published on 30 November. By
then late reports had come in, so a forecast made on the day would have had less to go on."""


def section() -> str:
    if not AREAS_FILE.exists():
        raise SystemExit(f"the forecasts need {AREAS_FILE}")
    introduction = """## Fitting

The test suite checks [fits](fitting.md) against posteriors that are known exactly, and against the twin."""
    return "\n\n".join([introduction, calibration(), examples(), forecasts()])
