"""What can be told of a measure from its code, without running it."""

import contextlib
import datetime
import dis
import enum
import functools
import hashlib
import itertools
import numbers
import types
from collections.abc import Iterator
from typing import Any

DEEPEST = 16
PLAIN = str | bytes | numbers.Number | datetime.date | datetime.timedelta | enum.Enum
COLLECTIONS = (tuple, list, dict, set, frozenset, types.SimpleNamespace)
LOADS = ("LOAD_GLOBAL", "LOAD_DEREF")
LOGGING = ("append", "extend", "add")
CHANGING = ("update", "setdefault", "pop", "clear")


def fingerprint(measure: object) -> str:
    """The same in any process. It lets a resumed study, or a stored fit, notice a change."""
    parts = "\0".join(_parts(measure, DEEPEST, set()))
    return hashlib.sha256(parts.encode(errors="replace")).hexdigest()[:12]


def habits(measure: Any) -> list[str]:
    """Signs, in its own code, of state or luck that runs would share."""
    function: Any = measure.func if isinstance(measure, functools.partial) else measure
    function = function if hasattr(function, "__code__") else function.__call__
    if not hasattr(function, "__code__"):
        return []
    outside, (changed, _) = _outside(function), _written(function.__code__)
    defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    signs = {
        "changes a variable that all runs share, in place of evening.state": bool(
            changed & outside.keys()
        ),
        "has a default that all runs share, in place of evening.state": any(
            isinstance(default, list | dict | set) and not default for default in defaults
        ),
        "seems to use `random`, in place of evening.luck": "random" in _names(function.__code__)
        or any("random" in type(one).__module__.split(".") for one in outside.values()),
    }
    return [habit for habit, is_seen in signs.items() if is_seen]


def _parts(value: Any, depth: int, seen: set[int]) -> Iterator[str]:
    if isinstance(value, PLAIN | None):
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
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, types.FunctionType):
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *_settings(value)]
    if isinstance(value, type | types.ModuleType):
        return []
    return [_state(value), _members(type(value)) if callable(value) else []]


def _members(kind: type) -> list[object]:
    """Python and its picklers add data of their own to a class, with names like `__doc__`."""
    return [
        (name, member)
        for parent in kind.__mro__
        for name, member in vars(parent).items()
        if isinstance(member, types.FunctionType | staticmethod | classmethod | property)
        or (_is_data(member) and not name.startswith("__"))
    ]


def _is_data(value: object) -> bool:
    return isinstance(value, (PLAIN, COLLECTIONS)) or hasattr(value, "__array_interface__")


def _state(value: Any) -> object:
    """That which a copy is made from, so arrays and slots count too."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return getattr(value, "__dict__", None)
    if isinstance(reduced, str):
        return reduced
    return [list(part) if isinstance(part, Iterator) else part for part in reduced[1:]]


def _settings(function: types.FunctionType) -> Iterator[object]:
    """The data that it only reads, and the helpers and classes of its own module."""
    changed, logs = _written(function.__code__)
    for name, value in _outside(function).items():
        is_own = getattr(value, "__module__", None) == function.__module__
        if name in changed | logs or not (is_own or _is_data(value)):
            continue
        yield value
        if is_own and not isinstance(value, types.FunctionType):
            yield _members(value if isinstance(value, type) else type(value))


def _outside(function: types.FunctionType) -> dict[str, Any]:
    """The globals and enclosing variables that it names."""
    code, known = function.__code__, function.__globals__
    steps = (step for one in _codes(code) for step in dis.get_instructions(one))
    names = (step.argval for step in steps if step.opname.endswith("_GLOBAL"))
    found = {name: known[name] for name in names if name in known}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):
            found[name] = cell.cell_contents
    return found


def _written(code: types.CodeType) -> tuple[set[str], set[str]]:
    """The variables that it changes, and those that it only adds to, as to a log."""
    changed, logs = set(), set()
    for one in _codes(code):
        steps = list(dis.get_instructions(one))
        stores = {_start(step) for step in steps if step.opname in ("STORE_SUBSCR", "STORE_ATTR")}
        for step, after in itertools.pairwise(steps):
            method = after.argval if after.opname in ("LOAD_ATTR", "LOAD_METHOD") else None
            if step.opname in ("STORE_GLOBAL", "STORE_DEREF") or (
                step.opname in LOADS and (_start(step) in stores or method in CHANGING)
            ):
                changed.add(step.argval)
            elif step.opname in LOADS and method in LOGGING:
                logs.add(step.argval)
    return changed, logs


def _start(step: dis.Instruction) -> object:
    """Where its expression starts in the source, which `a[b] = c` shares with its `a`."""
    return step.positions and (step.positions.lineno, step.positions.col_offset)


def _codes(code: types.CodeType) -> list[types.CodeType]:
    inner = [one for one in code.co_consts if isinstance(one, types.CodeType)]
    return [code, *(deeper for one in inner for deeper in _codes(one))]


def _names(code: types.CodeType) -> list[str]:
    return [name for one in _codes(code) for name in one.co_names]
