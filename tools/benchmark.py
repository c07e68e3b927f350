"""Times the workloads in benchmarks/ beside the peers, and prints Markdown: python3 tools/benchmark.py"""

import argparse
import json
import random
import statistics
import tempfile
from pathlib import Path

from benchmark_examples import CONTAINED, beside_covasim, beside_first_release
from benchmark_fit import fit
from benchmark_scale import country, scale
from project import binary, markdown_table, python_with
from timing import (
    BENCHMARKS,
    ODE_GRID,
    OUR_REPEATS,
    Timing,
    duration,
    measure,
    time_peer,
    time_ringfence,
    typical,
)


def peers(repeats: int) -> str:
    rows, versions, in_process = [], {}, binary(example="in_process")
    for workload in ("W1", "W2", "W3", "W4"):
        ours, portable = (time_ringfence(workload, vectors=vectors) for vectors in ("on", "off"))
        scenario = BENCHMARKS / f"{workload.lower()}.toml"
        inside = statistics.median(
            float(measure(in_process, scenario, str(seed)).output) for seed in range(OUR_REPEATS)
        )
        rows.append(
            [workload, str(ours), duration(inside), f"{portable.seconds / ours.seconds:.2f}"]
        )
        for peer in ("epiworld", "covasim"):
            timed = [time_peer(peer, workload, str(seed + 1)) for seed in range(repeats)]
            theirs, versions[peer] = Timing.median([timing for timing, _ in timed]), timed[0][1]
            ratios = f"**{theirs.seconds / ours.seconds:,.0f}** ({theirs.seconds / inside:,.0f})"
            rows[-1] += [str(theirs), ratios]
    header = [
        "workload",
        "Ringfence",
        "in process",
        "gain from vectors",
        f"epiworldpy {versions['epiworld']}",
        "ratio",
        f"Covasim {versions['covasim']}",
        "ratio",
    ]
    return markdown_table(header, rows)


def ode(repeats: int) -> str:
    command = (binary(), "sweep", BENCHMARKS / "ode-grid.toml", *ODE_GRID, "--threads=1")
    ours = statistics.median(measure(*command).cpu_seconds for _ in range(OUR_REPEATS))
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results.json")
        results.write_text(measure(*command, "--json").output, encoding="utf-8")
        script = (python_with("scipy", "scipy"), BENCHMARKS / "scipy_peer.py", results)
        timed = [json.loads(measure(*script).output) for _ in range(repeats)]
    peer = sorted(timed, key=lambda one: one["seconds"])[repeats // 2]
    header = ["ODE grid", "CPU time", "greatest relative error", "ratio"]
    rows = [
        ["`ringfence sweep`", duration(ours), f"{peer['our_error']:.1e}", ""],
        [
            f"SciPy {peer['version']} LSODA, rtol {peer['tolerance']:.0e}",
            duration(peer["seconds"]),
            f"{peer['error']:.1e}",
            f"**{peer['seconds'] / ours:.0f}**",
        ],
    ]
    return markdown_table(header, rows)


def events(repeats: int) -> str:
    command = (binary(), "run", BENCHMARKS / "ode-grid.toml", *CONTAINED, "--threads=1", "--json")
    process = typical(repeats, lambda: measure(*command))
    outcomes = json.loads(process.output)["results"][0]["outcomes"]
    counts = [f"{outcomes[outcome]['mean']:,.0f}" for outcome in ("infected", "traced")]
    row = [
        "67 million people, 100,000 first cases",
        *counts,
        duration(process.cpu_seconds),
        f"{process.megabytes:.0f} MB",
    ]
    return markdown_table(
        ["`events`, contained", "infected", "traced", "CPU time", "peak memory"], [row]
    )


def write_contacts(path: Path, rows: int) -> None:
    """A badge recording of 10,000 people, with 100 rows every 20 seconds."""
    draw = random.Random(1).randrange
    with path.open("w", encoding="utf-8") as file:
        file.write("time,a,b\n")
        file.writelines(
            f"{row // 100 * 20},{(person := draw(10_000))},{(person + 1 + draw(30)) % 10_000}\n"
            for row in range(rows)
        )


def files(repeats: int) -> str:
    python, rows = python_with("pandas", "pandas"), []
    timed = "import pandas, sys, time; start = time.process_time(); pandas.read_csv(sys.argv[1]); print(time.process_time() - start)"
    for count in (1_000_000, 10_000_000):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "contacts.csv")
            write_contacts(path, count)
            ours = [measure(binary(), "inspect", path) for _ in range(repeats)]
            theirs = statistics.median(
                float(measure(python, "-c", timed, path).output) for _ in range(repeats)
            )
        seconds = statistics.median(process.cpu_seconds for process in ours)
        rows.append(
            [
                f"{count:,}",
                duration(seconds),
                f"{ours[0].megabytes:.0f} MB",
                duration(theirs),
                f"**{seconds / theirs:.1f}**",
            ]
        )
    return markdown_table(
        ["rows", "`ringfence inspect`", "peak memory", "`pandas.read_csv`", "times as long"], rows
    )


PARTS = {
    "peers": peers,
    "settings": beside_covasim,
    "release": beside_first_release,
    "scale": scale,
    "country": country,
    "ode": ode,
    "events": events,
    "files": files,
    "fit": fit,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="run one part")
    parser.add_argument("--repeats", type=int, default=3, help="of each long measurement")
    arguments = parser.parse_args()
    print(measure(binary(), "--version").output)
    for name, part in PARTS.items():
        if arguments.only in (None, name):
            print(part(arguments.repeats), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
