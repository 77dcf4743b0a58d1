"""Whatever a caller passes as data, as one of the library's inputs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrow, _native
from ._errors import AmbiguousError, InvalidDataError
from ._frames import is_untitled, of_frame
from ._graphs import graphml, is_graph
from ._ids import Ids
from ._tables import OBSERVING, Table, is_pandas, of_columns, real_array

ROW = (tuple, list, np.ndarray)
# The titles of an array's columns, by its role and its width.
TITLES = {
    "network": {2: ["from", "to"], 3: ["from", "to", "mean"], 4: ["from", "to", "mean", "sd"]},
    "nodes": {2: ["x", "y"], 3: ["id", "x", "y"]},
    "sites": {2: ["x", "y"], 3: ["id", "x", "y"]},
    "trips": {2: ["from", "to"], 4: ["from_x", "from_y", "to_x", "to_y"]},
    "assignment": {2: ["client", "centre"]},
}
# The titles of a dict's or a Series's keys and values, by its role.
PAIRS = {"demand": ("id", "demand"), "sds": ("id", "sd"), "assignment": ("client", "centre")}


@dataclass
class Given:
    role: str
    name: str
    input: _native.Input
    table: Table | None = None


def given(value: Any, role: str, ids: Ids, name: str | None = None) -> Given:
    """Messages call data that is no file by its keyword."""
    name = name or role.replace("-", "_")
    if isinstance(value, str | os.PathLike):
        os.stat(value)
        return Given(role, os.fsdecode(value), _native.Input.path(os.fsdecode(value)))
    if is_graph(value):
        return Given(role, name, _native.Input.text(name, graphml(value, ids)))
    data = shaped(value, role, name, ids)
    if isinstance(data, Table):
        return Given(role, name, data.input(name, role, ids), data)
    if role == "costs":
        ids.add(range(max(data.shape)), ids.sites)
    return Given(role, name, _native.Input.array(name, data))


def shaped(value: Any, role: str, name: str, ids: Ids) -> Table | NDArray[Any]:
    if _arrow.is_arrow_frame(value):
        return of_columns(_arrow.columns(value), name)
    if _arrow.is_arrow_column(value):
        value = _arrow.listed(value)
    if is_pandas(value, "Series") and role in OBSERVING:
        value = value.to_frame("value" if value.name is None else value.name)
    if is_pandas(value, "DataFrame"):
        if is_untitled(value) and role in TITLES:
            value = value.set_axis(titles_of(value.shape, role, name), axis="columns")
        elif is_untitled(value) and role == "costs":
            check_not_points(value.shape, name)
        return of_frame(value, role)
    is_mapping = isinstance(value, Mapping) and all(
        np.isscalar(own) or (role == "assignment" and ids.is_place(own)) for own in value.values()
    )
    if role in PAIRS and (is_mapping or is_pandas(value, "Series")):
        pairs = list(value.items())
        key_title, value_title = PAIRS[role]
        columns = {key_title: [pair[0] for pair in pairs], value_title: [pair[1] for pair in pairs]}
        return of_columns(columns, name)
    if isinstance(value, Mapping):
        return of_columns(value, name)
    if is_records(value):
        titles = dict.fromkeys(title for record in value for title in record)
        return of_columns({title: [record.get(title) for record in value] for title in titles}, name)
    if isinstance(value, np.ndarray) and value.dtype.names:
        return of_columns({title: value[title] for title in value.dtype.names}, name)
    if not isinstance(value, np.ndarray | list | tuple | set | range) and not is_pandas(
        value, "Series", "Index"
    ):
        raise TypeError(
            f"{name} must be a path, a DataFrame, an array or a graph, not {type(value).__name__}"
        )
    if role in TITLES:
        return of_rows(value, role, name, ids)
    return of_numbers(value, role, name)


def titles_of(shape: tuple[int, ...], role: str, name: str) -> list[str]:
    if role == "network" and len(shape) == 2 and shape[0] == shape[1] > 2:
        raise AmbiguousError(
            f"{name}: a square array could be a list of arcs or an adjacency matrix; pass columns with "
            "the titles from, to and mean, or the graph of networkx.from_numpy_array"
        )
    if len(shape) != 2 or shape[1] not in TITLES[role]:
        options = "; or ".join(", ".join(titles) for titles in TITLES[role].values())
        raise InvalidDataError(f"{name}: without titles, each row must hold {options}")
    return TITLES[role][shape[1]]


def of_rows(value: Any, role: str, name: str, ids: Ids) -> Table:
    if isinstance(value, np.ndarray) and value.ndim > 1:
        return of_columns(
            dict(zip(titles_of(value.shape, role, name), np.asarray(value).T, strict=True)), name
        )
    rows = list(value)
    if role == "sites" and all(ids.is_place(row) or not isinstance(row, ROW) for row in rows):
        return of_columns({"id": rows}, name)
    widths = {len(row) if isinstance(row, ROW) else 0 for row in rows}
    shape = (len(rows), widths.pop()) if len(widths) == 1 else ()
    # A list of tuples is never a matrix.
    titles = titles_of((0, *shape[1:]) if all(isinstance(row, tuple) for row in rows) else shape, role, name)
    columns = dict(zip(titles, zip(*rows, strict=True), strict=True))
    if role == "trips":
        columns = {title: tuple(map(ids.end_text, ends)) for title, ends in columns.items()}
    return of_columns(columns, name)


def of_numbers(value: Any, role: str, name: str) -> NDArray[Any]:
    array = real_array(value, name)
    if array.ndim != 2:
        hint = "; for one demand for each client, pass a Series by their ids" if role == "demand" else ""
        raise InvalidDataError(
            f"{name}: an array must have rows and columns, but its shape is {array.shape}{hint}"
        )
    if role == "costs":
        check_not_points(array.shape, name)
    return array


def check_not_points(shape: tuple[int, ...], name: str) -> None:
    rows, columns = shape
    if (columns == 2 and rows > 2) or (columns == 3 and rows > 4):
        raise AmbiguousError(
            f"{name}: {columns} columns without titles could be points or the costs of {columns} clients; "
            "pass points as {'x': ..., 'y': ...}, and costs with their clients' names"
        )


def is_records(value: Any) -> bool:
    """Whether it is a list with a dict for each row."""
    return (
        isinstance(value, list)
        and bool(value)
        and all(isinstance(row, Mapping) and any(map(np.isscalar, row.values())) for row in value)
    )
