"""Measures of one's own: checks them, and names each."""

import contextlib
import copy
import dataclasses
import functools
import inspect
import warnings
from collections.abc import Callable
from typing import Any

from . import _code
from ._core import Evening
from ._errors import ScenarioWarning, fault, shown
from ._values import text_keyed

Measure = Callable[[Evening], object]

# From the user's call to the warning.
CALLS_DEEP = 4


@dataclasses.dataclass
class Measures:
    """Each one's policy, label and function. Dask would take a bare tuple for a task."""

    entries: list[tuple[str, str, Measure]] = dataclasses.field(default_factory=list)


def checked(given: object) -> Measures:
    measures = Measures()
    for policy, measure in [] if given is None else text_keyed(given, "measures="):
        place = f"measures[{policy!r}]"
        _check_call(measure, place)
        try:
            own = copy.deepcopy(measure)
        except Exception as cause:
            remedy = "each run needs a copy: keep files, locks and the like outside it"
            raise fault(f"{shown(measure)} cannot be copied ({cause})", place, remedy) from cause
        for habit in _code.habits(own):
            message = f"{place} {habit}, so its results may not repeat"
            warnings.warn(message, ScenarioWarning, stacklevel=CALLS_DEEP)
        label = f"{_name(own)} ({policy}, {_code.fingerprint(own)})".strip()
        measures.entries.append((policy, label, own))
    return measures


def _check_call(measure: Any, place: str) -> None:
    remedy = "give a function that takes the evening, or an object with __call__"
    if isinstance(measure, type) or not callable(measure):
        raise fault(f"{shown(measure)} is not a measure", place, remedy)
    waits = (inspect.isgeneratorfunction, inspect.iscoroutinefunction, inspect.isasyncgenfunction)
    if any(test(code) for test in waits for code in (measure, measure.__call__)):
        raise fault(f"{shown(measure)} would never run", place, "remove `async` or `yield`")
    try:
        # Some built-in callables have no signature.
        with contextlib.suppress(ValueError):
            inspect.signature(measure).bind(None)
    except TypeError as cause:
        raise fault(f"{shown(measure)} cannot take just the evening", place, remedy) from cause


def _name(measure: object) -> str:
    if isinstance(measure, functools.partial):
        return _name(measure.func)
    name = str(getattr(measure, "__name__", type(measure).__name__))
    return name if name.isidentifier() else ""
