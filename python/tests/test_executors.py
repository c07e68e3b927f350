"""Executors of `concurrent.futures`."""

import json
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import pytest

import ringfence
from ringfence import _measures
from ringfence._executors import Pool

RECALL = "policies.*.tracing.recall"
# Some draws put `off` above `on`, which is refused only when their run comes.
DOUBTFUL = {"high": 0.5, "on": 50, "off": {"uncertain": "uniform", "min": 1, "max": 55}}


class Meddling(ThreadPoolExecutor):
    """Shows each task to a function, which may change it."""

    def __init__(self, meddle):
        super().__init__(2)
        self.meddle = meddle

    def submit(self, function, study, task, threads, files, measures):
        task = json.loads(task)
        self.meddle(task, files)
        return super().submit(function, study, json.dumps(task), threads, files, measures)


@pytest.mark.parametrize("method", ["threads", *{"spawn", multiprocessing.get_start_method()}])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_runs_sweeps_and_searches_equal_a_single_machines(
    school, method, assert_same, tmp_path, monkeypatch
):
    Path("scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    uncertain = {"disease.r0": {"uncertain": "uniform", "min": 1, "max": 3}}
    studies = [
        lambda **how: ringfence.run(school, set=uncertain, transmissions=True, **how),
        lambda **how: ringfence.sweep(school, {RECALL: "0.1:1:4", "runs": [1, 9]}, **how),
        lambda **how: ringfence.optimize(school, {RECALL: (0, 1)}, runs=4, **how),
    ]
    if method == "threads":
        pool = ThreadPoolExecutor(3)
    else:
        pool = ProcessPoolExecutor(2, mp_context=multiprocessing.get_context(method))
    with pool:
        for study in studies:
            assert_same(study(), study(executor=pool))
    assert list(Path("scratch").iterdir()) == []


@pytest.mark.filterwarnings("ignore::ringfence.ScenarioWarning")
def test_several_engines_and_tasks_that_run_out_of_time_give_the_same(town, assert_same):
    town["policies"]["trace"] = {"screening": {"per_day": "10%"}}
    tasks = []

    def hurry(task, files):
        task["seconds"] = 0
        tasks.append(task)

    options = {"engine": ["agents", "ode", "events"], "runs": 6}
    with Meddling(hurry) as pool:
        spread = ringfence.sweep(town, {"disease.r0": [1, 2]}, executor=pool, **options)
    assert_same(spread, ringfence.sweep(town, {"disease.r0": [1, 2]}, **options))
    # One for each run of each value on each stochastic engine, and again for its longer run.
    assert len(tasks) == 6 * 2 * 2 * 2


def test_a_file_goes_with_few_tasks_and_again_to_a_worker_that_lacks_it(school, assert_same):
    carried = []

    def lose_the_first_copies(task, files):
        task["seconds"] = 0
        carried.append(any(files.values()))
        if len(carried) <= 2:
            files.update(dict.fromkeys(files))

    with Meddling(lose_the_first_copies) as pool:
        assert_same(ringfence.run(school, runs=60, executor=pool), ringfence.run(school, runs=60))
    assert len(carried) > 60 and any(carried[2:]) and not any(carried[30:])


@pytest.mark.filterwarnings("ignore::ringfence.ScenarioWarning")
def test_a_run_that_cannot_be_done_has_the_same_effect_as_on_one_machine(town, assert_same):
    town["policies"]["lock"] = {"lockdown": DOUBTFUL}
    vary = {"policies.lock.lockdown.on": [30, 50, 60]}
    with pytest.raises(ringfence.InputError) as alone:
        ringfence.sweep(town, vary, runs=50)
    with ThreadPoolExecutor(3) as pool:
        with pytest.raises(ringfence.InputError) as spread:
            ringfence.sweep(town, vary, runs=50, executor=pool)
        searched = ringfence.optimize(town, vary, runs=30, policy="lock", executor=pool)
    assert str(spread.value) == str(alone.value)
    assert "could not run" in searched.warnings[0]
    assert_same(searched, ringfence.optimize(town, vary, runs=30, policy="lock"))


def test_a_worker_of_another_version_is_refused(town):
    pool = Meddling(lambda task, files: task.update(release="0.0.1"))
    with pool, pytest.raises(ringfence.Error, match="(?s)not 0.0.1.*the same version"):
        ringfence.run(town, executor=pool)


def test_a_broken_executor_raises_its_error_and_the_finished_runs_are_kept(town, assert_same):
    class Dying(ProcessPoolExecutor):
        submitted = 0

        def submit(self, *call):
            self.submitted += 1
            return super().submit(*(call if self.submitted < 5 else (os._exit, 1)))

    pool = Dying(1, mp_context=multiprocessing.get_context("spawn"))
    with pool, pytest.raises(BrokenProcessPool):
        ringfence.run(town, runs=400, executor=pool, slots=2, out="cut")
    reports = []
    ringfence.run(town, runs=400, out="cut", resume=True, progress=lambda *r: reports.append(r))
    assert 0 < reports[-1][1] < 800
    assert_same("cut", ringfence.run(town, runs=400))


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="cores cannot be withheld here")
def test_an_executor_of_unknown_size_is_taken_to_have_the_cores_that_may_be_used():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert Pool(object(), None, 1, _measures.checked(None)).slots() == 1
    finally:
        os.sched_setaffinity(0, allowed)
