"""A real scheduler and real workers, as separate processes on loopback."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import networkx
import pytest
from distributed import Client

import ringfence

RECALL = "policies.*.tracing.recall"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Machines:
    """Each process has a folder of its own, so no relative path means anything to another."""

    def __init__(self, folder):
        self.folder, self.processes = folder, {}
        self.file = folder / "scheduler.json"

    def start(self, name, *arguments):
        home = self.folder / name
        home.mkdir()
        words = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", self.file]
        with (self.folder / f"{name}.log").open("w") as log:
            own_disk = os.environ | dict.fromkeys(["TMPDIR", "TMP", "TEMP"], str(home))
            self.processes[name] = subprocess.Popen(words, cwd=home, env=own_disk, stderr=log)

    def start_worker(self, name):
        self.start(name, "worker", "--name", name, "--nthreads", "1", "--no-nanny")

    def input_files(self, name):
        return list((self.folder / name).glob("ringfence-*/*"))


@pytest.fixture
def cluster(tmp_path):
    machines = Machines(tmp_path)
    try:
        machines.start("scheduler", "scheduler", "--port", "0")
        machines.start_worker("first")
        machines.start_worker("second")
        with Client(scheduler_file=str(machines.file), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            yield machines, client
    finally:
        for process in machines.processes.values():
            process.kill()
            process.wait()


def tasks_running(client):
    """By worker's name."""
    found = client.run(lambda dask_worker: (dask_worker.name, dask_worker.state.executing_count))
    return dict(found.values())


def test_a_sweep_that_loses_a_worker_gives_exactly_the_single_machine_result(
    cluster, town, assert_same, monkeypatch
):
    machines, client = cluster
    networkx.write_graphml(networkx.watts_strogatz_graph(3000, 8, 0.2, seed=1), "contacts.graphml")
    town["population"] = {"initial_infectious": 20}
    town["contacts"] = {"town": {"kind": "file", "path": "contacts.graphml"}}
    Path("town.json").write_text(json.dumps(town))
    vary = {"disease.r0": [2, 3, 4], RECALL: [0.2, 0.5]}
    # Long enough to be caught in the middle, however quick the machine.
    runs, taken = 10, 0.0
    while taken < 1.5:
        runs, started = runs * 2, time.monotonic()
        alone = ringfence.sweep("town.json", vary, runs=runs, threads=2)
        taken = time.monotonic() - started

    submit, attached, killed_at = client.submit, [], []

    def watched_submit(function, *arguments, **options):
        attached.append(any(arguments[-2].values()))
        return submit(function, *arguments, **options)

    def kill_a_busy_worker(finished, expected):
        if finished and not killed_at and tasks_running(client)["first"]:
            assert [len(machines.input_files(name)) for name in ("first", "second")] == [1, 1]
            Path("contacts.graphml").unlink()
            machines.processes["first"].kill()
            killed_at.append(finished / expected)

    monkeypatch.setattr(client, "submit", watched_submit)
    spread = ringfence.sweep(
        "town.json", vary, runs=runs, executor=client, progress=kill_a_busy_worker
    )
    assert 0 < killed_at[0] < 1 and len(client.nthreads()) == 1
    assert_same(spread, alone)
    assert len(attached) > 4 and not any(attached)
    assert machines.input_files("second") == []


def test_a_search_outlives_all_its_first_workers_and_stopping_withdraws_the_tasks(
    cluster, school, assert_same
):
    machines, client = cluster

    def replace_the_workers(finished, expected):
        if finished and "third" not in machines.processes:
            machines.processes["first"].kill()
            machines.processes["second"].kill()
            machines.start_worker("third")

    def search(**how):
        return ringfence.optimize(school, {RECALL: (0, 1)}, runs=8, **how)

    assert_same(search(executor=client, progress=replace_the_workers), search())
    assert list(tasks_running(client)) == ["third"]

    def interrupt(finished, expected):
        if finished:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ringfence.run(school, runs=10**6, executor=client, progress=interrupt)
    assert machines.input_files("third") == []
    assert_same(ringfence.run(school, executor=client), ringfence.run(school))
    assert not any(client.processing().values())
