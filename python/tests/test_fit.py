import json
from concurrent.futures import ProcessPoolExecutor

import pandas
import pytest
from distributed import Client

import ringfence

CASES = [1, 0, 2, 3, 5]


@pytest.fixture
def home(town):
    town["population"] = {"size": 80, "initial_infectious": 2}
    town["disease"] |= {"r0": {"uncertain": "uniform", "min": 1, "max": 6}, "latent_days": 0}
    town["observed"] = {"cases": {"series": "new_infections", "noise": "poisson"}}
    return town


def test_a_frame_a_series_and_a_list_give_the_command_lines_fit(home, command, tmp_path):
    dates = pandas.date_range("2026-03-02", periods=len(CASES))
    forms = [
        pandas.DataFrame({"date": dates, "cases": CASES}),
        pandas.Series(CASES, index=dates),
        {"cases": [*CASES, float("nan")]},
    ]
    fits = [ringfence.fit(home, counts).fit for counts in forms]
    home["observed"]["cases"]["counts"] = CASES
    (tmp_path / "home.json").write_text(json.dumps(home))
    expected = json.loads(command("fit", "home.json", "--json").stdout)["fit"]
    assert fits == [expected] * 3 and expected["today"]["day"] == 5 and expected["reliable"]


def test_a_fit_is_reused_from_results_or_a_folder(home):
    fitted = ringfence.fit(home, CASES, out="fitted")
    assert ringfence.load("fitted").fit == fitted.fit
    for stored in (fitted, "fitted"):
        seen = []
        again = ringfence.run(
            home, counts=CASES, fit=stored, progress=lambda *n, s=seen: s.append(n)
        )
        assert again.runs.equals(fitted.runs) and seen[-1] == (24, 24)
    with pytest.raises(ringfence.InputError, match="another model or other counts"):
        ringfence.run(home, counts=[1, 2], fit=fitted)
    with pytest.raises(ringfence.InputError, match="hold no fit"):
        ringfence.run(home, counts=CASES, fit=ringfence.run(home, set={"observed": {}}))


def test_workers_give_the_same_bytes(home, assert_same):
    counts = pandas.DataFrame({"day": range(1, 6), "cases": CASES})
    here = ringfence.fit(home, counts)
    with ProcessPoolExecutor(2) as pool:
        assert_same(ringfence.fit(home, counts, executor=pool), here)
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        assert_same(ringfence.fit(home, counts, executor=client), here)
