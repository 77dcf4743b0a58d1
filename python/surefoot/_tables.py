"""Columns as the library's tables. Their numbers are read in place."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InvalidDataError
from ._ids import Ids, plain, texts

OBSERVING = ("samples", "test-samples")
IN_PLACE = tuple(np.dtype(kind) for kind in (np.float64, np.float32, np.int64, np.int32))


def is_pandas(value: Any, *kinds: str) -> bool:
    """Without importing pandas, which a caller who has one of its objects has done."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, tuple(getattr(pandas, kind) for kind in kinds))


def readable(array: NDArray[Any]) -> NDArray[Any]:
    """The array itself, unless its numbers are of a type that the native half does not read."""
    if isinstance(array, np.ma.MaskedArray):
        return np.asarray(np.ma.filled(array.astype(float), np.nan))
    if array.dtype in IN_PLACE and array.flags.aligned:
        return np.asarray(array)
    return np.array(array, np.int64 if np.can_cast(array.dtype, np.int64) else np.float64)


def real_array(value: Any, name: str) -> NDArray[Any]:
    try:
        array = np.asanyarray(value)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its values are of type {array.dtype}")
        return readable(array)
    except (TypeError, ValueError) as cause:
        raise InvalidDataError(f"{name}: it must hold real numbers ({cause})") from None


@dataclass
class Coded:
    """A column as its different values, and each row's position among them, or -1 for a gap."""

    codes: NDArray[Any]
    values: list[Any]

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[Any]:
        return (None if code < 0 else self.values[code] for code in self.codes)


def distinct(values: Any) -> tuple[NDArray[Any], list[Any]]:
    """The two parts that `Coded` has, for any column."""
    if isinstance(values, Coded):
        return readable(values.codes), values.values
    if is_pandas(values, "Series", "Index"):
        try:
            codes, uniques = values.factorize()
            return readable(codes), list(uniques)
        except TypeError:
            pass  # Lists cannot be hashed.
    if isinstance(values, np.ndarray) and values.dtype != object:
        uniques, codes = np.unique(values, return_inverse=True)
        return readable(codes), list(uniques)
    return np.arange(len(values)), list(values)


def encoded(values: Any) -> tuple[NDArray[Any], list[str] | None]:
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "fi":
        return readable(np.asanyarray(values)), None
    codes, uniques = distinct(values)
    return codes, texts(uniques)


def has_points(reading: Mapping[str, Any]) -> bool:
    return "each point" in reading["layout"]


@dataclass
class Table:
    rows: int
    titles: list[Any]
    columns: list[Any]
    # The ids of rows that have no column for them. By default, their positions.
    labels: Any = None
    # How many of the columns are a DataFrame's index.
    indexed: int = 0
    header: list[str] = field(default_factory=list)
    # The coordinate system of its positions.
    system: str | None = None

    def get(self, title: Any) -> Any:
        return self.columns[self.titles.index(title)]

    def pop(self, title: Any) -> Any:
        at = self.titles.index(title)
        del self.titles[at]
        return self.columns.pop(at)

    def input(self, name: str, role: str, ids: Ids) -> _native.Input:
        self.header = texts(self.titles[: self.indexed]) + texts(self.titles[self.indexed :])
        columns = [encoded(column) for column in self.columns]
        if role in (*OBSERVING, "covariance"):
            for cells in (self.header, *(cells for _, cells in columns if cells)):
                cells[:] = [ids.aliases.get(cell, cell) for cell in cells]
        labels = None if self.labels is None else encoded(self.labels)
        titled = list(zip(self.header, columns, strict=True))
        return _native.Input.frame(name, self.rows, titled, labels, self.system)

    def remember(self, reading: Mapping[str, Any], ids: Ids) -> None:
        """Keeps the objects in the columns that were read as ids."""
        used, places = reading["columns"], (ids.sites, ids.clients)
        if "matrix" in reading["layout"]:
            above, beside = self.titles[self.indexed :], distinct(self.columns[0])[1]
            ids.add(beside, *(places if set(texts(above)) == set(texts(beside)) else places[:1]))
            ids.add(above, ids.clients)
            return
        if reading["role"] in (*OBSERVING, "covariance"):
            return
        has_arcs = reading["role"] in ("network", "costs") and not has_points(reading)
        own = (ids.arcs,) if has_arcs else places[:1] if reading["role"] == "sites" else places[::-1]
        kinds = {"from": places, "to": places, "site": places[:1], "client": places[1:], "id": own}
        for role, known in (kinds | {"node": places, "name": own}).items():
            if used.get(role) in self.header:
                ids.add(distinct(self.columns[self.header.index(used[role])])[1], *known)
        if used.keys().isdisjoint(("id", "value", "time", "node")):
            ids.add(range(self.rows) if self.labels is None else self.labels, *own)


def of_columns(columns: Mapping[Any, Any], name: str) -> Table:
    for title, values in columns.items():
        if (
            isinstance(values, str | Mapping)
            or not hasattr(values, "__len__")
            or getattr(values, "ndim", 1) != 1
        ):
            raise TypeError(f"{name}: a dict must hold a column for each title, but {title!r} is no column")
    lengths = {len(values) for values in columns.values()}
    if len(lengths) > 1:
        raise InvalidDataError(
            f"{name}: its columns have different lengths, from {min(lengths)} to {max(lengths)}"
        )
    series = [values.index for values in columns.values() if is_pandas(values, "Series")]
    if not all(index.equals(series[0]) for index in series):
        raise InvalidDataError(f"{name}: its Series have different indexes; join them in a DataFrame first")
    labels = series[0].to_flat_index() if series and series[0].is_unique else None
    return Table(max(lengths, default=0), [plain(title) for title in columns], list(columns.values()), labels)
