"""Measures of one's own."""

import dataclasses
import datetime
import multiprocessing
import random
import threading
import traceback
from concurrent.futures import ProcessPoolExecutor

import numpy
import pytest
from distributed import Client

import ringfence

DAYS = "policies.mine.own.days"


def ring(evening):
    for case in evening.confirmed:
        for contact in evening.contacts(case, days=5):
            evening.quarantine(contact, days=7)


def ring_for(evening):
    for case in evening.confirmed:
        for contact in evening.contacts(case, days=5):
            evening.quarantine(contact, days=evening.parameter("days"))


def stumble(evening):
    if evening.day == 9:
        raise KeyError("no such ward")


class Awkward(Exception):
    def __init__(self, ward, bed):
        super().__init__(f"bed {bed} of {ward}")


def stumble_awkwardly(evening):
    raise Awkward("Oak", 2)


class Counter:
    def __init__(self):
        self.evenings = []

    def __call__(self, evening):
        self.evenings.append(evening.day)
        evening.state["cases"] = evening.state.get("cases", 0) + len(evening.confirmed)
        evening.record("evenings", len(self.evenings))
        evening.record("cases", evening.state["cases"])


@pytest.fixture
def town(town):
    town["policies"] = {
        "isolate": {"self_report": {}},
        "mine": {"like": "isolate"},
        "built-in": {"like": "isolate", "tracing": {"window_days": 5}, "quarantine": {"days": 7}},
    }
    return town


def by_policy(results, outcome):
    return {name: list(runs[outcome]) for name, runs in results.runs.groupby("policy")}


def series(results, name):
    return list(results.daily.query("policy == 'mine' and series == @name and day > 0")["mean"])


def test_five_lines_give_exactly_the_built_in_measures_runs(town):
    results = ringfence.run(town, measures={"mine": ring})
    for outcome in ["infected", "traced", "confined_days", "cost"]:
        runs = by_policy(results, outcome)
        assert runs["mine"] == runs["built-in"] != runs["isolate"]


def test_each_run_has_its_own_state_on_any_number_of_threads(town, assert_same):
    counter = Counter()
    one, four = (ringfence.run(town, measures={"mine": counter}, threads=n) for n in (1, 4))
    assert_same(one, four)
    assert series(one, "own.evenings") == list(range(1, 81)) and counter.evenings == []
    assert series(one, "own.cases")[-1] == pytest.approx(sum(series(one, "confirmed")))
    one.save("kept")
    assert series(ringfence.load("kept"), "own.cases") == series(one, "own.cases")


def test_a_loop_meets_the_cases_that_its_own_tests_find(town):
    def test_contacts(evening):
        for case in evening.confirmed:
            evening.state["seen"] = evening.state.get("seen", 0) + 1
            for contact in evening.contacts(case, days=2):
                evening.test(contact)
        evening.record("seen", evening.state.get("seen", 0))

    results = ringfence.run(town, measures={"mine": test_contacts})
    confirmed = by_policy(results, "confirmed")["mine"]
    assert series(results, "own.seen")[-1] == pytest.approx(sum(confirmed) / len(confirmed))


def test_its_exception_comes_back_with_the_traceback(town):
    with pytest.raises(KeyError, match="no such ward") as caught:
        ringfence.run(town, measures={"mine": stumble})
    printed = "".join(traceback.format_exception(caught.value))
    assert "in stumble" in printed and "`mine` failed on day 9" in printed


def test_an_evening_cannot_be_used_later_or_elsewhere(town):
    kept, problems = [], []

    def try_it(evening):
        try:
            evening.people()
        except RuntimeError as problem:
            problems.append(problem)

    def keep(evening):
        kept.append(evening)
        thread = threading.Thread(target=try_it, args=[evening])
        thread.start()
        thread.join()

    ringfence.run(town, runs=1, set={"days": 1}, measures={"mine": keep})
    try_it(kept[0])
    assert len(problems) == len(kept) + 1


@pytest.mark.parametrize(
    "measures, problem",
    [
        ({"mien": ring}, "mine"),
        ({"mine": 3}, "not a measure"),
        ({"mine": Counter}, "not a measure"),
        ({"mine": lambda: None}, "just the evening"),
        ({"mine": lambda evening: (yield)}, "never run"),
        ({"mine": lambda evening: evening.quarantine(0, days=-1)}, "`days` cannot be -1"),
        ({"mine": lambda evening: evening.parameter("days")}, "policies.mine.own"),
    ],
)
def test_a_slip_is_named(town, measures, problem):
    with pytest.raises(ringfence.InputError, match=problem):
        ringfence.run(town, measures=measures)


def test_sweeps_and_searches_vary_its_settings(town):
    swept = ringfence.sweep(town, {DAYS: [0, 7]}, measures={"mine": ring_for}).runs
    infected = {key: list(runs.infected) for key, runs in swept.groupby(["policy", DAYS])}
    assert infected["mine", 7] == infected["built-in", 7]
    assert infected["mine", 0] == infected["isolate", 0]
    town["costs"]["infection"] = 1000
    del town["policies"]["built-in"]
    found = ringfence.optimize(town, {DAYS: [0, 7]}, measures={"mine": ring_for})
    assert found.best["policy"] == "mine" and found.best["point"][DAYS] == 7


