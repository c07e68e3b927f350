"""Tables, display, saving and loading."""

import html
import json
import pickle
import shutil
from pathlib import Path

import pandas
import pytest
from pandas.testing import assert_frame_equal

import ringfence

TABLES = ("summary", "runs", "daily", "groups", "transmissions")
ODD_NAMES = ["=1+1", "NA", "007", "-x", "<script>", 'é,"q"']
FORMAT_1 = Path(__file__).parent / "format-1"


def test_the_tables_agree_with_each_other(town):
    results = ringfence.run(town)
    means = results.runs.groupby("policy").infected.mean()
    summary = results.summary.query("outcome == 'infected'").set_index("policy")
    daily = results.daily.query("series == 'total_infected' and day == 80").set_index("policy")
    assert len(results.runs) == 24 and means["trace"] < means["none"]
    assert dict(summary["mean"]) == pytest.approx(dict(means)) == dict(daily["mean"])
    assert summary.versus_baseline_mean["trace"] == pytest.approx(means["trace"] - means["none"])
    with pytest.raises(ringfence.Error, match="daily=False"):
        _ = ringfence.run(town, daily=False).daily


def test_the_finding_is_the_commands(town, town_file, command):
    finding = ringfence.run(town).finding
    assert finding == json.loads(command("run", town_file, "--json").stdout)["finding"]
    assert finding["headline"] in command("run", town_file).stdout


@pytest.mark.parametrize("parquet", [False, True])
def test_saved_loaded_and_pickled_results_are_whole(school, parquet, assert_same):
    school["policies"] = dict.fromkeys(ODD_NAMES, {})
    results = ringfence.run(school, runs=3, transmissions=True)
    assert list(results.runs.policy.unique()) == ODD_NAMES
    assert set(results.groups.group) == {"00", "01", "02"}
    results.save("first", parquet=parquet)
    assert "\n'=1+1," in Path("first/summary.csv").read_text(encoding="utf-8")
    loaded = ringfence.load("first")
    assert_same(loaded, "first")
    with pytest.raises(ringfence.InputError, match="already exists"):
        loaded.save("first")
    shutil.rmtree("first")
    for copy in (loaded, pickle.loads(pickle.dumps(results)), pickle.loads(pickle.dumps(loaded))):
        for table in TABLES:
            assert_frame_equal(getattr(copy, table), getattr(results, table), check_exact=True)
        assert (copy.manifest, copy._repr_html_()) == (results.manifest, results._repr_html_())


def test_another_parquet_reader_finds_the_same_values_with_their_types(school):
    school["policies"]["=1+1"] = {}
    vary = {"disease.r0": [1.5, 2], "days": [3000, 3001], "title": ["=a", "b"]}
    for results, tables in [
        (
            ringfence.sweep(school, vary, runs=2, policy="=1+1", out="out", parquet=True),
            TABLES[1:3],
        ),
        (ringfence.run(school, transmissions=True, out="log", parquet=True), ["transmissions"]),
    ]:
        for table in tables:
            folder = "log" if table == "transmissions" else "out"
            theirs, ours = pandas.read_parquet(f"{folder}/{table}.parquet"), getattr(results, table)
            assert_frame_equal(theirs, ours, check_dtype=False, check_exact=True)
    daily = pandas.read_parquet("out/daily.parquet")
    assert len(daily) > 200_000  # Several row groups.
    assert [daily[name].dtype.kind for name in ("disease.r0", "days", "day", "q05")] == list("fiif")


def test_a_notebook_shows_the_report_in_a_sandbox(town):
    town["title"] = '"><script>alert(1)</script>'
    results = ringfence.run(town, out="out")
    opening, report, closing = results._repr_html_().partition(" srcdoc=")
    assert opening.endswith(" sandbox") and "<script" not in closing
    assert html.unescape(closing.split('"')[1]) == Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize("file", ["summary.csv", "runs.csv", "daily.csv", "manifest.json"])
def test_a_file_that_is_cut_short_is_refused(town, file):
    ringfence.run(town, out="out")
    path = Path("out", file)
    path.write_bytes(path.read_bytes()[:-7])
    with pytest.raises(ringfence.InputError, match=f"(?s)damaged.*{file}"):
        ringfence.load("out")


def test_a_shard_or_a_stray_folder_is_not_loaded(town_file, command):
    command("run", town_file, "--shard", "1/2", "--out", "shard")
    for folder, message in [("shard", "ringfence merge"), (".", "name a folder that --out wrote")]:
        with pytest.raises(ringfence.InputError, match=message):
            ringfence.load(folder)


def test_a_folder_in_the_first_format_opens_whole(command, assert_same):
    """Never write this folder anew: it stands for those that users have kept."""
    results = ringfence.load(FORMAT_1)
    for table in ("summary", "runs", "daily"):
        stored = pandas.read_csv(FORMAT_1 / f"{table}.csv")
        assert_frame_equal(getattr(results, table), stored, rtol=1e-12)
    assert "screen" in str(results)
    assert_same(results, FORMAT_1)
    assert command("reprice", FORMAT_1, "--set", "costs.test=3", "--out", "again").returncode == 0
