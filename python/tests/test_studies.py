"""The package against the command line."""

import datetime
import json
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from fractions import Fraction
from pathlib import Path

import numpy
import pandas
import pytest

import ringfence


def test_a_path_a_dict_and_the_command_give_the_same_folder(town, town_file, command, assert_same):
    flags = ["--runs", 5, "--seed", 3, "--set", "disease.r0=2", "--transmissions"]
    printed = command("run", town_file, *flags, "--out", "cli").stdout
    for scenario in (town, town_file, str(town_file)):
        results = ringfence.run(scenario, runs=5, seed=3, set={"disease.r0": 2}, transmissions=True)
        assert_same(results, "cli")
        assert f"{results}\n" == printed


def test_sweeps_and_searches_are_the_commands(town, town_file, command, assert_same):
    recall = "policies.*.tracing.recall"
    vary = ["--vary", "disease.r0=1.5,2.5", "--vary", f"{recall}=10%,90%", "--vary", "days=20:40:3"]
    command("sweep", town_file, *vary, "--policy", "trace", "--out", "swept")
    grid = {"disease.r0": numpy.array([1.5, 2.5]), recall: ("10%", "90%"), "days": "20:40:3"}
    swept = ringfence.sweep(town, grid, policy="trace")
    assert_same(swept, "swept")
    assert list(swept.runs.columns[:6]) == ["policy", "engine", *grid, "run"]
    assert swept.best is None

    flags = ["--vary", f"{recall}=0:1", "--subject-to", "infected_share<0.7", "--runs", 4]
    document = json.loads(command("optimize", town_file, *flags, "--out", "found", "--json").stdout)
    found = ringfence.optimize(town, {recall: (0, 1)}, subject_to="infected_share<0.7", runs=4)
    assert_same(found, "found")
    assert found.best == document["best"] == ringfence.load("found").best
    assert ringfence.optimize(town, subject_to=["infected<1"], runs=2).best is None


def test_plan_is_the_commands(command):
    flags = ["--r0", "3:4.5", "--infectious-days", 14, "--traced", "50%", "--people", 600]
    document = json.loads(command("plan", *flags, "--json").stdout)
    Path("plan.toml").write_text("r0 = [3, 4.5]\ninfectious_days = 99\ntraced = '50%'")
    for plan in (
        ringfence.plan(r0=(3, 4.5), infectious_days=14, traced=0.5, people=numpy.int32(600)),
        ringfence.plan({"r0": "3:4.5", "infectious_days": 14}, traced="50%", people=600),
        ringfence.plan("plan.toml", infectious_days=14, people=600),
    ):
        assert plan.min_testing == pytest.approx(3.5 / 15.25)
        assert all(getattr(plan, key) == document[key] for key in document if key != "format")
        assert f"{plan}\n" == command("plan", *flags).stdout
    assert plan.check["verdict"] in plan.report.replace("\N{NO-BREAK SPACE}", " ")
    with warnings.catch_warnings():
        warnings.simplefilter("error", ringfence.ScenarioWarning)
        assert "planned" in set(ringfence.run(plan.scenario, runs=3).runs.policy)
    for setting, message in [
        ({"r0": 3}, "needs the infectious period"),
        ({"r0": 3, "infectious_days": 5, "traced": 2}, "from 0 to 1"),
        ({"r0": 3, "infectious_day": 5}, "did you mean `infectious_days`"),
        ({"r0": [1, 2, 3]}, "is not a figure"),
        ("nowhere.toml", "cannot read"),
    ]:
        with pytest.raises(ringfence.InputError, match=message):
            ringfence.plan(setting)


def test_errors_and_warnings_have_the_commands_words(town, town_file, command):
    warned = command("run", town_file, "--set", "disease.latent_days=2.5").stderr
    with pytest.warns(ringfence.ScenarioWarning) as caught:
        results = ringfence.run(town, set={"disease.latent_days": 2.5})
    assert f"warning: {caught[0].message}\n" == warned
    assert caught[0].filename == __file__ and results.warnings == [str(caught[0].message)]

    town["disease"]["symptomatc"] = 1
    town_file.write_text(json.dumps(town, indent=1))
    refused = command("run", town_file)
    with pytest.raises(ValueError) as raised:
        ringfence.run(town_file)
    assert refused.returncode == 2 and f"error: {raised.value}\n" == refused.stderr
    with pytest.raises(ringfence.InputError, match=r"(?s)scenario\['disease'\].*`symptomatic`"):
        ringfence.run(town)


def test_numpy_and_other_numbers_mean_what_they_show(town, assert_same):
    town["contacts"]["home"] = {"kind": "households", "sizes": [3, 2, 1]}
    plain = ringfence.run(town)
    town["days"], town["disease"]["r0"] = numpy.uint8(80), Fraction(5, 2)
    town["population"]["size"] = numpy.array(2000)
    town["policies"]["trace"]["tracing"][numpy.str_("recall")] = numpy.float32(0.8)
    town["contacts"]["home"]["sizes"] = pandas.Series([3, 2, 1])
    assert_same(ringfence.run(town, runs=numpy.int64(12), daily=numpy.True_), plain)


