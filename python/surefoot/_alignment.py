"""Checks that the tables of one problem mean the same rows, places and units."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import AmbiguousError, InvalidDataError
from ._frames import is_untitled
from ._graphs import is_graph
from ._ids import Ids
from ._tables import is_pandas, real_array

BY_ARC = ("samples", "test_samples", "covariance")


def is_array(value: Any) -> bool:
    return (
        isinstance(value, np.ndarray)
        and not value.dtype.names
        or (isinstance(value, list | tuple) and not any(isinstance(row, Mapping) for row in value))
    )


def is_numbered(value: Any) -> bool:
    return is_pandas(value, "DataFrame") and is_untitled(value)


def labelled_demand(main: Any, demand: Any) -> Any:
    """A demand without labels follows a graph's own order of nodes, or a matrix's columns."""
    clients = list(main.nodes) if is_graph(main) else range(np.shape(main)[-1]) if is_array(main) else None
    if clients is None or not (
        is_array(demand) or (is_numbered(demand) and set(demand.columns) - set(clients))
    ):
        return demand
    values = real_array(demand, "demand")
    if values.ndim not in (1, 2) or values.shape[-1] != len(clients):
        raise InvalidDataError(
            f"demand: without labels it needs all {len(clients)} places, but its shape is {values.shape}"
        )
    if values.ndim == 1:
        return dict(zip(clients, values.tolist(), strict=True))
    return dict(zip(clients, values.T, strict=True)) if is_graph(main) else values


def check_order(main_reading: Mapping[str, Any], keywords: Mapping[str, Any]) -> None:
    """Arcs and links name their clients in no order that a caller would guess."""
    has_ends = not main_reading["columns"].keys().isdisjoint(("from", "client"))
    if (
        has_ends
        and "matrix" not in main_reading["layout"]
        and is_array(keywords.get("demand"))
        and "nodes" not in keywords
    ):
        raise AmbiguousError(
            "demand: beside arcs or links, its columns need the clients' ids as their labels"
        )


def is_shuffled(labels: Sequence[Any]) -> bool:
    """Whether these are the positions, but not in order."""
    positions = list(range(len(labels)))
    return list(labels) != positions and set(labels) == set(positions)


def matched_by_label(name: str) -> str:
    return (
        f"{name}: the labels 0, 1, ... stand in another order elsewhere, and are matched as labels. "
        "To go by position, pass arrays."
    )


def doubts(main: Any, keywords: Mapping[str, Any], ids: Ids) -> Iterator[str]:
    for name, known in [*((name, ids.arcs) for name in BY_ARC), ("demand", ids.clients)]:
        if is_numbered(keywords.get(name)) and is_shuffled(list(known.values())):
            yield matched_by_label(name)
    has_durations = is_pandas(main, "DataFrame") and any(dtype.kind == "m" for dtype in main.dtypes)
    if has_durations and "covariance" in keywords:
        yield "covariance: durations are read in minutes, so it is taken to be in square minutes."
