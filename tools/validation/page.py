"""The parts of the page: tables of claims, and figures."""

from dataclasses import dataclass
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
from cycler import cycler
from project import ROOT, markdown_table

# Okabe and Ito's palette, as in the product's reports.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]

matplotlib.use("svg")
plt.style.use(
    {
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 10,
        "font.size": 9,
        "legend.frameon": False,
        "lines.markersize": 4,
        "svg.fonttype": "none",
        "svg.hashsalt": "ringfence",
    }
)


@dataclass
class Claim:
    paper: str
    ours: str
    holds: bool
    # Shown when the claim does not hold.
    reason: str = "No reason is known."


def claims_table(claims: list[Claim]) -> str:
    cells = [
        [claim.paper, claim.ours, "Yes." if claim.holds else f"**No.** {claim.reason}"]
        for claim in claims
    ]
    return markdown_table(["the paper says", "we find", "holds?"], cells)


def panels(*labels: tuple[str, str, str]) -> list[Any]:
    """Starts a figure with one panel for each (title, x label, y label)."""
    _, axes = plt.subplots(1, len(labels), figsize=(10, 3.6), layout="constrained", squeeze=False)
    for panel, (title, x, y) in zip(axes[0], labels, strict=True):
        panel.set(title=title, xlabel=x, ylabel=y)
    return list(axes[0])


def figure(name: str, description: str) -> str:
    """Saves the current figure, and returns the Markdown that shows it."""
    plt.savefig(ROOT / "docs" / "figures" / f"{name}.svg", metadata={"Date": None, "Creator": None})
    plt.close()
    return f"![{description}](figures/{name}.svg)"
