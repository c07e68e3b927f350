"""Sturniolo et al.: SEIR-TTI."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy
from project import binary

from validation.page import Claim, claims_table, figure, panels
from validation.runs import Estimate

COUNTRY = "initial: {N: 67000000, IU: 100000}\nmeta: {tmax: 300, steps: 300}"
TOWN = "initial: {N: 10000, IU: 100}\nmeta: {tmax: 600, steps: 600}"
SU, EU, IU, R = 1, 3, 5, -1


def ptti(setting: str, parameters: str, samples: int = 1, *flags: str) -> Any:
    """By sample, row and column."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.yaml").write_text(
            f"{setting}\nparameters: {{kappa: 0.1429, chi: 0.5, {parameters}}}", encoding="utf-8"
        )
        command = [
            str(binary()),
            "ptti",
            "-y",
            "s.yaml",
            f"--samples={samples}",
            "--parallel",
            "--loglevel=ERROR",
            *flags,
        ]
        subprocess.run(command, cwd=folder, check=True)
        return numpy.array(
            [numpy.loadtxt(Path(folder, f"simdata-{sample}.tsv")) for sample in range(samples)]
        )


def country() -> tuple[list[Claim], str]:
    thetas, etas, critical = [0, 0.05, 0.2, 0.3], [0, 0.3, 0.4, 0.8], 0.033 * 13 - 0.1429
    testing, tracing = (
        ptti(COUNTRY, f"eta: 0, theta: {thetas}", 4),
        ptti(COUNTRY, f"eta: {etas}", 4),
    )
    labels = ("day", "free infected, millions")
    axes = panels(
        ("Fig. 2: testing", *labels),
        ("Fig. 4: tracing, at theta 0.0714", *labels),
        ("Fig. 5: R on day 30", "theta", "eta"),
    )
    for panel, name, values, runs in (
        (axes[0], "theta", thetas, testing),
        (axes[1], "eta", etas, tracing),
    ):
        for value, run in zip(values, runs, strict=True):
            panel.plot((run[:, EU] + run[:, IU]) / 1e6, label=f"{name} {value}")
        panel.legend()
    theta, eta = numpy.meshgrid(numpy.linspace(0, 0.55, 25), numpy.linspace(0, 1, 25))
    grid = ptti(COUNTRY, f"theta: {theta.ravel().tolist()}, eta: {eta.ravel().tolist()}", 625)[
        :, 30, R
    ].reshape(25, 25)
    axes[2].figure.colorbar(axes[2].contourf(theta, eta, grid, 12, cmap="Blues"))
    axes[2].contour(theta, eta, grid, [1], colors="#d55e00")
    untested, peaks = (
        (testing[0, :, EU] + testing[0, :, IU]).max(),
        (tracing[:, :, EU] + tracing[:, :, IU]).max(axis=1),
    )
    below, above = ptti(
        COUNTRY.replace("100000", "10"),
        f"eta: 0, theta: [{critical - 0.005}, {critical + 0.005}]",
        2,
    )[:, [100, 300], IU]
    weekly = ptti(COUNTRY, "theta: 0.1429, eta: [0, 0.4]", 2)[:, 30, R]
    return [
        Claim(
            "Untested, infections peak near 20 million",
            f"{untested / 1e6:.1f} million",
            abs(untested / 2e7 - 1) < 0.05,
        ),
        Claim(
            "The critical testing rate is beta c - gamma",
            f"0.005 below it, cases change {below[1] / below[0]:.2f}-fold in 200 days; above it, {above[1] / above[0]:.2f}-fold",
            below[1] > below[0] and above[1] < above[0],
        ),
        Claim(
            "Modest tracing (eta 0.3 to 0.4) about halves the peak",
            f"by {1 - peaks[1] / peaks[0]:.0%} and {1 - peaks[2] / peaks[0]:.0%}",
            peaks[1] / peaks[0] > 0.5 > peaks[2] / peaks[0],
        ),
        Claim(
            "With weekly testing, 40% tracing lowers R from 2 to under 1.5",
            f"R on day 30 falls from {weekly[0]:.2f} to {weekly[1]:.2f}",
            abs(weekly[0] - 2) < 0.1,
            "It ends under 1.5, but the authors' own program also starts from 1.74, not 2.",
        ),
    ], figure("sturniolo-ode", "The ODE under testing and tracing")


def town() -> tuple[list[Claim], str]:
    cases = [
        (
            "Fig. 6",
            "theta: 0.1429",
            "SEIRCTABM",
            "The ODE agrees with the Gillespie model",
            "No reason is known.",
        ),
        (
            "Fig. 7",
            "theta: 0.02",
            "SEIRCTABM",
            "(With rare testing, where the paper too finds a gap)",
            "The tally of contacts exceeds the people there are. Ringfence warns of this.",
        ),
        (
            "Fig. 8",
            "theta: 0.1429, theta0: 0.2858",
            "SEIRCTABMDet",
            "(With fixed waiting times, where it too finds one)",
            "A fixed wait leaves more infectious time before a test than an exponential one.",
        ),
    ]
    claims = []
    for panel, (name, parameters, model, text, reason) in zip(
        panels(*((case[0], "day", "free susceptible people") for case in cases)), cases, strict=True
    ):
        ode, agents = (
            ptti(TOWN, parameters)[0, :, SU],
            ptti(TOWN, parameters, 100, f"--model={model}", "--steps=601")[:, :, SU],
        )
        mean, sd = agents.mean(axis=0), agents.std(axis=0)
        panel.plot(ode, label="ODE")
        panel.plot(mean, label="individuals, with one SD")
        panel.fill_between(range(601), mean - sd, mean + sd, color="#d55e00", alpha=0.2)
        panel.set_ylim(0, 10_000)
        panel.legend(loc="lower left")
        gap = ode[-1] / mean[-1] - 1
        claims.append(
            Claim(
                f"{name}: {text}",
                f"Final susceptibles: {ode[-1]:,.0f} against {Estimate.of(agents[:, -1].tolist())} ({gap:+.0%})",
                abs(gap) < 0.05,
                reason,
            )
        )
    return claims, figure("sturniolo-agents", "The ODE against the agent models")


def section() -> str:
    (of_ode, ode_figure), (of_agents, agents_figure) = country(), town()
    return f"""## Sturniolo et al.: SEIR-TTI

"Testing, tracing and isolation in compartmental models". Examples: `seir-tti` and `fixed-times`.
These runs go through `ringfence ptti`, whose R is the paper's smoothed one. The paper omits kappa;
its figures need 0.1429. CI also holds our output to that of the authors' own program: within 0.1%
of each peak for the ODE, and four standard errors for the agent models.

{claims_table(of_ode + of_agents)}

{ode_figure}

{agents_figure}"""
