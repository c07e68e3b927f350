"""Times pyABC's ABC-SMC, with its defaults and one thread, on whole.toml: pyabc_peer.py SEED"""

import json
import logging
import sys
import tempfile
import time
import tomllib
from pathlib import Path
from typing import Any

import numpy
import pyabc

SCENARIO = tomllib.loads(Path(__file__).with_name("whole.toml").read_text(encoding="utf-8"))
COUNTS = numpy.array(SCENARIO["observed"]["cases"]["counts"])
SEED = int(sys.argv[1])
DICE = numpy.random.default_rng(SEED)


def model(inputs: Any) -> dict[str, Any]:
    susceptible, infectious, reports = 117, 3, []
    for _ in COUNTS:
        new = DICE.binomial(susceptible, 1 - (1 - inputs["p"]) ** infectious)
        susceptible, infectious = susceptible - new, DICE.binomial(infectious, 2 / 3) + new
        reports.append(DICE.poisson(0.7 * new))
    return {"cases": numpy.array(reports)}


def main() -> None:
    numpy.random.seed(SEED)  # pyABC draws from the global generator
    logging.getLogger("ABC").setLevel(logging.ERROR)
    prior = pyabc.Distribution(p=pyabc.RV("uniform", 0.002, 0.013))
    sampler = pyabc.sampler.SingleCoreSampler()
    abc = pyabc.ABCSMC(model, prior, pyabc.PNormDistance(p=2), population_size=300, sampler=sampler)
    with tempfile.TemporaryDirectory() as folder:
        abc.new(f"sqlite:///{folder}/abc.db", {"cases": COUNTS})
        began = time.process_time()
        history = abc.run(max_total_nr_simulations=30_000)
        seconds = time.process_time() - began
        draws, weights = history.get_distribution()
    mean = float(weights @ draws.p)
    sd = float(numpy.sqrt(weights @ (draws.p - mean) ** 2))
    print(json.dumps({"version": pyabc.__version__, "seconds": seconds, "mean": mean, "sd": sd}))


if __name__ == "__main__":
    main()
