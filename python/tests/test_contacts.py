"""DataFrames and graphs in place of files."""

import json
import tempfile
from pathlib import Path

import networkx
import numpy
import pandas
import pytest
from pandas.testing import assert_frame_equal

import ringfence

FOUR = {"source": ["a", "b", "c", "d"], "target": ["b", "c", "d", "a"]}


@pytest.fixture
def run(town):
    town["population"] = {"initial_infectious": 1}
    town["disease"] = {"transmission": 0.2, "latent_days": 1, "infectious_days": 4}
    town["policies"] = {"none": {}}
    return lambda contacts, **options: ringfence.run(town, contacts=contacts, **options)


def from_file(path, **keys):
    return {"network": {"kind": "file", "path": path, **keys}}


def test_every_form_of_a_network_gives_the_runs_of_its_file(run):
    graph = networkx.les_miserables_graph()
    edges = networkx.to_pandas_edgelist(graph)
    edges.to_csv("edges.csv", index=False)
    expected = run(from_file("edges.csv")).runs
    assert expected.infected.max() > 5
    for contacts in (
        graph,
        edges,
        edges.sample(frac=1, random_state=1),
        edges.set_index(["source", "target"]),
        edges.astype({"source": "category", "target": object, "weight": "float32"}),
        networkx.to_pandas_adjacency(graph),
        {"network": graph},
        {"network": {"path": edges.set_axis([0, 1, 2], axis=1), "columns": "a,b,weight"}},
    ):
        assert_frame_equal(run(contacts).runs, expected)
    assert not run({"network": {"path": graph, "weighted": False}}).runs.equals(expected)


def test_timed_contacts_keep_their_times_and_whole_ids(run):
    random = numpy.random.default_rng(1)
    times = pandas.Timestamp("2024-03-01") + pandas.to_timedelta(range(300), unit="h")
    frame = pandas.DataFrame({"time": times, "a": random.integers(0, 20, 300)})
    frame["b"] = (frame.a + random.integers(1, 20, 300)) % 20
    frame.to_csv("timed.csv", index=False)
    expected, before = run(from_file("timed.csv")).runs, frame.astype({"a": float})
    for contacts in (
        frame.set_index("time"),
        frame.assign(time=times.tz_localize("UTC")),
        frame.astype({"a": float}).astype({"a": object}),
        floats := before.copy(),
    ):
        assert_frame_equal(run(contacts).runs, expected)
    assert_frame_equal(floats, before)


def test_people_without_contacts_count_and_ids_stay_as_they_are(run):
    graph = networkx.complete_graph(["<a&b>", "=007", -1, (0, 1)])
    graph.add_node("alone")
    results = run(graph, runs=40, transmissions=True)
    assert results.manifest["population"] == 5
    assert set(results.transmissions.person) == {"<a&b>", "=007", "-1", "(0, 1)", "alone"}
    people = pandas.DataFrame({"id": ["a", "b", "c", "d", "van der Berg"]})
    listed = run(
        pandas.DataFrame(FOUR), set={"population.people": people}, transmissions=True, runs=40
    )
    assert set(listed.transmissions.person) == set(people.id)


def test_tables_mix_with_a_scenarios_own_files_and_leave_nothing_behind(
    town, tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", tempfile.mkdtemp(dir=tmp_path))
    Path("study").mkdir()
    pandas.DataFrame(FOUR).to_csv("study/home.csv", index=False)
    town |= {"population": {"initial_infectious": 1}, "contacts": from_file("home.csv")}
    Path("study/town.json").write_text(json.dumps(town))
    work = {"contacts.work": networkx.complete_graph(list("abcdefg"))}
    results = ringfence.optimize("study/town.json", set=work, out="out")
    assert results.manifest["population"] == 7 and len(results.manifest["inputs"]) == 2
    assert '"contacts-work.graphml"' in Path("out/best.toml").read_text()
    assert list(Path(tempfile.tempdir).iterdir()) == []


def test_a_frame_may_be_a_matrix_of_rates_between_groups(town):
    town["groups"] = {"young": {"size": "30%"}, "old": {}}
    rates = [[9, 7], [3, 4]]

    def run(**keys):
        return ringfence.run(town, contacts={"all": {"kind": "matrix", **keys}}).groups

    labelled = pandas.DataFrame(rates, index=["young", "old"], columns=["young", "old"])
    for frame in (labelled, pandas.DataFrame(rates)):
        assert_frame_equal(run(path=frame), run(rates=numpy.array(rates)))


def weighted(*weights):
    return networkx.Graph([(n, n + 1, {"weight": w} if w else {}) for n, w in enumerate(weights)])


@pytest.mark.parametrize(
    ("contacts", "message"),
    [
        (pandas.DataFrame(columns=["a", "b"]), "is empty"),
        (pandas.DataFrame([[1, 2]], columns=["a", "a"]), "two columns named 'a'"),
        (pandas.DataFrame({("x", "a"): [1], ("x", "b"): [2]}), "several rows of headings"),
        (pandas.DataFrame(FOUR, index=pandas.date_range("2024", periods=4)), "has no name"),
        (pandas.DataFrame({"x": ["p", "q"], "y": ["q", "r"]}), "at: contacts-network.csv:1"),
        (pandas.DataFrame({"a": ["p\0q"], "b": ["r"]}), r"zero byte\n.*\['a'\], row 0"),
        (pandas.DataFrame({"a": ["p", "# 2"], "b": ["r", "p"]}), "would be a comment"),
        (pandas.DataFrame({"a": ["p"], "b": [["q", "r"]]}), "not a single value"),
        (pandas.DataFrame(FOUR).assign(duration=pandas.Timedelta("1h")), "lengths of time"),
        (pandas.DataFrame(FOUR).assign(weight=[1, 2, None, 1]), "is not a number"),
        (pandas.DataFrame(FOUR).assign(weight=[1, 2, numpy.inf, 1]), "`inf` in column 3"),
        (networkx.DiGraph([(1, 2)]), "to_undirected"),
        (networkx.MultiGraph([(1, 2)]), "multigraph"),
        (networkx.empty_graph(3), "no edges"),
        (networkx.Graph([(1, "1")]), "both have the id `1`"),
        (networkx.Graph([(object(), 1)]), "no name that can be an id"),
        (weighted(1, None), "has no weight, and others have\n.*edge 1 to 2"),
        (weighted(1, "heavy"), "'heavy' is not a weight"),
        (weighted(1, -2), "-2 is not a weight"),
        (weighted(1, numpy.nan), "nan is not a value"),
        ({"home": {"kind": "households", "sizes": pandas.DataFrame(FOUR)}}, "cannot go here"),
    ],
)
def test_odd_tables_and_graphs_are_refused(run, contacts, message):
    with pytest.raises(ringfence.InputError, match=message):
        run(contacts)
