import copy
import json
import subprocess
import sys

import networkx
import pandas
import pytest

TOWN = {
    "days": 80,
    "runs": 12,
    "population": {"size": 2000, "initial_infectious": 10},
    "disease": {"r0": 2.5, "latent_days": 3, "infectious_days": 6, "symptomatic": "60%"},
    "contacts": {"town": {"kind": "random", "per_day": 8}},
    "costs": {"infection": 10, "confined_day": 1},
    "policies": {"none": {}, "trace": {"self_report": {}, "tracing": {"recall": 0.8}}},
}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def town():
    return copy.deepcopy(TOWN)


@pytest.fixture
def town_file(town, tmp_path):
    path = tmp_path / "town.json"
    path.write_text(json.dumps(town))
    return path


@pytest.fixture
def school(town):
    """A scenario whose contacts and people are in memory."""
    people = pandas.DataFrame({"id": range(600), "class": [f"0{n % 3}" for n in range(600)]})
    town["population"] = {"people": people, "initial_infectious": 5}
    town["contacts"] = {"desks": networkx.watts_strogatz_graph(600, 8, 0.2, seed=1)}
    return town


@pytest.fixture
def command():
    def run(*arguments):
        words = [sys.executable, "-m", "ringfence", *map(str, arguments)]
        return subprocess.run(words, capture_output=True, text=True, encoding="utf-8")

    return run


@pytest.fixture
def assert_same(tmp_path):
    """Compares results, or their folders, in every byte of every file."""

    def files(results):
        folder = results
        if hasattr(results, "save"):
            folder = tmp_path / "compared"
            results.save(folder, force=True)
        return {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}

    def compare(ours, theirs):
        ours, theirs = files(ours), files(theirs)
        assert sorted(ours) == sorted(theirs) and "summary.csv" in ours
        assert [name for name in ours if ours[name] != theirs[name]] == []

    return compare