CIRCLE = {}
CIRCLE["again"] = CIRCLE


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"set": {"disease.r0": numpy.nan}}, r"nan is not a value\n.*set\['disease.r0'\]"),
        ({"set": {"disease": {"r0": None}}}, r"None is not a value\n.*\['r0'\]"),
        ({"set": {"disease.r0": 2j}}, "of type complex"),
        ({"set": {"disease.r0": pandas.NA}}, "of type NAType"),
        ({"set": {"days": numpy.timedelta64(5, "D")}}, "of type timedelta64"),
        ({"set": {"days": 10**30}}, "out of range"),
        ({"set": {"policies": {1: {}}}}, "the key 1 is not text"),
        ({"set": {"title": "\ud800"}}, "not valid Unicode"),
        ({"set": {"costs": CIRCLE}}, "nested more than"),
        ({"set": ["disease.r0=2"]}, "is not a dict"),
        ({"runs": 2.5}, "runs="),
        ({"runs": True}, "runs="),
        ({"policy": "trase"}, "did you mean `trace`"),
        ({"policy": []}, "no policy is named"),
        ({"threads": 0}, "threads cannot be 0"),
        ({"resume": True}, "add out="),
        ({"out": "o", "force": "no"}, "is not True or False"),
        ({"executor": "tcp://localhost"}, "is not an executor"),
        ({"slots": 4}, "needs an executor"),
        ({"progress": True}, "cannot be called"),
    ],
)
def test_odd_values_are_refused_with_their_place(town, options, message):
    with pytest.raises(ringfence.InputError, match=message):
        ringfence.run(town, **options)


def test_odd_calls_are_refused(town):
    with pytest.raises(TypeError, match="did you mean `runs`"):
        ringfence.run(town, run=5)
    with pytest.raises(ringfence.InputError, match="is not a scenario"):
        ringfence.run(5)
    for vary in ({}, {"days": []}, {"days": 5}, {"days": {5, 6}}, {"days": [5, 5]}):
        with pytest.raises(ringfence.InputError, match="vary"):
            ringfence.sweep(town, vary)
    with pytest.raises(ringfence.InputError, match="is not a range"):
        ringfence.optimize(town, {"days": (1, 2, 3)})


def test_other_threads_run_while_a_study_does(town):
    """With the GIL held, the other thread would never take the turn that ends the study."""
    has_begun, has_run = threading.Event(), threading.Event()
    threading.Thread(target=lambda: has_begun.wait() and has_run.set(), daemon=True).start()

    def stop_once_it_has_run(finished, expected):
        has_begun.set()
        if has_run.is_set():
            raise StopIteration(finished, expected)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(StopIteration) as stopped:
            ringfence.run(town, runs=100_000, progress=stop_once_it_has_run)
    finally:
        sys.setswitchinterval(interval)
    assert stopped.value.args[0] < stopped.value.args[1] == 200_000


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize("front", ["package", "command"])
def test_ctrl_c_stops_a_long_study_and_keeps_its_runs(town_file, front):
    script = f"import ringfence; ringfence.run({str(town_file)!r}, runs=10**6, out='cut')"
    flags = ["-m", "ringfence", "run", town_file, "--runs", "1000000", "--out", "cut"]
    words = [sys.executable, *(["-c", script] if front == "package" else flags)]
    # A test run in the background inherits an ignored SIGINT.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    child = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, earlier)
    try:
        while not Path("cut/ringfence.checkpoint").exists():
            assert child.poll() is None
            time.sleep(0.02)
        child.send_signal(signal.SIGINT)
        stderr = child.communicate(timeout=120)[1]
    finally:
        child.kill()
    assert child.returncode == -signal.SIGINT
    assert ("KeyboardInterrupt" in stderr) == (front == "package")
    with pytest.raises(ringfence.InputError, match="has not finished"):
        ringfence.load("cut")


def test_an_interrupted_study_resumes_with_its_tables_in_memory(school, assert_same):
    def interrupt(finished, expected):
        if finished >= 10:
            raise KeyboardInterrupt

    # Enough runs to be interrupted, however quick the machine.
    runs = 200
    while True:
        try:
            ringfence.run(school, runs=runs, threads=1, out="cut", force=True, progress=interrupt)
        except KeyboardInterrupt:
            if Path("cut/ringfence.checkpoint").exists():
                break
        runs *= 3
    changed = school["population"]["people"].replace("02", "01")
    with pytest.raises(ringfence.InputError, match="other contents in population-people.csv"):
        ringfence.run(school, runs=runs, out="cut", resume=True, set={"population.people": changed})
    reports = []
    ringfence.run(school, runs=runs, out="cut", resume=True, progress=lambda *r: reports.append(r))
    assert reports[-1][0] == reports[-1][1] < 2 * runs
    assert_same("cut", ringfence.run(school, runs=runs))
    assert_same(ringfence.run(school, runs=runs, out="cut", resume=True), "cut")


def test_a_date_may_be_any_of_pythons(town):
    as_text = ringfence.run(town, set={"start_date": "2026-03-02"}, runs=1).daily
    for start in [
        datetime.date(2026, 3, 2),
        datetime.datetime(2026, 3, 2),
        pandas.Timestamp("2026-03-02", tz="Asia/Tokyo"),
        numpy.datetime64("2026-03-02"),
    ]:
        assert ringfence.run(town | {"start_date": start}, runs=1).daily.equals(as_text)
    days = pandas.date_range("2026-03-02", periods=2)
    assert len(ringfence.sweep(town, {"start_date": days}, runs=1).runs) == 4
    for start in [datetime.datetime(2026, 3, 2, 9), pandas.NaT]:
        with pytest.raises(ringfence.InputError, match="not a whole day"):
            ringfence.run(town | {"start_date": start})
