"""The library's diseases, beside their published intervals."""

import statistics
import tempfile
import tomllib
from collections import defaultdict
from pathlib import Path

from project import ROOT, markdown_table, ringfence

from validation.runs import Estimate, rows

INTRODUCTION = """## The library of diseases

Each [disease](diseases.md) spreads unchecked with an R0 of 0.5, in 200 runs from 100 first cases. The
incubation runs from infection to symptoms, and the serial interval from an infector's symptoms to those of the
person whom they infect. Both are in days. The library's timings were chosen to give the published values, so this
shows that the simulator does what the sources say; it is no evidence for the sources."""


def intervals(name: str) -> tuple[Estimate, float, Estimate]:
    """The mean incubation, its SD, and the mean serial interval."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(__file__).with_name("intervals.toml")
        ringfence(
            "run", scenario, f"--set=disease.like={name}", f"--out={folder}", "--transmissions"
        )
        cases = [row for row in rows(Path(folder, "transmissions.csv")) if row["found_day"]]
    onsets = {(case["run"], case["person"]): int(case["found_day"]) for case in cases}
    incubations, serials = defaultdict(list), defaultdict(list)
    for case in cases:
        onset = int(case["found_day"])
        incubations[case["run"]].append(onset - int(case["day"]))
        if (infector := (case["run"], case["infector"])) in onsets:
            serials[case["run"]].append(onset - onsets[infector])
    spread = statistics.stdev(days for run in incubations.values() for days in run)
    return pooled(list(incubations.values())), spread, pooled(list(serials.values()))


def pooled(runs: list[list[int]]) -> Estimate:
    """Cases of one run share its uncertain inputs, so the error is taken between runs."""
    count = sum(map(len, runs))
    mean = sum(map(sum, runs)) / count
    return Estimate(mean, sum((sum(run) - mean * len(run)) ** 2 for run in runs) ** 0.5 / count)


def section() -> str:
    cells = []
    for path in sorted((ROOT / "diseases").glob("*.toml")):
        published = tomllib.loads(path.read_text(encoding="utf-8"))["published"]
        incubation, serial = published["incubation"], published["serial_interval"]
        ours, spread, interval = intervals(path.stem)
        theirs = f"{incubation['mean']}" + (
            f", SD {incubation['sd']}" if "sd" in incubation else ""
        )
        cells.append(
            [
                f"`{path.stem}`",
                f"{ours}, SD {spread:.2f}",
                f"{theirs} ({incubation['source']})",
                str(interval),
                f"{serial['mean']} ({serial['source']})",
            ]
        )
    header = ["disease", "incubation", "published", "serial interval", "published"]
    return f"{INTRODUCTION}\n\n{markdown_table(header, cells)}"
