"""What was written against a release keeps working. Never edit a release's folder; add one."""

import inspect
import typing
from pathlib import Path

import pandas
import pytest
from pandas.testing import assert_frame_equal

import ringfence

RELEASES = [Path(__file__).parents[2] / "tests/data" / name for name in ("format-1", "version-0.2")]
FOLDERS = sorted(path.parent for one in RELEASES for path in one.glob("kinds/*/manifest.json"))


def names_in(package):
    """Each export, the members of its classes, and the arguments of both, with their places."""
    things = {name: getattr(package, name) for name in package.__all__}
    for owner, kind in list(things.items()):
        if inspect.isclass(kind):
            members = {**dict.fromkeys(getattr(kind, "__annotations__", ())), **vars(kind)}
            things |= {f"{owner}.{name}": one for name, one in members.items() if name[0] != "_"}
    for name, thing in things.items():
        yield name
        if callable(thing) and not inspect.isclass(thing):
            for place, one in enumerate(inspect.signature(thing).parameters.values()):
                if one.kind is one.VAR_KEYWORD:
                    (options,) = typing.get_args(one.annotation)
                    yield from (f"{name}({key}=)" for key in options.__annotations__)
                elif one.name != "self":
                    yield f"{name}({one.name}=)"
                    if one.kind is not one.KEYWORD_ONLY:
                        yield f"{name}({place}: {one.name})"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_every_name_and_argument_is_still_there(release):
    stored = set((release / "python.txt").read_text().splitlines())
    assert len(stored) > 50 and stored - set(names_in(ringfence)) == set()


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)
def test_each_kind_of_folder_opens_whole(folder):
    results = ringfence.load(folder)
    for table in ("summary", "runs", "daily", "groups", "transmissions"):
        for path in folder.glob(f"{table}.*"):
            stored = (pandas.read_csv if path.suffix == ".csv" else pandas.read_parquet)(path)
            ours = getattr(results, table)
            assert ours.shape == stored.shape and list(ours) == list(stored)
            numbers = stored.select_dtypes("number").dropna(axis="columns", how="all")
            # People's ids are text, whatever they look like.
            assert_frame_equal(ours[list(numbers)].astype(float), numbers.astype(float), rtol=1e-12)
    assert results.summary.policy[0] in str(results) and results.finding
    assert (results.best is not None) == folder.name.startswith("search")
