"""Runs Covasim on one population, which it writes to a folder: covasim_runs.py FOLDER RUNS

It prints each variant's cumulative infections, by run and day, as JSON.
"""

import csv
import json
import sys
from pathlib import Path
from typing import Any

import covasim
import numpy

PEOPLE, DAYS, FIRST_CASES = 10_000, 120, 100
# Each variant gives up one more of Covasim's rules.
VARIANTS = ("as it comes", "no waning", "no severe illness", "flat viral load")


def population() -> dict[str, Any]:
    """Covasim's own, with each pair listed once in a layer, and nobody meeting themselves."""
    simulation = covasim.Sim(pop_size=PEOPLE, pop_type="hybrid", rand_seed=1, verbose=0)
    simulation.initialize()
    contacts = {}
    for name, layer in simulation.people.contacts.items():
        pairs = numpy.unique(numpy.sort([layer["p1"], layer["p2"]], axis=0), axis=1)
        one, other = pairs[:, pairs[0] != pairs[1]]
        contacts[name] = {"p1": one, "p2": other, "beta": numpy.ones(len(one))}
    return {"age": numpy.array(simulation.people.age), "contacts": contacts}


def write(people: dict[str, Any], folder: Path) -> None:
    tables = {"people": [("id", "age"), *enumerate(map(int, people["age"]))]}
    for name, layer in people["contacts"].items():
        tables[name] = [("a", "b"), *zip(layer["p1"], layer["p2"], strict=True)]
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)


def infections(people: dict[str, Any], variant: int, tests: bool, seed: int) -> list[float]:
    prognoses = covasim.get_prognoses()
    if variant >= 2:
        prognoses["severe_probs"][:] = 0
    testing = covasim.test_prob(symp_prob=0.3, asymp_prob=0.01, test_delay=2)
    agents = covasim.People(PEOPLE)
    agents.age.default = lambda _: people["age"]
    simulation = covasim.Sim(
        pop_size=PEOPLE,
        pop_type="hybrid",
        pop_infected=FIRST_CASES,
        n_days=DAYS,
        rand_seed=seed,
        people=agents,
        networks=[covasim.Layer(name=name, **pairs) for name, pairs in people["contacts"].items()],
        use_waning=variant == 0,
        prognoses=prognoses,
        viral_dist={"frac_time": 0.3, "load_ratio": 1 if variant == 3 else 2, "high_cap": 4},
        interventions=[testing] if tests else [],
        verbose=0,
    )
    simulation.initialize()
    if not numpy.array_equal(simulation.people.age, people["age"]):
        sys.exit("Covasim did not keep the ages that it was given.")
    for name, layer in people["contacts"].items():
        if not numpy.array_equal(simulation.people.contacts[name]["p2"], layer["p2"]):
            sys.exit("Covasim did not keep the contacts that it was given.")
    simulation.run()
    return [float(count) for count in simulation.results["cum_infections"]]


def main(folder: Path, runs: int) -> None:
    people = population()
    write(people, folder)
    found = {
        name: {
            policy: [infections(people, variant, policy != "none", seed) for seed in range(runs)]
            for policy in ("none", "test-and-isolate")
        }
        for variant, name in enumerate(VARIANTS)
    }
    print(json.dumps({"version": covasim.__version__, "infections": found}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
