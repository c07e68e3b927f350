"""Writes a DataFrame as the CSV file that it stands for. The library's reader does the rest."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import fault, shown
from ._values import is_instance

if TYPE_CHECKING:
    import pandas

# The reader would take these for a file that is not text, and for a comment.
ZERO = r"\x00"
COMMENT = r"^\s*[#%](?:$|[ #%])"


def write_frame(frame: pandas.DataFrame, path: Path, place: str) -> bool | None:
    """Returns whether the file has a row of headings, or None if it is a matrix."""
    if frame.empty:
        raise fault("the DataFrame is empty", place, "give it at least one row")
    if frame.columns.nlevels > 1:
        raise fault("the DataFrame has several rows of headings", place, "flatten its columns")
    if frame.columns.has_duplicates:
        name = frame.columns[frame.columns.duplicated()][0]
        raise fault(f"the DataFrame has two columns named {shown(name)}", place, "rename one")
    is_matrix = _is_matrix(frame)
    table = frame.rename_axis(None).reset_index(names="") if is_matrix else _indexed(frame, place)
    has_headings = is_matrix or any(isinstance(name, str) for name in table.columns)
    table = table.copy(deep=False)
    for position, name in enumerate(table.columns):
        cells = _cells(table[name], f"{place}[{name!r}]", is_first=position == 0)
        table[name] = cells
    table.to_csv(
        path, index=False, header=has_headings, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
    )
    return None if is_matrix else has_headings


def _is_matrix(frame: pandas.DataFrame) -> bool:
    if frame.index.nlevels > 1 or list(frame.index[: frame.shape[1] + 1]) != list(frame.columns):
        return False
    # Unlabelled, a short edge list can be square by chance, so the reader decides.
    return not frame.columns.equals(frame.reset_index(drop=True).index)


def _indexed(frame: pandas.DataFrame, place: str) -> pandas.DataFrame:
    """A named index is data. One of plain row numbers is not."""
    names = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if names:
        return frame.reset_index(names)
    if any(name is None for name in frame.index.names) and frame.index.dtype.kind not in "iu":
        problem = f"the DataFrame's index, which starts with {shown(frame.index[0])}, has no name"
        remedy = 'name it, as with .rename_axis("time"), or drop it with .reset_index(drop=True)'
        raise fault(problem, place, remedy)
    return frame


def _cells(column: pandas.Series[Any], place: str, is_first: bool) -> pandas.Series[Any]:
    if column.dtype.name == "category":
        column = column.astype(object).infer_objects()
    kind = column.dtype.kind
    if kind == "m":
        remedy = 'give minutes in a column named "minutes": .dt.total_seconds() / 60'
        raise fault("the column holds lengths of time, with no unit to write", place, remedy)
    if kind == "b":
        return column.astype("Int64")
    if kind == "f":
        given = column.dropna()
        # One missing id turns a column into floats, and person 7.0 would not be person 7.
        is_whole = ((given.abs() < 2**53) & (given == given.round())).all()
        return column.astype("Int64") if is_whole else column
    if kind in "iuM":
        return column
    if column.dtype == object:
        column = column.astype(object).map(lambda cell: _cell(cell, place), na_action="ignore")
    texts = column.dropna().astype(str)
    for pattern, problem in [(ZERO, "has a zero byte"), (COMMENT, "would be a comment")]:
        found = texts[texts.str.contains(pattern)] if is_first or pattern != COMMENT else texts[:0]
        if len(found):
            where = f"{place}, row {shown(found.index[0])}"
            raise fault(f"{shown(found.iloc[0])} {problem}", where, "change or remove the cell")
    return column


def _cell(cell: object, place: str) -> str:
    if isinstance(cell, list | tuple | set | dict | bytes) or is_instance(cell, "numpy", "ndarray"):
        remedy = "give each cell one id, time or number; .explode() makes a row for each item"
        raise fault(f"the cell {shown(cell)} is not a single value", place, remedy)
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
