"""A real scheduler and real workers, as separate processes on loopback."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import networkx
import pytest
from distributed import Client, LocalCluster

import ringfence
from ringfence import _dask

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


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def our_plugins(client):
    names = client.run_on_scheduler(
        lambda dask_scheduler: [*dask_scheduler.worker_plugins, *dask_scheduler.plugins]
    )
    return [name for name in names if name.startswith("ringfence")]


ENDLESS_STUDY = """
import json, sys, distributed, networkx, ringfence
client = distributed.Client(scheduler_file=sys.argv[1])
town = json.loads(sys.argv[2])
ringfence.run(town, contacts=networkx.cycle_graph(2000), runs=10**6, executor=client)
"""


def test_a_killed_caller_leaves_no_contact_data_on_the_cluster(cluster, town):
    machines, client = cluster
    words = [sys.executable, "-c", ENDLESS_STUDY, machines.file, json.dumps(town)]
    caller = subprocess.Popen(words)
    try:
        wait_until(lambda: machines.input_files("first") and any(tasks_running(client).values()))
        assert our_plugins(client)
    finally:
        caller.kill()
        caller.wait()
    wait_until(lambda: not (machines.input_files("first") or machines.input_files("second")))
    machines.start_worker("third")
    client.wait_for_workers(3, timeout=120)
    assert our_plugins(client) == [] and machines.input_files("third") == []
    ringfence.run(town, contacts=networkx.cycle_graph(2000), executor=client)
    assert our_plugins(client) == []


def threads_here(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )


def test_a_study_outlives_a_worker_that_shared_its_process(school, assert_same):
    with threads_here(2) as cluster, Client(cluster) as client:
        shrunk_at = []

        def shrink(finished, expected):
            if finished and not shrunk_at:
                shrunk_at.append(finished / expected)
                cluster.scale(1)
                wait_until(lambda: len(client.nthreads()) == 1)

        spread = ringfence.run(school, runs=6000, executor=client, progress=shrink)
    assert shrunk_at[0] < 1
    assert_same(spread, ringfence.run(school, runs=6000))


def test_an_adaptive_cluster_grows(town):
    class Grown(Exception):
        pass

    started = time.monotonic()

    def watch(finished, expected):
        # Unaided, Dask would see too little work for the first minute.
        assert time.monotonic() - started < 45
        if len(client.nthreads()) == 3:
            raise Grown

    with threads_here(0) as cluster, Client(cluster) as client:
        cluster.adapt(maximum=3)
        with pytest.raises(Grown):
            ringfence.run(town, runs=10**6, executor=client, progress=watch)


@pytest.mark.parametrize("workers", [0, 1], ids=["from the start", "just as a task has finished"])
def test_a_study_with_no_worker_says_so_and_goes_on_when_one_comes(
    town, monkeypatch, recwarn, workers
):
    monkeypatch.setattr(_dask, "SECONDS_OF_PATIENCE", 0.3)

    def answer(finished, expected):
        if any("no worker" in str(warning.message) for warning in recwarn):
            cluster.scale(1)

    def gather_too_late(futures):
        del client.gather
        cluster.scale(0)
        while client.nthreads():
            time.sleep(0.05)
        return client.gather(futures)

    with threads_here(workers) as cluster, Client(cluster) as client:
        if workers:
            client.gather = gather_too_late
        assert len(ringfence.run(town, executor=client, progress=answer).runs) == 24
