"""Writes random data with real tools, and reads it back: python tests/round_trip BINARY [SEEDS]

Each file must give the very same runs as a plain copy of the data, at once or after a remedy
that its refusal offers. The files of a seed that fails are kept.
"""

import collections
import random
import shutil
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networks
import recordings
import tables
from trial import attempt


def try_seed(seed):
    warnings.simplefilter("ignore")
    binary, ends = Path(sys.argv[1]).resolve(), []
    for kind in (networks, recordings, tables):
        folder, is_sound = Path(tempfile.mkdtemp(prefix=f"round-trip-{seed}-")), True
        for trial in kind.trials(random.Random(f"{kind.__name__} {seed}"), folder):
            try:
                ends.append(attempt(binary, trial))
            except AssertionError as fault:
                print(f"seed {seed}, {trial.name}, {trial.path}: {fault}", flush=True)
                ends.append("failed")
                is_sound = False
        if is_sound:
            shutil.rmtree(folder)
    return ends


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        seeds = pool.map(try_seed, range(int(sys.argv[2]) if sys.argv[2:] else 12))
        counts = collections.Counter(end for ends in seeds for end in ends)
    print(", ".join(f"{count} {end}" for end, count in counts.most_common()))
    sys.exit(bool(counts["failed"]) or not counts["read"])
