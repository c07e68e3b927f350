"""Checks two engines against independent programs: KaSim, through kappy, and SciPy."""

import csv
import statistics
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(sys.argv.pop(1)).resolve()
sys.path.insert(0, str(ROOT / "benchmarks"))

import scipy_peer  # noqa: E402

try:
    import kappy
except ImportError:
    kappy = None

RUNS = 40


def ringfence(folder, *arguments):
    subprocess.run([BINARY, *arguments], cwd=folder, check=True, capture_output=True)


def kasim(path, days, seed):
    """Each observable by day."""
    client = kappy.KappaStd()
    try:
        client.add_model_file(str(path))
        client.project_parse()
        client.simulation_start(kappy.SimulationParameter(1.0, f"[T] > {days}", seed=seed))
        client.wait_for_simulation_stop()
        plot = client.simulation_plot()
    finally:
        client.shutdown()
    return dict(zip(plot["legend"], zip(*reversed(plot["series"]), strict=True), strict=True))


@unittest.skipUnless(kappy, "kappy has no wheel for this machine")
class Kappa(unittest.TestCase):
    def assert_alike(self, ours, theirs, what):
        error = (
            statistics.variance(ours) / len(ours) + statistics.variance(theirs) / len(theirs)
        ) ** 0.5
        self.assertLessEqual(
            abs(statistics.fmean(ours) - statistics.fmean(theirs)), 4 * error, what
        )

    def test_the_rules_engine_matches_kasim_with_tracing_and_a_timed_change(self):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "s.yaml").write_text(
                "meta: {model: SEIRCTKappa, tmax: 24, steps: 24, output: p, samples: 400}\n"
                "initial: {N: 600, IU: 40}\nparameters: {theta: 0.15, eta: 0.9, chi: 3, beta: 0.08}\n"
                "interventions: [{time: 0, parameters: {kappa: 0.2}}, {time: 12, parameters: {c: 4}}]"
            )
            ringfence(folder, "ptti", "-y", "s.yaml")
            ours = numpy.array([numpy.loadtxt(Path(folder, f"p-{run}.tsv")) for run in range(400)])
            theirs = [kasim(Path(folder, "p-0.ka"), 24, seed) for seed in range(RUNS)]
        for column, name in enumerate(
            ["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD", "CS", "CE", "CI", "CR"]
        ):
            for day in (10, 22):
                self.assert_alike(
                    list(ours[:, day, column + 1]),
                    [run[name][day] for run in theirs],
                    f"{name} on day {day}",
                )

    def test_an_exported_scenario_switches_its_lockdown_in_kasim(self):
        policy = (
            "{ p = { screening.per_day = '10%', lockdown = { high = 0.9, on = 30, off = 20 } } }"
        )
        with tempfile.TemporaryDirectory() as folder:
            settings = [
                "days=40",
                "population={ size = 800, initial_infectious = 40 }",
                f"policies={policy}",
            ]
            ringfence(
                folder,
                "run",
                ROOT / "examples/seir-tti.toml",
                "--engine=rules",
                "--runs=400",
                "--out=.",
                *(f"--set={one}" for one in settings),
            )
            with Path(folder, "runs.csv").open() as file:
                ours = [float(row["infected"]) for row in csv.DictReader(file)]
            theirs = [
                800 - kasim(Path(folder, "rules-1-p.ka"), 40, seed)["SU"][40]
                for seed in range(RUNS)
            ]
        self.assert_alike(ours, theirs, "infected")


class SciPy(unittest.TestCase):
    def test_the_ode_is_within_a_millionth_of_each_peak(self):
        for theta, eta, chi in ((0, 0, 0), (0.0714, 0.4, 0.5), (0.55, 1, 10)):
            with tempfile.TemporaryDirectory() as folder:
                values = [f"theta={theta}", f"eta={eta}", f"chi={chi}", "kappa=0.1429"]
                ringfence(
                    folder,
                    "ptti",
                    "-N",
                    "67000000",
                    "-IU",
                    "100000",
                    "--tmax=300",
                    "--steps=300",
                    "-v",
                    *values,
                )
                ours = numpy.loadtxt(Path(folder, "simdata-0.tsv"))[:, 1:12]
            theirs = scipy_peer.solve(theta, eta, chi, "DOP853", 1e-12)
            self.assertTrue((abs(ours - theirs).max(axis=0) <= 1e-6 * theirs.max(axis=0)).all())


if __name__ == "__main__":
    unittest.main()
