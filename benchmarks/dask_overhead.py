"""Times one sweep on this machine's cores, then on a Dask cluster of the same cores.

    pip install '.[dask]'
    python benchmarks/dask_overhead.py [--seconds 120] [--settings default calm]

The cluster has a process of one thread for each core, and its scheduler and client share those
cores too. Starting it is not timed. All sweeps keep their daily series, and must agree exactly.
"""

import argparse
import os
import sys
import time
from pathlib import Path
from typing import Any

import dask
from distributed import Client, LocalCluster

import ringfence

SCENARIO = Path(__file__).resolve().parent.parent / "examples" / "town.toml"
# The points differ widely in cost, which is hard on a scheduler.
GRID = {"disease.r0": [1.2, 1.6, 2.2, 3.0], "policies.*.tracing.recall": [0.3, 0.6, 0.9]}
# Even when idle, Dask watches itself many times a second, which a small machine feels.
SETTINGS: dict[str, dict[str, object]] = {
    "default": {},
    "calm": {
        "distributed.admin.tick.interval": "500ms",
        "distributed.worker.memory.monitor-interval": "1s",
        "distributed.worker.profile.enabled": False,
    },
}


def timed(runs: int, **how: Any) -> tuple[float, ringfence.Results]:
    started = time.perf_counter()
    results = ringfence.sweep(SCENARIO, GRID, runs=runs, **how)
    return time.perf_counter() - started, results


def runs_that_take(seconds: float, cores: int) -> int:
    runs = 2
    while (taken := timed(runs, threads=cores)[0]) < seconds / 20:
        runs *= 2
    return max(2, round(runs * seconds / taken))


def cluster_of(cores: int) -> Any:
    return LocalCluster(
        n_workers=cores, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Times a sweep with and without Dask.")
    parser.add_argument("--seconds", type=float, default=120, help="about how long a sweep takes")
    parser.add_argument("--cores", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=list(SETTINGS))
    arguments = parser.parse_args()
    runs = runs_that_take(arguments.seconds, arguments.cores)
    plain_seconds, plain = timed(runs, threads=arguments.cores)
    print(f"{len(plain.runs):,} runs on {arguments.cores} cores")
    print(f"without Dask: {plain_seconds:.1f} s", flush=True)
    for name in arguments.settings:
        with (
            dask.config.set(SETTINGS[name]),
            cluster_of(arguments.cores) as cluster,
            Client(cluster) as client,
        ):
            seconds, spread = timed(runs, executor=client)
        if not (plain.runs.equals(spread.runs) and plain.daily.equals(spread.daily)):
            sys.exit("The sweeps' results differ.")
        ratio = seconds / plain_seconds
        print(f"with Dask, {name} settings: {seconds:.1f} s, ratio {ratio:.3f} ({ratio - 1:+.1%})")


if __name__ == "__main__":
    main()
