"""Times tracing written in Python beside the built-in measure, on the school example.

pip install .
python benchmarks/own_measure.py
"""

import statistics
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import ringfence

SCENARIO = Path(__file__).resolve().parent.parent / "examples" / "school.toml"
RUNS, REPEATS = 2000, 5
POLICY = "isolate-only"
BUILT_IN = {
    f"policies.{POLICY}.tracing.window_days": 5,
    f"policies.{POLICY}.quarantine.days": 7,
}


def ring(evening: ringfence.Evening) -> None:
    for case in evening.confirmed:
        for contact in evening.contacts(case, days=5):
            evening.quarantine(contact, days=7)


def timed(threads: int, **how: Any) -> tuple[float, float, list[float]]:
    """CPU seconds, elapsed seconds, and each run's infections."""
    cpu, started = time.process_time(), time.perf_counter()
    results = ringfence.run(SCENARIO, policy=POLICY, runs=RUNS, threads=threads, **how)
    return time.process_time() - cpu, time.perf_counter() - started, list(results.runs.infected)


def main() -> None:
    warnings.simplefilter("ignore", ringfence.ScenarioWarning)
    for threads in (1, 2):
        pairs = [
            (timed(threads, set=BUILT_IN), timed(threads, measures={POLICY: ring}))
            for _ in range(REPEATS)
        ]
        if any(ours[2] != own[2] for ours, own in pairs):
            sys.exit("The two measures' infections differ.")
        for name, seconds in (
            ("CPU", [(ours[0], own[0]) for ours, own in pairs]),
            ("elapsed", [(ours[1], own[1]) for ours, own in pairs]),
        ):
            ours, own = (statistics.median(times) for times in zip(*seconds, strict=True))
            print(f"{threads} threads, {name}: {ours:.2f} s, {own:.2f} s, ratio {own / ours:.1f}")


if __name__ == "__main__":
    main()
