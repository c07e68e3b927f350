"""The benchmarks of large populations, and of more than one core."""

import os
import statistics
from functools import partial

from project import ROOT, binary, markdown_table
from timing import BENCHMARKS, duration, measure, outcome, run_once, time_ringfence, typical

COUNTRY = ROOT / "examples" / "country.toml"
# W1's R0. Nearly every attempt of a case is made within the run.
ATTEMPTS_PER_INFECTION = 2.5
# The country without what the equations lack.
AS_IN_THE_PAPER = (
    "--set=disease={ transmission = 0.033, latent_days = { dist = 'geometric', mean = 5 }, infectious_days = { dist = 'geometric', mean = 7 } }",
    "--set=contacts={ community = { kind = 'random', per_day = 13 } }",
    "--set=policies={ none = {} }",
)
# The country with the district's ages, homes, classes, workplaces and care homes.
BUILT = (
    "--set=population.structure={ ages = [12, 11, 13, 14, 13, 13, 11, 8, 4, 1], band_years = 10, household_sizes = [30, 35, 15, 14, 6], in_care = '6%' }",
    "--set=contacts.home={ kind = 'structure', setting = 'homes', while_confined = '50%' }",
    "--set=contacts.class={ kind = 'structure', setting = 'classes', daily_chance = '50%' }",
    "--set=contacts.work={ kind = 'structure', setting = 'workplaces', daily_chance = '50%' }",
    "--set=contacts.care={ kind = 'structure', setting = 'care-homes', daily_chance = '10%' }",
    "--set=contacts.community.per_day=6",
)
REALISTIC = (
    "--set=population.initial_immune=20%",
    "--set=disease.immunity_days={ dist = 'exponential', mean = 1000 }",
    "--set=contacts.home={ kind = 'households', country = 'usa' }",
    "--set=policies.trace.screening.per_day=2%",
    "--set=policies.trace.tests.delay_days=1",
)


def contained() -> str:
    rows = []
    for name, options in (
        ("W3", ()),
        ("with households, waning prior immunity and 2% screened a day", REALISTIC),
    ):
        small, large = (
            time_ringfence("W3", f"--set=population.size={size}", *options).seconds
            for size in (100_000, 67_000_000)
        )
        rows.append([name, duration(small), duration(large), f"**{large / small:.2f}**"])
    return markdown_table(["contained", "100,000 people", "67 million", "ratio"], rows)


def open_epidemic(repeats: int) -> str:
    rows = []
    for size in (100_000, 1_000_000, 10_000_000, 67_000_000):
        options = ("--threads=1", f"--set=population.size={size}", "--set=days=365")
        runs = [
            run_once(BENCHMARKS / "w1.toml", *options)
            for _ in range(max(repeats, 2_000_000 // size))
        ]
        seconds, infected = (
            statistics.median(run.cpu_seconds for run in runs),
            outcome(runs[0], "infected"),
        )
        floor = float(measure(binary(example="random_access"), str(size)).output)
        each = 1e9 * seconds / infected
        rows.append(
            [
                f"{size:,}",
                f"{duration(seconds)}, {100 * infected / size:.1f}%",
                f"{runs[0].megabytes:.0f} MB",
                f"{1e9 * seconds / size:.0f}",
                f"{each:.0f}",
                f"{floor:.2f}",
                f"{each / ATTEMPTS_PER_INFECTION / floor:.0f}",
            ]
        )
    header = [
        "W1 among",
        "time",
        "peak memory",
        "ns a head",
        "ns an infection",
        "ns a random read",
        "an attempt, in reads",
    ]
    return markdown_table(header, rows)


def many_runs(repeats: int) -> str:
    def seconds(threads: int) -> float:
        return measure(
            binary(), "run", BENCHMARKS / "w1.toml", "--runs=400", f"--threads={threads}"
        ).wall_seconds

    pairs = [(seconds(1), seconds(2)) for _ in range(max(repeats, 3))]
    one, two = (statistics.median(times) for times in zip(*pairs, strict=True))
    row = ["400 runs of W1", duration(one), duration(two), f"**{one / two:.2f}**"]
    return markdown_table(["elapsed time", "one thread", "two threads", "gain"], [row])


def scale(repeats: int) -> str:
    return "\n\n".join([contained(), open_epidemic(repeats), many_runs(repeats)])


def country(repeats: int) -> str:
    rows = []
    cores = os.cpu_count()
    for name, threads, settings in (
        ("`country`, 67 million", 1, ()),
        ("`country`, 67 million", cores, ()),
        ("the same, as a built population", cores, BUILT),
    ):
        ours = typical(repeats, partial(run_once, COUNTRY, f"--threads={threads}", *settings))
        share = f"{100 * outcome(ours, 'infected_share'):.1f}%"
        rows.append(
            [
                f"{name}, {threads} of {cores} cores",
                share,
                duration(ours.cpu_seconds),
                duration(ours.wall_seconds),
                f"{ours.megabytes:,.0f} MB",
            ]
        )
    timed = markdown_table(["", "infected", "CPU time", "elapsed", "peak memory"], rows)

    rows = []
    for engine in ("ode", "agents"):
        run = typical(repeats, partial(run_once, COUNTRY, f"--engine={engine}", *AS_IN_THE_PAPER))
        rows.append(
            [
                f"`{engine}`",
                f"{100 * outcome(run, 'infected_share'):.1f}%",
                f"{outcome(run, 'peak_active') / 1e6:.2f} million",
                duration(run.wall_seconds),
            ]
        )
    return (
        timed + "\n\n" + markdown_table(["67 million", "infected", "most active", "elapsed"], rows)
    )
