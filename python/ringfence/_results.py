"""Results, as DataFrames and as a report."""

from __future__ import annotations

import html
import io
import json
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _core, _request
from ._errors import Error
from ._request import FilePath

if TYPE_CHECKING:
    import pandas

# Columns of names, which stay text even where they look like numbers.
NAMES = ("policy", "engine", "outcome", "series", "attribute", "group")
NAMES_IN_LOG = ("person", "cause", "infector", "layer", "found_by")
# CSV files mark text that a spreadsheet would run, and a DataFrame needs no such mark.
SPREADSHEET_MARK = r"^'(?=\s*[=+\-@]|[\t\r])"
REPORT_HEIGHT = "42rem"


class Results:
    """What a study found. `print` gives the command line's tables, and a notebook the report.

    Each table has the columns of its CSV file: `policy`, `engine`, one for each varied key,
    and then its own.
    """

    _findings: _core.Findings

    def __init__(self) -> None:
        raise TypeError("Results come from run, fit, sweep, optimize and load")

    @classmethod
    def _holding(cls, findings: _core.Findings) -> Results:
        results = cls.__new__(cls)
        results._findings = findings
        return results

    @cached_property
    def summary(self) -> pandas.DataFrame:
        """A row for each policy and outcome: mean, spread, quantiles and paired difference."""
        return self._table("summary", "the folder has lost summary.csv")

    @cached_property
    def runs(self) -> pandas.DataFrame:
        """A row for each policy and run, with a column for each outcome and uncertain input."""
        return self._table("runs", "the folder has lost its runs")

    @cached_property
    def daily(self) -> pandas.DataFrame:
        """A row for each policy, series and day: the mean and five quantiles over runs."""
        return self._table("daily", "daily=False, new prices or a very large sweep leave it out")

    @cached_property
    def groups(self) -> pandas.DataFrame:
        """A row for each policy and group of people."""
        return self._table("groups", "the scenario puts nobody in groups")

    @cached_property
    def transmissions(self) -> pandas.DataFrame:
        """A row for each infection."""
        return self._table("transmissions", "it takes run(..., transmissions=True)")

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """The version, the seed, the inputs' hashes, and the scenario with every default."""
        manifest: dict[str, Any] = json.loads(self._findings.file("manifest.json") or b"{}")
        manifest.pop("files", None)  # Fresh results have none.
        return manifest

    @property
    def warnings(self) -> list[str]:
        """Settings that could not act, and approximations that were made."""
        return list(self.manifest["warnings"])

    @property
    def readings(self) -> list[str]:
        """A line for each input file, which says how it was read."""
        return list(self.manifest.get("readings", []))

    @cached_property
    def best(self) -> dict[str, Any] | None:
        """A search's winner, with its `policy`, `point` and `outcomes`.

        None if nothing met the constraints, or the study was not a search.
        """
        if "search" not in self.manifest:
            return None
        best: dict[str, Any] | None = json.loads(self._findings.json())["best"]
        return best and {key: value for key, value in best.items() if key != "groups"}

    @cached_property
    def finding(self) -> dict[str, Any]:
        """What to do and how far to trust it: `best`, `headline`, `break_even` and `caveats`."""
        found: dict[str, Any] = json.loads(self._findings.json())["finding"]
        return found

    @cached_property
    def fit(self) -> dict[str, Any] | None:
        """What the fit found, such as `inputs`, `today` and `reliable`; None without counts."""
        found: dict[str, Any] | None = json.loads(self._findings.json()).get("fit")
        return found

    def save(self, folder: FilePath, *, force: bool = False, parquet: bool = False) -> None:
        """Writes the folder that `--out` does. Earlier results are replaced only with `force`."""
        flags = _request.flag(force, "force"), _request.flag(parquet, "parquet")
        self._findings.save(_request.path(folder, "folder"), *flags)

    def _table(self, name: str, why_absent: str) -> pandas.DataFrame:
        # Imported late, so that the command and the workers start quickly.
        import pandas

        content = self._findings.file(f"{name}.csv")
        if content is None:
            raise Error(f"these results have no `{name}` table: {why_absent}")
        points = [result["point"] for result in self.manifest["results"]]
        worded = {key for point in points for key in point if isinstance(point[key], str)}
        # Before 3.1, pandas may get a number's last digit wrong unless it is told not to.
        is_exact = tuple(map(int, pandas.__version__.split(".")[:2])) >= (3, 1)
        exactly: dict[str, Any] = {} if is_exact else {"float_precision": "round_trip"}
        table: pandas.DataFrame = pandas.read_csv(
            io.BytesIO(content),
            dtype=dict.fromkeys([*NAMES, *NAMES_IN_LOG, *worded], str),
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
            **exactly,
        )
        if b"'" in content:
            for column in table.columns:
                if pandas.api.types.is_string_dtype(table[column].dropna()):
                    table[column] = table[column].map(_unmarked, na_action="ignore")
        return table

    def __repr__(self) -> str:
        return self._findings.text()

    def _repr_html_(self) -> str | None:
        report = self._findings.file("report.html")
        if report is None:
            return None
        # The frame keeps the report's styles and the notebook's apart.
        return (
            f'<iframe title="Ringfence report" sandbox srcdoc="{html.escape(report.decode())}" '
            f'style="width: 100%; height: {REPORT_HEIGHT}; border: 0; resize: vertical"></iframe>'
        )

    def __getstate__(self) -> dict[str, bytes]:
        """A pickle holds the result folder, and so opens wherever that would."""
        return self._findings.files()

    def __setstate__(self, files: dict[str, bytes]) -> None:
        self._findings = _core.Findings.from_files(files)


def _unmarked(cell: str) -> str:
    return re.sub(SPREADSHEET_MARK, "", cell) if cell.startswith("'") else cell


def load(folder: FilePath) -> Results:
    """Reads a folder that `save`, `out=` or the command line wrote, in this or an earlier release."""
    return Results._holding(_core.Findings.load(_request.path(folder, "folder")))
