"""The JSON's objects and lists of objects, with their fields as attributes."""

import importlib
import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from . import _display, _plots
from ._native import Watch

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

# These map the user's own ids or headers, and are no results.
MAPPINGS = ("assignment", "values", "columns", "units", "left_out")
# These hold rows even when they are empty.
ROWS = ("reading", "choices", "decisions", "legs", "places", "only_on_average", "late_roads")
# `from` cannot be an attribute.
SYNONYMS = {"source": "from", "target": "to"}
# The field that holds a result's rows, by the result's own field.
TABLES = {
    "trade_off": "segments",
    "distribution": "solutions",
    "back_test": "solutions",
    "comparison": "models",
    "evidence": "models",
    "by_hour": "hours",
    "lateness": "days",
    "plans": "plans",
    "service": "clients",
}
# The keyword that asks for a field.
ASKED_BY = {"shares": "explain", "lateness": "explain", "comparison": "compare", "by_k": "k_range"}
ASKED_BY |= {"service": "reach", "plans": "score", "capacity_curve": "capacity_curve"}
ASKED_BY |= {"departures": "arrive_by", "late_roads": "explain"}
ASKED_BY |= {
    key: key for key in ("trade_off", "distribution", "back_test", "by_hour", "deadline", "evidence")
}


def wrapped(key: str, value: Any) -> Any:
    if isinstance(value, dict) and key not in MAPPINGS:
        return Result(value, key)
    if isinstance(value, list) and value and isinstance(value[0], dict | Result):
        return Rows([wrapped("", entry) for entry in value], key)
    return Rows([], key) if key in ROWS and value == [] else value


def unwrapped(value: Any) -> Any:
    if isinstance(value, Result):
        return value.to_dict()
    return [unwrapped(entry) for entry in value] if isinstance(value, Rows) else value


def flat(result: "Result") -> dict[str, Any]:
    """One row. A solution's and a service's fields move up, and so does an estimate, beside its interval."""
    row: dict[str, Any] = {}
    for key, value in result._fields.items():
        if key in ("solution", "service") and value:
            row |= {name: own for name, own in flat(value).items() if name not in result._fields}
        elif isinstance(value, Result) and "low" in value._fields:
            row |= {key: value.value, f"{key}_low": value.low, f"{key}_high": value.high}
        elif not isinstance(value, Result | Rows):
            row[key] = value
    return row


def frame(rows: list[dict[str, Any]]) -> "pandas.DataFrame":
    try:
        module = importlib.import_module("pandas")
    except ImportError:
        raise ImportError("to_frame() needs pandas: pip install pandas") from None
    table: pandas.DataFrame = module.DataFrame([_display.ordered(row) for row in rows])
    return table


def trace_of(watch: Watch) -> "Rows":
    """The run's state after each iteration, or after some of its nodes."""
    return Rows([Result(point) for point in json.loads(watch.trace())["trace"]], "trace")


class Result:
    """An object of the JSON, with its fields as attributes. `source` and `target` are `from` and `to`."""

    _table: ClassVar[str | None] = None

    def __init__(self, fields: Mapping[str, Any], key: str = "") -> None:
        self._fields = {name: wrapped(name, value) for name, value in fields.items()}
        self._key = key

    def __getattr__(self, name: str) -> Any:
        fields = self.__dict__.get("_fields", {})
        if SYNONYMS.get(name, name) in fields:
            return fields[SYNONYMS.get(name, name)]
        hint = (
            f": ask for it with the keyword {ASKED_BY[name]}"
            if name in ASKED_BY and "warnings" in fields
            else ""
        )
        raise AttributeError(f"this result has no field {name!r}{hint}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return _display.line(type(self).__name__, self._summary())

    def _repr_html_(self) -> str:
        return _display.card(
            self._summary(), self._rows() if self._rows_key() else [], self._fields.get("warnings", [])
        )

    def _summary(self) -> dict[str, Any]:
        return {key: value for key, value in flat(self).items() if key != "warnings"}

    def _rows_key(self) -> str | None:
        return self._table or TABLES.get(self._key)

    def _rows(self) -> list[dict[str, Any]]:
        key = self._rows_key()
        rows = [flat(row) for row in (self._fields[key] if key else [self])]
        if self._key == "comparison":
            names = [row["model"] for row in rows]
            return [row | dict(zip(names, row.pop("scores"), strict=True)) for row in rows]
        return rows

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain dicts and lists."""
        return {key: unwrapped(value) for key, value in self._fields.items()}

    def to_frame(self) -> "pandas.DataFrame":
        """A DataFrame of its rows, such as a trade-off's segments, or else of its one row."""
        return frame(self._rows())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws an analysis with Matplotlib, on `ax` or on new axes."""
        return _plots.draw(self._key, self, ax)


class Rows(list[Any]):
    """A list of results, such as `shares` or `by_k`."""

    def __init__(self, rows: list[Any], key: str = "") -> None:
        super().__init__(rows)
        self._key = key

    def _repr_html_(self) -> str:
        return _display.card({}, [flat(row) for row in self], [])

    def to_frame(self) -> "pandas.DataFrame":
        """A DataFrame with a row for each."""
        return frame([flat(row) for row in self])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws them with Matplotlib, on `ax` or on new axes."""
        return _plots.draw(self._key, self, ax)
