"""Times epiworldpy's nearest equivalent of one workload: epiworld_peer.py W1 SEED

W2 and W3 use a fixed random graph: with daily mixing, epiworldpy 0.17 runs out of memory. It has no
symptoms here, so a daily detection chance of 1/9 stands in, and finds about half of the cases.
"""

import json
import sys
import time
from importlib.metadata import version
from typing import Any

from epiworldpy import epimodels

TRACING = {
    "avg_incubation_days": 4,
    "hospitalization_rate": 0,
    "hospitalization_period": 7,
    "days_undetected": 9,
    "quarantine_period": 14,
    "quarantine_willingness": 1,
    "isolation_willingness": 1,
    "isolation_period": 14,
    "contact_tracing_success_rate": 0.8,
    "contact_tracing_days_prior": 4,
}


def build(workload: str, size: int, seed: int) -> Any:
    transmission = {"W1": 2.5 / 80, "W2": 2.5 / 80, "W3": 1.0 / 80, "W4": 0.05}[workload]
    disease = {"prevalence": 100 / size, "transmission_rate": transmission, "recovery_rate": 1 / 8}
    if workload == "W1":
        return epimodels.ModelSEIRCONN("v", n=size, contact_rate=10, incubation_days=4, **disease)
    if workload == "W4":
        model = epimodels.ModelSIR("v", **disease)
    else:
        model = epimodels.ModelSEIRNetworkQuarantine("v", **disease, **TRACING)
    model.seed(seed)
    model.agents_bernoulli(size, 10 / (size - 1))
    return model


def main(workload: str, seed: int) -> None:
    size = 1_000_000 if workload == "W3" else 100_000
    start = time.process_time()
    model = build(workload, size, seed)
    model.verbose_off()
    model.run(180, seed)
    seconds = time.process_time() - start
    today = model.get_db().get_today_total()
    states = today["states"]["values"][today["states"]["indexes"]]
    spared = sum(
        int(count)
        for state, count in zip(states, today["counts"], strict=True)
        if "Susceptible" in state
    )
    print(
        json.dumps(
            {
                "seconds": seconds,
                "infected_share": 1 - spared / size,
                "version": version("epiworldpy"),
            }
        )
    )


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
