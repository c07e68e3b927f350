"""Turns keyword arguments into the library's request."""

import numbers
import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Protocol, TypedDict

from ._errors import fault, shown, suggest
from ._measures import Measure
from ._tables import Tables, is_pandas
from ._values import number, plain, quoted, text_keyed, toml

MOST_THREADS = 1024
MOST_SLOTS = 1_000_000

FilePath = str | os.PathLike[str]
Scenario = FilePath | Mapping[str, Any]


class Executor(Protocol):
    """A `dask.distributed.Client`, or any `concurrent.futures.Executor`."""

    @property
    def submit(self) -> Callable[..., Any]: ...


class FitOptions(TypedDict, total=False):
    runs: int | Literal["auto"] | None
    seed: int | None
    engine: str | Sequence[str] | None
    policy: str | Sequence[str] | None
    set: Mapping[str, Any] | None
    contacts: Any
    measures: Mapping[str, Measure] | None
    fit: Any
    daily: bool
    threads: int | None
    executor: Executor | None
    slots: int | None
    out: FilePath | None
    resume: bool
    force: bool
    parquet: bool
    progress: Callable[[int, int], object] | None


class Options(FitOptions, total=False):
    counts: Any


def flag(value: object, name: str) -> bool:
    if not isinstance(given := plain(value), bool):
        raise fault(f"{shown(value)} is not True or False", f"{name}=", "give one of those")
    return given


def count(value: Any, name: str, most: int) -> int | None:
    if value is None:
        return None
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Integral)
        or not 0 < int(value) <= most
    ):
        raise fault(
            f"{name} cannot be {shown(value)}", f"{name}=", f"give a count from 1 to {most}"
        )
    return int(value)


def path(value: object, name: str) -> str:
    given = plain(value)
    if not isinstance(given, str) or not given:
        raise fault(f"{shown(value)} is not a path", name, "give text or a pathlib.Path")
    quoted(given, name)
    return os.path.expanduser(given)


def texts(value: object, name: str) -> list[str]:
    given = plain(value)
    items = [plain(item) for item in given] if isinstance(given, list | tuple) else [given]
    if not all(isinstance(item, str) for item in items):
        raise fault(f"{shown(value)} is not text", f"{name}=", "give a string, or a list of them")
    return items


def _choice(value: object, place: str) -> str:
    """As it would be typed after --vary, so that both describe a study alike."""
    is_share = isinstance(value, str) and re.fullmatch(r"[0-9.]+%", value)
    return str(value) if is_share else toml(value, place)


def variations(vary: object, pairs_are_ranges: bool) -> list[str]:
    written = []
    for key, given in text_keyed(vary, "vary="):
        place, values = f"vary[{key!r}]", plain(given)
        if isinstance(values, str):
            written.append(f"{key}={values}")
        elif pairs_are_ranges and isinstance(values, tuple):
            ends = [plain(end) for end in values]
            if len(ends) != 2 or not all(
                isinstance(end, str) or number(end, place) for end in ends
            ):
                remedy = "write (LOW, HIGH), or a list for a choice among values"
                raise fault(f"{shown(given)} is not a range", place, remedy)
            written.append(f"{key}={':'.join(_choice(end, place) for end in ends)}")
        elif isinstance(values, list | tuple | range) and len(values) > 0:
            written.append(f"{key}={','.join(_choice(value, place) for value in values)}")
        else:
            remedy = 'give a list of values, or text such as "1:3:5"'
            raise fault(f"{shown(given)} gives no values in order", place, remedy)
    return written


def _changes(scenario: object, options: Options, tables: Tables) -> list[tuple[str, str, str]]:
    """Each one's place for messages, its key, and its value."""
    changes = []

    def change(place: str, key: str, value: object) -> None:
        parts = re.findall(r'"[^"]*"|[^."]+', key.strip())
        keys = tuple(part.strip('"') for part in parts)
        quoted(key, place)
        changes.append((place, key, toml(value, place, keys, tables.substitute)))

    if isinstance(scenario, Mapping):
        for key, value in text_keyed(scenario, "scenario"):
            change(f"scenario[{key!r}]", f'"{key}"', value)
    if options.get("contacts") is not None:
        change("contacts=", "contacts", options["contacts"])
    if (counts := options.get("counts")) is not None:
        named = text_keyed(counts, "counts=") if isinstance(counts, Mapping) else [("*", counts)]
        for name, given in named:
            table = "observed.*" if name == "*" else f'observed."{name}"'
            if isinstance(given, Mapping):
                change(f"counts[{name!r}]", table, given)
            else:
                change("counts=", f"{table}.{'path' if is_pandas(given) else 'counts'}", given)
    if options.get("set") is not None:
        for key, value in text_keyed(options["set"], "set="):
            change(f"set[{key!r}]", key, value)
    if options.get("engine") is not None:
        change("engine=", "engine", ",".join(texts(options["engine"], "engine")))
    for key in ("runs", "seed"):
        if options.get(key) is not None:
            change(f"{key}=", key, options.get(key))
    return changes


def request(verb: str, scenario: object, options: Options, tables: Tables) -> dict[str, object]:
    for name in options:
        if name not in Options.__annotations__:
            remedy = suggest(name, Options.__annotations__)
            raise TypeError(f"{verb}() has no option `{name}`; {remedy}")
    if not isinstance(scenario, Mapping | str | os.PathLike):
        raise fault(f"{shown(scenario)} is not a scenario", "scenario", "give a path or a dict")
    out, policy = options.get("out"), options.get("policy")
    flags = {name: flag(options.get(name, False), name) for name in ("resume", "force", "parquet")}
    for name in flags:
        if flags[name] and out is None:
            raise fault(f"`{name}` needs a folder", f"{name}=True", "add out=FOLDER")
    policies = [] if policy is None else texts(policy, "policy")
    if policy is not None and not policies:
        raise fault("no policy is named", "policy=", "name one, or leave it out to run them all")
    return {
        "verb": verb,
        "file": None if isinstance(scenario, Mapping) else path(scenario, "scenario"),
        "changes": _changes(scenario, options, tables),
        "tables": tables.described(),
        "policies": policies,
        "daily": flag(options.get("daily", True), "daily"),
        "out": None if out is None else path(out, "out="),
        **flags,
    }
