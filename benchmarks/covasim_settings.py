"""Times Covasim on the town, school or care home of this folder: covasim_settings.py NAME SEED RUNS"""

import json
import sys
import time
import tomllib
from itertools import combinations
from pathlib import Path
from typing import Any

import covasim
import numpy
import starsim
from covasim_peer import days


def measures(policy: dict[str, Any], layers: dict[str, Any]) -> list[Any]:
    screened = share(policy.get("screening", {}).get("per_day", 0))
    reported = 1 - (1 - policy["self_report"]["daily_chance"]) * (1 - screened)
    # Covasim tests in the morning, so a result of the next day is like ours of the evening.
    found = [covasim.test_prob(symp_prob=reported, asymp_prob=screened, test_delay=1)]
    if "tracing" in policy:
        usual = policy["tracing"].get("recall", 1)
        recalls = {name: share(layer.get("recall", usual)) for name, layer in layers.items()}
        period = policy["quarantine"]["days"]
        found.append(covasim.contact_tracing(trace_probs=recalls, trace_time=0, quar_period=period))
    return found


def network(name: str, layer: dict[str, Any], people: int) -> Any:
    if "per_day" in layer:
        contacts = starsim.poisson(layer["per_day"])
        return starsim.RandomNet(name=name, n_contacts=contacts, uniform_targets=True)
    firsts = numpy.arange(0, people, layer["size"])[:, None]
    ends = zip(*combinations(range(layer["size"]), 2), strict=True)
    one, other = ((firsts + numpy.array(end)).ravel() for end in ends)
    return covasim.Layer(name=name, p1=one, p2=other, beta=numpy.ones(len(one)))


def share(value: float | str) -> float:
    return float(value.rstrip("%")) / 100 if isinstance(value, str) else value


def infections(scenario: dict[str, Any], seed: int) -> float:
    people, layers = scenario["population"], scenario["contacts"]
    defaults = covasim.make_pars(set_prognoses=True, prog_by_age=False)
    durations, prognoses = defaults["dur"], defaults["prognoses"]
    durations.update(
        exp2inf=days(4, 1.5), inf2sym=days(2, 0.9), asym2rec=days(8, 2), mild2rec=days(6, 2)
    )
    prognoses["symp_probs"][:] = share(scenario["disease"]["symptomatic"])
    prognoses["severe_probs"][:] = 0
    simulation = covasim.Sim(
        pop_size=people["size"],
        pop_infected=people.get("initial_infectious", 0),
        n_imports=people.get("imports", {}).get("per_day", 0),
        pop_type="random",
        n_days=scenario["days"],
        rand_seed=seed,
        networks=[network(name, layer, people["size"]) for name, layer in layers.items()],
        dynam_layer={name: int("per_day" in layer) for name, layer in layers.items()},
        beta=scenario["disease"]["transmission"],
        beta_layer=dict.fromkeys(layers, 1.0),
        beta_dist={"dist": "uniform", "par1": 0.999, "par2": 1.001},
        viral_dist={"frac_time": 0.3, "load_ratio": 1, "high_cap": 4},
        dur=durations,
        prog_by_age=False,
        prognoses=prognoses,
        use_waning=False,
        rescale=False,
        iso_factor=dict.fromkeys(layers, 0.0),
        quar_factor=dict.fromkeys(layers, 0.0),
        interventions=measures(next(iter(scenario["policies"].values())), layers),
        verbose=0,
    )
    simulation.run()
    return float(simulation.results["cum_infections"][-1])


def main(name: str, seed: int, runs: int) -> None:
    scenario = tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))
    infections(scenario | {"days": 10}, 0)  # so that compiling is not timed
    start = time.process_time()
    infected = [infections(scenario, seed * runs + run) for run in range(runs)]
    seconds = (time.process_time() - start) / runs
    print(json.dumps({"seconds": seconds, "infected": infected, "version": covasim.__version__}))


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
