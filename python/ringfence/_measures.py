"""Measures of one's own: checks them, and names each by its code."""

import contextlib
import copy
import dataclasses
import datetime
import dis
import enum
import functools
import hashlib
import inspect
import numbers
import types
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from ._core import Evening
from ._errors import ScenarioWarning, fault, shown
from ._values import text_keyed

Measure = Callable[[Evening], object]

DEEPEST = 12
# From the user's call to the warning.
CALLS_DEEP = 4
PLAIN = str | bytes | numbers.Number | datetime.date | datetime.timedelta | enum.Enum | None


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
        for habit in _habits(own):
            message = f"{place} {habit}, so its results may not repeat"
            warnings.warn(message, ScenarioWarning, stacklevel=CALLS_DEEP)
        digest = hashlib.sha256("\0".join(_parts(own, DEEPEST, set())).encode(errors="replace"))
        label = f"{_name(own)} ({policy}, {digest.hexdigest()[:12]})".strip()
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


def _habits(measure: Any) -> list[str]:
    """Signs, in its own code, of state or luck that runs would share."""
    function: Any = measure.func if isinstance(measure, functools.partial) else measure
    function = function if hasattr(function, "__code__") else function.__call__
    if not hasattr(function, "__code__"):
        return []
    code = function.__code__
    stores_outside = any(
        step.opname == "STORE_GLOBAL"
        or (step.opname == "STORE_DEREF" and step.argval in code.co_freevars)
        for step in dis.get_instructions(code)
    )
    defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    signs = {
        "sets a variable that all runs share, in place of evening.state": stores_outside,
        "has a default that all runs share, in place of evening.state": any(
            isinstance(default, list | dict | set) and not default for default in defaults
        ),
        "seems to use `random`, in place of evening.luck": "random" in _names(code),
    }
    return [habit for habit, is_seen in signs.items() if is_seen]


def _name(measure: object) -> str:
    if isinstance(measure, functools.partial):
        return _name(measure.func)
    name = str(getattr(measure, "__name__", type(measure).__name__))
    return name if name.isidentifier() else ""


def _parts(value: Any, depth: int, seen: set[int]) -> Iterator[str]:
    """What tells this code and its settings from others, the same in any process.

    It lets a resumed study, or a stored fit, notice a change. It does not follow imports.
    """
    if isinstance(value, PLAIN):
        yield repr(value)
    elif isinstance(value, set | frozenset):
        yield from sorted("".join(_parts(item, depth - 1, set(seen))) for item in value)
    elif depth > 0 and id(value) not in seen:
        for part in _contents(value):
            yield from _parts(part, depth - 1, seen | {id(value)})


def _contents(value: Any) -> list[object]:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, dict):
        return [part for item in value.items() for part in item]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_names, *value.co_consts]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, types.FunctionType):
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *_surroundings(value)]
    if isinstance(value, type | types.ModuleType):
        return []
    classes = type(value).__mro__ if callable(value) else ()
    members = [item for kind in classes for item in vars(kind).items() if _is_a_setting(*item)]
    return [_state(value), members]


def _is_a_setting(name: str, member: object) -> bool:
    """Python and its picklers add members of their own to a class, with names like `__doc__`."""
    is_data = isinstance(member, PLAIN | tuple | frozenset) and not name.startswith("__")
    return is_data or isinstance(member, types.FunctionType)


def _state(value: Any) -> object:
    """That which a copy is made from, so arrays and slots count too."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return getattr(value, "__dict__", None)
    if isinstance(reduced, str):
        return reduced
    return [list(part) if isinstance(part, Iterator) else part for part in reduced[1:]]


def _surroundings(function: types.FunctionType) -> list[object]:
    """Its settings and helpers. Lists may be logs if it appends to any, and are then left out."""
    names = _names(function.__code__)
    found = [function.__globals__.get(name) for name in names]
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):
            found.append(cell.cell_contents)
    return [
        one
        for one in found
        if (isinstance(one, PLAIN | tuple | dict | types.SimpleNamespace) and one is not None)
        or dataclasses.is_dataclass(one)
        or hasattr(one, "__array_interface__")
        or (isinstance(one, list) and "append" not in names)
        or (isinstance(one, types.FunctionType) and one.__module__ == function.__module__)
    ]


def _names(code: types.CodeType) -> list[str]:
    inner = [one for one in code.co_consts if isinstance(one, types.CodeType)]
    return [*code.co_names, *(name for one in inner for name in _names(one))]
