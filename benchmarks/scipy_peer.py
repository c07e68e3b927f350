"""Times SciPy's LSODA on the grid of ode-grid.toml: scipy_peer.py OUR_RESULTS.json

It uses the loosest tolerance at which its error in the number infected is no more than ours.
"""

import json
import sys
import time
from typing import Any

import numpy
import scipy
from scipy.integrate import solve_ivp

PEOPLE, FIRST_CASES = 67e6, 1e5
BETA, CONTACTS, ALPHA, GAMMA, KAPPA, FATALITY = 0.033, 13, 0.2, 0.1429, 0.1429, 0.01
GRID = [(theta, eta) for theta in numpy.linspace(0, 0.55, 25) for eta in numpy.linspace(0, 1, 25)]


def solve(theta: float, eta: float, chi: float, method: str, tolerance: float) -> Any:
    """The eleven states on each of 301 days."""
    tau = eta * chi * theta

    def change(_time: float, state: Any) -> list[float]:
        su, sd, eu, ed, iu, id_, ru, rd, cis, cir, _dead = state.tolist()
        met = CONTACTS * iu / PEOPLE
        return [
            -BETA * met * su - tau * cis + KAPPA * sd,
            tau * cis - KAPPA * sd,
            BETA * met * su - (ALPHA + tau) * eu,
            tau * eu - ALPHA * ed,
            ALPHA * eu - (GAMMA + theta + tau) * iu,
            ALPHA * ed + (theta + tau) * iu - GAMMA * id_,
            GAMMA * (1 - FATALITY) * iu - tau * cir + KAPPA * rd,
            GAMMA * (1 - FATALITY) * id_ + tau * cir - KAPPA * rd,
            (1 - BETA) * met * su - (GAMMA + tau + BETA * met) * cis,
            met * ru + GAMMA * iu - (GAMMA + tau) * cir,
            GAMMA * FATALITY * (iu + id_),
        ]

    start = [PEOPLE - FIRST_CASES, 0, 0, 0, FIRST_CASES, 0, 0, 0, 0, 0, 0]
    return solve_ivp(
        change, (0, 300), start, method, numpy.arange(301), rtol=tolerance, atol=1e3 * tolerance
    ).y.T


def infected(method: str, tolerance: float) -> Any:
    return numpy.array(
        [
            solve(theta, eta, 0.5, method, tolerance)[-1, [2, 3, 4, 5, 6, 7, 10]].sum()
            for theta, eta in GRID
        ]
    )


def main(ours: list[float]) -> None:
    truth = infected("DOP853", 1e-13)
    our_error = abs(numpy.array(ours) / truth - 1).max()
    for power in range(5, 14):
        start = time.process_time()
        error = abs(infected("LSODA", 10.0**-power) / truth - 1).max()
        seconds = time.process_time() - start
        if error <= our_error:
            break
    print(
        json.dumps(
            {
                "seconds": seconds,
                "error": error,
                "our_error": our_error,
                "tolerance": 10.0**-power,
                "version": scipy.__version__,
            }
        )
    )


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as results:
        main([result["outcomes"]["infected"]["mean"] for result in json.load(results)["results"]])
