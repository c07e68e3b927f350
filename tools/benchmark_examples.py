"""The benchmarks of what people really run: beside Covasim, and beside the first release."""

import json
import math
import statistics
import subprocess
import tarfile
import tempfile
from collections.abc import Callable
from pathlib import Path

from project import ROOT, binary, markdown_table, python_with
from timing import BENCHMARKS, ODE_GRID, OUR_REPEATS, Process, duration, measure

FIRST_RELEASE = "328fa4c"
# Ours, and then Covasim's, in each repeat.
RUNS = {"town": (100, 4), "school": (2000, 40), "care-home": (2000, 40)}
CONTAINED = ("--engine=events", "--runs=1", "--set=policies.p.screening.per_day=30%")
# A process shorter than this is repeated more often.
BRIEF_SECONDS = 0.2


def infected(mean: float, error: float) -> str:
    return f"{mean:,.0f} ± {1.96 * error:,.0f}"


def beside_covasim(repeats: int) -> str:
    python, rows = python_with("peers", "epiworldpy", "covasim"), []
    for name, (our_runs, their_runs) in RUNS.items():
        scenario, ours, theirs = BENCHMARKS / f"{name}.toml", [], []
        for seed in range(1, repeats + 1):
            options = (f"--runs={our_runs}", f"--seed={seed}", "--threads=1", "--json")
            ours.append(measure(binary(), "run", scenario, *options))
            script = (BENCHMARKS / "covasim_settings.py", name, str(seed), str(their_runs))
            output = measure(python, *script, COVASIM_VERBOSE="0").output
            theirs.append(json.loads(output.splitlines()[-1]))
        found = [json.loads(one.output)["results"][0]["outcomes"]["infected"] for one in ours]
        our_error = math.hypot(*(one["se"] for one in found)) / repeats
        sizes = [size for one in theirs for size in one["infected"]]
        our_time = statistics.median(one.cpu_seconds for one in ours) / our_runs
        their_time = statistics.median(one["seconds"] for one in theirs)
        rows.append(
            [
                f"`{name}`",
                duration(our_time),
                infected(statistics.mean(one["mean"] for one in found), our_error),
                duration(their_time),
                infected(statistics.mean(sizes), statistics.stdev(sizes) / len(sizes) ** 0.5),
                f"**{their_time / our_time:,.0f}**",
            ]
        )
    peer = f"Covasim {theirs[0]['version']}"
    return markdown_table(["one run", "Ringfence", "infected", peer, "infected", "ratio"], rows)


def first_release() -> Path:
    """Its files, built. They come from this repository's history."""
    folder = ROOT / "target" / f"release-{FIRST_RELEASE}"
    if not folder.exists():
        with tempfile.TemporaryFile() as archive:
            subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, stdout=archive, check=True)
            archive.seek(0)
            with tarfile.open(fileobj=archive) as files:
                files.extractall(folder, filter="data")
    build = ["cargo", "build", "--release", "--locked", "--quiet", "--target-dir=target"]
    subprocess.run(build, cwd=folder, check=True)
    return folder


def beside_first_release(repeats: int) -> str:
    folder = first_release()
    programs = (folder / "target" / "release" / "ringfence", binary())

    def row(name: str, seconds: Callable[[Process], float], *arguments: str | Path) -> list[str]:
        pairs: list[list[float]] = []
        while len(pairs) < repeats or (pairs[0][0] < BRIEF_SECONDS and len(pairs) < OUR_REPEATS):
            pairs.append([seconds(measure(program, *arguments)) for program in programs])
        then, now = (statistics.median(times) for times in zip(*pairs, strict=True))
        return [name, duration(then), duration(now), f"**{then / now:.1f}**"]

    def alone(name: str, *arguments: str | Path) -> list[str]:
        return row(name, lambda process: process.cpu_seconds, *arguments, "--threads=1")

    examples, grid = folder / "examples", folder / "benchmarks" / "ode-grid.toml"
    rows = [
        alone(f"`{name}`", "run", examples / f"{name}.toml")
        for name in ("care-home", "school", "bulletin-board", "town", "city")
    ]
    rows.append(alone("the ODE grid", "sweep", grid, *ODE_GRID))
    rows.append(alone("`events`, contained", "run", grid, *CONTAINED))
    rows += [alone(f"W{n}", "run", grid.with_name(f"w{n}.toml"), "--runs=1") for n in range(1, 5)]
    country = ("run", examples / "country.toml", "--threads=2")
    rows.append(row("`country`, elapsed on two cores", lambda one: one.wall_seconds, *country))
    return markdown_table(["", f"commit {FIRST_RELEASE}", "now", "times faster"], rows)
