"""Writes Python's values as TOML, the language in which the library takes them."""

import datetime
import json
import math
import numbers
import os
import re
import sys
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from ._errors import fault, shown

DEEPEST_NESTING = 16

Keys = tuple[str, ...]
# Given a value's keys and place, gives what stands for a DataFrame or graph there.
Substitute = Callable[[object, Keys, str], object]


def is_instance(value: object, module: str, *names: str) -> bool:
    """Imports nothing: if a module is not loaded, nobody holds one of its objects."""
    loaded = sys.modules.get(module)
    return isinstance(value, tuple(getattr(loaded, name, ()) for name in names))


def plain(value: Any) -> Any:
    """NumPy's and pandas' numbers and arrays, and paths, as Python's own values."""
    if is_instance(value, "numpy", "datetime64", "timedelta64"):
        return value  # As Python's own, these would turn into nanoseconds.
    if is_instance(value, "numpy", "floating"):
        return float(str(value))  # A float32 of 0.1 means 0.1, not 0.10000000149.
    if is_instance(value, "numpy", "generic"):
        return value.item()
    if is_instance(value, "numpy", "ndarray"):
        return list(value) if value.ndim else plain(value[()])
    if is_instance(value, "pandas", "Series", "Index"):
        return list(value.to_numpy())
    return os.fsdecode(value) if isinstance(value, os.PathLike) else value


def quoted(text: str, place: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise fault(f"{shown(text)} is not valid Unicode", place, "rename or retype it") from None
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def number(value: object, place: str) -> str | None:
    """None if the value is not a number."""
    if isinstance(value, bool) or is_instance(value, "numpy", "timedelta64"):
        return None
    if isinstance(value, numbers.Integral):
        if abs(int(value)) >= 2**63:
            raise fault("the number is out of range", place, "use a smaller one")
        return str(int(value))
    if isinstance(value, numbers.Real | Decimal):
        if not math.isfinite(value):
            raise fault(f"{value} is not a value", place, "give a number, or leave the key out")
        return repr(float(value))
    return None


def date(value: Any, place: str) -> str | None:
    """None if the value is not a date."""
    if is_instance(value, "numpy", "datetime64"):
        value = value.astype("datetime64[us]").item()
    if not isinstance(value, datetime.date):
        return None
    day = value.isoformat()
    # pandas' missing time is a datetime too, and is written "NaT".
    if isinstance(value, datetime.datetime) and not re.fullmatch(r".{10}T00:00:00([+-].*)?", day):
        raise fault(f"{value} is not a whole day", place, "give a date, with no time of day")
    return day[:10]


def toml(value: object, place: str, keys: Keys = (), substitute: Substitute | None = None) -> str:
    if len(keys) > DEEPEST_NESTING:
        problem = f"values are nested more than {DEEPEST_NESTING} deep"
        raise fault(problem, place, "check that no dict or list holds itself")
    value = plain(substitute(value, keys, place) if substitute else value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return quoted(value, place)
    if (written := number(value, place) or date(value, place)) is not None:
        return written
    if isinstance(value, Mapping):
        entries = (
            f"{quoted(key, place)} = {toml(item, f'{place}[{key!r}]', (*keys, key), substitute)}"
            for key, item in text_keyed(value, place)
        )
        return f"{{{', '.join(entries)}}}"
    if isinstance(value, list | tuple | range):
        items = (toml(item, f"{place}[{at}]", (*keys, str(at))) for at, item in enumerate(value))
        return f"[{', '.join(items)}]"
    if value is None:
        raise fault("None is not a value", place, "leave the key out; an empty table is {}")
    problem = f"a scenario cannot hold {shown(value)}, of type {type(value).__name__}"
    raise fault(problem, place, "use a number, text, a date, True or False, a list or a dict")


def text_keyed(mapping: object, place: str) -> list[tuple[str, Any]]:
    if not isinstance(mapping, Mapping):
        raise fault(f"{shown(mapping)} is not a dict", place, "give a dict of keys and values")
    for key in mapping:
        if not isinstance(key, str):
            raise fault(f"the key {shown(key)} is not text", place, "put it in quotes")
    return [(str(plain(key)), value) for key, value in mapping.items()]