def test_a_fit_under_it_is_the_fit_under_the_built_in_measure(town):
    town["population"] = {"size": 150, "initial_infectious": 3}
    town["disease"]["r0"] = {"uncertain": "uniform", "min": 1, "max": 4}
    town["observed"] = {"cases": {"series": "confirmed", "counts": [1, 1, 0, 0, 1, 1, 2, 1]}}
    mine, built_in = (
        ringfence.run(town, set={"fit.policy": name}, measures={"mine": ring})
        for name in ("mine", "built-in")
    )
    assert mine.fit["today"] == built_in.fit["today"]
    assert by_policy(mine, "infected") == by_policy(built_in, "infected")


def test_a_stored_fit_notices_a_changed_measure(town):
    town["observed"] = {"cases": {"series": "confirmed", "counts": [3, 2, 1]}}
    town["fit"] = {"policy": "mine"}
    fitted = ringfence.fit(town, measures={"mine": ring})
    assert ringfence.run(town, fit=fitted, measures={"mine": ring}).fit == fitted.fit
    with pytest.raises(ringfence.InputError, match="own_measure"):
        ringfence.run(town, fit=fitted, measures={"mine": Counter()})


def test_a_resumed_study_notices_any_changed_setting(town):
    @dataclasses.dataclass(slots=True)
    class Slotted:
        days: object

        def __call__(self, evening):
            pass

    def of_a_class(days):
        return type("Heir", (type("Base", (Counter,), {"days": days}),), {})()

    def enclosing(days):
        return lambda evening: days

    def label(measure):
        results = ringfence.run(town, runs=1, policy="mine", measures={"mine": measure})
        return results.manifest["scenario"]["policies"]["mine"]["own_measure"]

    makers = [
        lambda days: Slotted(numpy.array([days])),
        lambda days: Slotted(datetime.date(2026, 1, days)),
        lambda days: enclosing(numpy.int64(days)),
        lambda days: enclosing({"days": days}),
        lambda days: enclosing({days}),
        lambda days: enclosing(type("Settings", (), {"days": [days], "__module__": __name__})),
        lambda days: enclosing(Slotted(days)),
        of_a_class,
    ]
    for make in makers:
        assert label(make(3)) == label(make(3)) != label(make(14))


def test_state_or_luck_that_runs_would_share_is_warned_of(town):
    evenings = 0

    def counts_outside(evening):
        nonlocal evenings
        evenings += 1

    def fills_outside(evening):
        cache[evening.day] = 1

    cache, dice = {}, numpy.random.default_rng(1)
    for measure in [
        counts_outside,
        fills_outside,
        lambda evening: dice.uniform(),
        lambda evening, seen=[]: 0,
        lambda evening: random.random(),
    ]:
        with pytest.warns(ringfence.ScenarioWarning, match="may not repeat") as caught:
            ringfence.run(town, runs=1, policy="mine", measures={"mine": measure})
        assert caught[0].filename == __file__


@pytest.mark.filterwarnings("ignore:.*may not repeat")
def test_a_log_or_a_cache_does_not_make_it_another_measure(town):
    log, cache = [], {}

    def remember(evening):
        log.append(evening.day)
        cache[evening.day] = 1

    first, second = (
        ringfence.run(town, runs=1, policy="mine", measures={"mine": remember}) for _ in range(2)
    )
    assert first.manifest == second.manifest and log and cache


def test_a_household_can_be_quarantined_and_a_class_shut(town):
    def act(evening):
        for case in evening.confirmed:
            evening.close("class", case, days=80)
            for member in evening.contacts(case, days=1, layer="home"):
                evening.quarantine(member, days=7)

    town["contacts"] = {
        "home": {"kind": "households", "sizes": [0, 0, 1]},
        "class": {"kind": "fixed-groups", "size": 10, "recall": 0},
    }
    town["policies"]["built-in"] |= {
        "tracing": {"window_days": 1},
        # A long window, since `close` shuts the class even of a case who has been at home.
        "closure": {"days": 80, "window_days": 60, "quarantine": False},
    }
    results = ringfence.run(town, measures={"mine": act})
    for outcome in ["traced", "closed_days", "infected"]:
        runs = by_policy(results, outcome)
        assert runs["mine"] == runs["built-in"] != runs["isolate"]


def test_its_tests_get_the_findings_caveats(town):
    def test_all(evening):
        for person in evening.people():
            evening.test(person)

    town["policies"]["mine"]["tests"] = {"capacity": 500}
    printed = str(ringfence.run(town, runs=2, policy="mine", measures={"mine": test_all}))
    assert "from the day that it is caught" in printed and "tests run out" in printed


def test_processes_give_the_same(town, assert_same):
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        pooled = ringfence.run(town, measures={"mine": ring}, executor=pool)
        with pytest.raises(KeyError, match="no such ward"):
            ringfence.run(town, measures={"mine": stumble}, executor=pool)
        with pytest.raises(ringfence.Error, match="(?s)in stumble_awkwardly.*bed 2 of Oak.*day 1"):
            ringfence.run(town, measures={"mine": stumble_awkwardly}, executor=pool)
    assert_same(pooled, ringfence.run(town, measures={"mine": ring}))


def test_dask_takes_any_function_and_brings_back_its_exception(town, assert_same):
    def local(evening):
        for case in evening.confirmed:
            for contact in evening.contacts(case, days=5, chance=0.5):
                evening.quarantine(contact, days=evening.parameter("days"))

    def fails(evening):
        return 1 / (9 - evening.day)

    def study(measure, **how):
        return ringfence.sweep(town, {DAYS: [3, 7]}, measures={"mine": measure}, **how)

    with Client(n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0") as client:
        assert_same(study(local, executor=client), study(local))
        with pytest.raises(ZeroDivisionError) as caught:
            study(fails, executor=client)
    assert "in fails" in "".join(traceback.format_exception(caught.value))
