"""Puts DataFrames and graphs where a scenario expects files."""

import math
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._errors import fault
from ._frames import write_frame
from ._graphs import write_graph
from ._values import Keys, is_instance, plain

ONLY_LAYER = "network"


def _is_frame(value: object) -> bool:
    return is_instance(value, "pandas", "DataFrame")


def _is_data(value: object) -> bool:
    return _is_frame(value) or is_instance(value, "networkx", "Graph")


def is_pandas(value: object) -> bool:
    return _is_frame(value) or is_instance(value, "pandas", "Series")


def _of_counts(data: Any) -> Any:
    """A Series becomes a frame, and an index of dates a column."""
    frame = data if _is_frame(data) else data.to_frame(data.name or "counts")
    if frame.index.names == [None] and frame.index.dtype.kind not in "iu":
        frame = frame.rename_axis("date")
    return frame.rename(columns=str)


def _with_gaps(counts: object) -> object:
    given = plain(counts)
    if not isinstance(given, list | tuple):
        return counts
    is_gap = (count is None or (isinstance(count, float) and math.isnan(count)) for count in given)
    return ["" if gap else count for gap, count in zip(is_gap, given, strict=True)]


class Tables:
    """The temporary files of one study."""

    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._names: dict[Keys, str] = {}

    def substitute(self, value: Any, keys: Keys, place: str) -> object:
        if len(keys) == 2 and keys[0] == "contacts":
            layer = {"path": value} if _is_data(value) else value
            if isinstance(layer, Mapping) and _is_data(layer.get("path")):
                name, has_headings = self._write(layer["path"], keys, place)
                takes_header = has_headings is not None and layer.get("kind", "file") == "file"
                header = {"header": has_headings} if takes_header else {}
                return {"kind": "file", **header, **layer, "path": name}
        if len(keys) == 3 and keys[0] == "observed":
            if keys[2] == "counts":
                return _with_gaps(value)
            if keys[2] == "path" and is_pandas(value):
                return self._write(_of_counts(value), keys[:2], place)[0]
        if not _is_data(value):
            return value
        if keys == ("contacts",):
            return {ONLY_LAYER: self.substitute(value, ("contacts", ONLY_LAYER), place)}
        if len(keys) == 3 and (keys[0], keys[2]) == ("contacts", "path"):
            return self._write(value, keys[:2], place)[0]
        if keys == ("population", "people") and _is_frame(value):
            return self._write(value, keys, place)[0]
        remedy = (
            "give it as a layer of `contacts`; "
            "a DataFrame may also be population.people or observed.NAME.path"
        )
        raise fault(f"a {type(value).__name__} cannot go here", place, remedy)

    def _write(self, data: Any, keys: Keys, place: str) -> tuple[str, bool | None]:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="ringfence-")
        stem = re.sub(r"[^A-Za-z0-9_-]+", "-", "-".join(keys))[:80]
        ending = "csv" if _is_frame(data) else "graphml"
        # A later table for the same key replaces the earlier, file and all.
        self._names.pop(keys, None)
        name = f"{stem}.{ending}"
        while name.lower() in map(str.lower, self._names.values()):
            name = f"_{name}"
        self._names[keys] = name
        path = Path(self._folder.name, name)
        if _is_frame(data):
            return name, write_frame(data, path, place)
        write_graph(data, path, place)
        return name, None

    def described(self) -> dict[str, object] | None:
        names = list(self._names.values())
        return {"folder": self._folder.name, "names": names} if self._folder else None

    def without_folder(self, message: str) -> str:
        return message.replace(self._folder.name + os.sep, "") if self._folder else message

    def delete(self) -> None:
        if self._folder:
            self._folder.cleanup()
