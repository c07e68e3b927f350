"""Measures processes for the benchmarks."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from project import ROOT, binary, python_with

BENCHMARKS = ROOT / "benchmarks"
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
# A run of ours takes milliseconds, so it takes more of them to steady the median.
OUR_REPEATS = 21
ODE_GRID = (
    "--vary=policies.p.screening.per_day=0%:55%:25",
    "--vary=policies.p.tracing.recall=0:1:25",
)


@dataclass
class Process:
    output: str
    cpu_seconds: float
    megabytes: float
    wall_seconds: float


@dataclass
class Timing:
    seconds: float
    infected_share: float

    @classmethod
    def median(cls, timings: list["Timing"]) -> "Timing":
        return cls(
            statistics.median(timing.seconds for timing in timings),
            statistics.median(timing.infected_share for timing in timings),
        )

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {100 * self.infected_share:.3g}%"


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def measure(*command: str | Path, **environment: str) -> Process:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(
            command,
            stdout=output,
            stderr=subprocess.DEVNULL,
            env=os.environ | ONE_THREAD | environment,
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall_seconds = time.perf_counter() - start
        if status:
            sys.exit(f"{command} failed")
        output.seek(0)
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        return Process(
            output.read(),
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss * bytes_per_unit / 1e6,
            wall_seconds,
        )


def typical(repeats: int, process: Callable[[], Process]) -> Process:
    """That of median elapsed time."""
    return sorted((process() for _ in range(repeats)), key=lambda one: one.wall_seconds)[
        repeats // 2
    ]


def run_once(scenario: Path, *options: str, **environment: str) -> Process:
    return measure(binary(), "run", scenario, "--runs=1", "--json", *options, **environment)


def outcome(process: Process, name: str) -> float:
    return float(json.loads(process.output)["results"][-1]["outcomes"][name]["mean"])


def time_ringfence(
    workload: str, *options: str, repeats: int = OUR_REPEATS, vectors: str = "on"
) -> Timing:
    scenario = BENCHMARKS / f"{workload.lower()}.toml"
    processes = (
        run_once(scenario, "--threads=1", f"--seed={seed}", *options, RINGFENCE_VECTORS=vectors)
        for seed in range(repeats)
    )
    return Timing.median(
        [Timing(one.cpu_seconds, outcome(one, "infected_share")) for one in processes]
    )


def time_peer(peer: str, workload: str, *arguments: str) -> tuple[Timing, str]:
    """With the peer's version."""
    python = python_with("peers", "epiworldpy", "covasim")
    process = measure(
        python, BENCHMARKS / f"{peer}_peer.py", workload, *arguments, COVASIM_VERBOSE="0"
    )
    result = json.loads(process.output.splitlines()[-1])
    return Timing(result["seconds"], result["infected_share"]), result["version"]
