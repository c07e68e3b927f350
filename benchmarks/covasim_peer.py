"""Times Covasim's nearest equivalent of one workload: covasim_peer.py W1 SEED

W1 to W3 redraw contacts daily. Covasim traces only today's contacts, so its W2 and W3 are alike in
settings but not in outcome. W4 is a fixed random graph with the shortest latent period.
"""

import json
import sys
import time
from typing import Any

import covasim


def days(mean: float, sd: float) -> dict[str, Any]:
    return {"dist": "lognormal_int", "par1": mean, "par2": sd}


def simulate(workload: str, size: int, seed: int) -> Any:
    defaults = covasim.make_pars(set_prognoses=True, prog_by_age=False)
    durations, prognoses = defaults["dur"], defaults["prognoses"]
    latent = days(1, 0.01) if workload == "W4" else days(4, 1.5)
    durations.update(exp2inf=latent, inf2sym=days(2, 0.9), asym2rec=days(8, 2), mild2rec=days(6, 2))
    prognoses["symp_probs"][:] = 0.5
    prognoses["severe_probs"][:] = 0
    tracing = [
        covasim.test_prob(symp_prob=1.0, test_delay=1),
        covasim.contact_tracing(trace_probs=0.8, trace_time=0, quar_period=14),
    ]
    simulation = covasim.Sim(
        pop_size=size,
        pop_infected=100,
        pop_type="random",
        n_days=180,
        rand_seed=seed,
        contacts={"a": 10},
        dynam_layer={"a": int(workload != "W4")},
        beta={"W1": 2.5 / 80, "W2": 2.5 / 80, "W3": 1.0 / 80, "W4": 0.05}[workload],
        beta_dist={"dist": "uniform", "par1": 0.999, "par2": 1.001},
        viral_dist={"frac_time": 0.3, "load_ratio": 1, "high_cap": 4},
        dur=durations,
        prog_by_age=False,
        prognoses=prognoses,
        use_waning=False,
        rescale=False,
        iso_factor={"a": 0.0},
        quar_factor={"a": 0.0},
        interventions=tracing if workload in ("W2", "W3") else [],
        verbose=0,
    )
    simulation.run()
    return simulation


def main(workload: str, seed: int) -> None:
    size = 1_000_000 if workload == "W3" else 100_000
    simulate(workload, 5000, seed)  # so that compiling is not timed
    start = time.process_time()
    infected = float(simulate(workload, size, seed).results["cum_infections"][-1])
    seconds = time.process_time() - start
    print(
        json.dumps(
            {"seconds": seconds, "infected_share": infected / size, "version": covasim.__version__}
        )
    )


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
