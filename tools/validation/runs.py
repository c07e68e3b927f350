"""Runs an example and reads what it gives."""

import csv
import statistics
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from project import ROOT, ringfence


@dataclass(frozen=True)
class Estimate:
    mean: float
    se: float

    @classmethod
    def of(cls, values: list[float]) -> "Estimate":
        spread = statistics.stdev(values) if len(values) > 1 else 0  # the ODE has one run
        return cls(statistics.fmean(values), spread / len(values) ** 0.5)

    def __str__(self) -> str:
        digits = next((digits for digits in range(5) if self.se * 10**digits >= 1), 0)
        return (
            f"{self.mean:,.{digits}f} ± {self.se:,.{digits}f}" if self.se else f"{self.mean:,.4g}"
        )

    def percent(self) -> str:
        return f"{Estimate(self.mean * 100, self.se * 100)}%"


@dataclass
class Policy:
    runs: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    # By series and statistic, then by day.
    daily: dict[tuple[str, str], list[float]] = field(default_factory=lambda: defaultdict(list))

    def __getitem__(self, outcome: str) -> Estimate:
        return Estimate.of(self.runs[outcome])

    @property
    def infected(self) -> Estimate:
        return self["infected_share"]

    @property
    def labour(self) -> Estimate:
        return self["labour_lost"]


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def run(example: str | Path, runs: int, *settings: str, only: str = "") -> dict[str, Policy]:
    """`only` names policies, separated by spaces."""
    scenario = example if isinstance(example, Path) else ROOT / "examples" / f"{example}.toml"
    flags = [f"--set={setting}" for setting in settings] + [
        f"--policy={name}" for name in only.split()
    ]
    policies: dict[str, Policy] = defaultdict(Policy)
    with tempfile.TemporaryDirectory() as folder:
        ringfence(
            "run",
            scenario,
            f"--runs={runs}",
            f"--out={folder}",
            *flags,
        )
        for row in rows(Path(folder, "runs.csv")):
            for outcome, value in row.items():
                if value and outcome not in ("policy", "engine"):
                    policies[row["policy"]].runs[outcome].append(float(value))
        for row in rows(Path(folder, "daily.csv")):
            for statistic in ("mean", "q25", "q75"):
                policies[row["policy"]].daily[row["series"], statistic].append(
                    float(row[statistic])
                )
    return dict(policies)


def cheapest(policies: dict[str, Policy]) -> str:
    return min(policies, key=lambda name: policies[name]["cost"].mean)
