"""The closed-form testing need."""

import dataclasses
import json
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

from . import _core, _request
from ._errors import fault, shown, suggest
from ._request import FilePath
from ._values import number, plain, text_keyed

Figure = float | str
# Where a figure is not known: (low, high).
Range = Figure | tuple[Figure, Figure]


class Setting(TypedDict, total=False):
    disease: str
    r0: Range
    contacts: Range
    transmission: Range
    growth_rate: Range
    doubling_days: Range
    masks: Range
    immune: Range
    infectious_days: Range
    traced: Range
    sensitivity: Range
    testing: Figure
    people: int
    test_price: float
    tracing_price: float
    distancing_price: float
    most_traced: Figure
    most_distancing: Figure


@dataclasses.dataclass(frozen=True, repr=False, kw_only=True)
class Plan:
    """The answer of `ringfence plan`, at the worst case of any ranges. Shares are a day's."""

    min_testing: float | None
    """None if testing everyone daily is not enough."""
    testing_is_enough: bool
    r0: float
    infectious_days: float
    traced: float
    sensitivity: float
    testing: float
    effective_r: float
    extra_testing: float | None
    tests_per_week: float | None
    cost_per_week: float | None
    best_case_min_testing: float | None
    cheapest: dict[str, float] | None
    assumptions: list[str]
    immune: float
    headline: str
    wrong_tool: str | None
    """Why to use something else, if testing is the wrong tool."""
    check: dict[str, Any] | None
    """The plan on individuals, with `passed` and `verdict`; None without `people`."""
    warnings: list[str]
    scenario: dict[str, Any]
    """A scenario for `run` that checks the plan."""
    report: str
    """A page of HTML."""
    _words: str

    def __repr__(self) -> str:
        return self._words


def plan(setting: FilePath | Mapping[str, Any] | None = None, **options: Unpack[Setting]) -> Plan:
    """Works out how much testing keeps an outbreak from growing.

    The options are the flags of `ringfence plan`, as in
    `plan(r0=4.5, infectious_days=14, traced=0.5)`. `setting` may hold them too, as a dict or a
    TOML or JSON file; the options then override it.
    """
    given = _read(setting) if isinstance(setting, str | os.PathLike) else setting
    flags = []
    for name, value in (
        dict(text_keyed({} if given is None else given, "setting")) | options
    ).items():
        if name not in Setting.__annotations__:
            raise fault(f"unknown key `{name}`", f"{name}=", suggest(name, Setting.__annotations__))
        if value is not None:
            flags.append(f"--{name.replace('_', '-')}={_written(value, f'{name}=')}")
    answer, words, scenario, report = _core.plan(flags)
    fields = {field.name for field in dataclasses.fields(Plan)}
    figures = {name: value for name, value in json.loads(answer).items() if name in fields}
    return Plan(**figures, scenario=tomllib.loads(scenario), report=report, _words=words)


def _written(value: object, place: str) -> str:
    given = plain(value)
    ends = given if isinstance(given, list | tuple) and len(given) == 2 else [given]
    written = [end if isinstance(end, str) else number(end, place) for end in map(plain, ends)]
    if None in written:
        raise fault(f"{shown(value)} is not a figure", place, "give a number, or (LOW, HIGH)")
    return ":".join(map(str, written))


def _read(file: FilePath) -> Any:
    path = _request.path(file, "setting")
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
        return json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (OSError, ValueError) as cause:
        remedy = "give a TOML or JSON file in UTF-8, with keys such as r0 = 4.5"
        raise fault(f"cannot read the setting: {cause}", path, remedy) from None
