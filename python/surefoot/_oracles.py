"""The families of solutions that `minimise` searches: three that are shipped, and a function of one's own."""

import inspect
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import InvalidDataError, InvalidQuestionError, SurefootError
from ._graphs import is_graph
from ._native import Oracle, Watch
from ._tables import is_pandas

# How the native half marks an item.
OUT, IN = 0, 1


@dataclass(frozen=True)
class Choose:
    """Any `count` of the items."""

    count: int

    def _native(self, shape: tuple[int, ...]) -> Oracle:
        if not hasattr(self.count, "__index__") or not 0 <= self.count < 2**31:
            raise InvalidQuestionError(f"the count must be a whole number of 0 or more, not {self.count!r}")
        return Oracle.choose(self.count)


@dataclass(frozen=True)
class Assignment:
    """At most one entry in each row and column of a matrix of means, and as many as that allows.

    An item is a `(row, column)`. Sds have the same shape, and other data goes row by row.
    """

    def _native(self, shape: tuple[int, ...]) -> Oracle:
        if len(shape) != 2:
            raise InvalidDataError(f"mean: an assignment needs a matrix, but its shape is {shape}")
        return Oracle.assignment(*shape)


class SpanningTree:
    """The spanning trees of a NetworkX graph, or of a list of edges `(u, v)`. An item is an edge."""

    def __init__(self, edges: Iterable[Any]) -> None:
        graph: Any = edges if is_graph(edges) else None
        if is_pandas(edges, "DataFrame"):
            raise TypeError(
                "SpanningTree needs edges, such as zip(table['u'], table['v']), and not a whole table"
            )
        listed = list(edges if graph is None else graph.edges)
        if any(isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) < 2 for edge in listed):
            raise InvalidDataError("each edge must be a tuple that starts with its two ends")
        self.edges = [tuple(edge) for edge in listed]
        # An undirected graph may list an edge the other way round than its user does.
        is_undirected = graph is not None and not graph.is_directed()
        self._aliases = {(v, u, *key): (u, v, *key) for u, v, *key in self.edges if is_undirected}
        ends = [end for edge in self.edges for end in edge[:2]]
        self._numbers = {
            node: at for at, node in enumerate(dict.fromkeys(ends if graph is None else graph.nodes))
        }

    def _native(self, shape: tuple[int, ...]) -> Oracle:
        return Oracle.spanning_tree(
            len(self._numbers), [[self._numbers[end] for end in edge[:2]] for edge in self.edges]
        )


def can_force(function: Callable[..., Any]) -> bool:
    """Further parameters that have defaults count only if they are named as the manual names them."""
    signature = inspect.signature(function)
    try:
        signature.bind(None)
    except TypeError:
        return True
    return list(signature.parameters)[1:3] == ["required", "excluded"]


def positions_in(found: Any, count: int) -> list[int]:
    wanted = (
        f"the oracle must return its items' positions from 0 to {count - 1}, a boolean for each item, or None"
    )
    try:
        entries = list(found)
        if any(isinstance(entry, bool | np.bool_) for entry in entries):
            positions = np.arange(count)[np.array(entries, bool)].tolist()
        else:
            positions = [operator.index(entry) for entry in entries]
    except (TypeError, IndexError):
        raise SurefootError(wanted) from None
    if len(set(positions)) < len(positions) or not all(0 <= position < count for position in positions):
        raise SurefootError(wanted)
    return list(positions)


def of_function(function: Callable[..., Any], watch: Watch) -> Oracle:
    is_forcing = can_force(function)

    def call(costs: bytes, states: bytes) -> list[int] | None:
        if watch.is_abandoned():
            raise SurefootError("nobody waits for this run")
        marks = np.frombuffer(states, np.uint8)
        forced = [np.flatnonzero(marks == mark) for mark in (IN, OUT)] if is_forcing else []
        found = function(np.frombuffer(costs).copy(), *forced)
        return None if found is None else positions_in(found, len(marks))

    return Oracle.function(call)
