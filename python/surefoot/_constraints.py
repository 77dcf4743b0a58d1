"""Constraints as SciPy's `milp` takes them, as the data of a model."""

import json
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._data import Data
from ._errors import InvalidDataError
from ._ids import Ids, text
from ._items import Items, Risk


def is_one_constraint(value: Any) -> bool:
    """Whether it is a `LinearConstraint`, or the tuple (A, lb, ub) of one."""
    if hasattr(value, "A") and hasattr(value, "lb"):
        return True
    if not isinstance(value, tuple | list) or not 1 <= len(value) <= 3:
        return False
    # In a list of constraints the first entry is one itself. Here it is a matrix, or one row.
    first = value[0]
    holds_matrix = isinstance(first, tuple) and any(not np.isscalar(part) for part in first)
    return not hasattr(first, "lb") and not holds_matrix


def broadcast(value: Any, count: int, name: str) -> NDArray[Any]:
    try:
        array = np.broadcast_to(np.asarray(value, dtype=float).ravel(), count)
    except (TypeError, ValueError):
        raise InvalidDataError(f"{name}: it must be one number, or {count} numbers") from None
    if np.isnan(array).any():
        raise InvalidDataError(f"{name}: it holds NaN")
    return array


def stored_bounds(lower: float, upper: float, name: str) -> list[float | None]:
    if lower == math.inf or upper == -math.inf:
        raise InvalidDataError(f"{name}: an infinite bound is on the wrong side")
    return [float(end) if math.isfinite(end) else None for end in (lower, upper)]


def rows_of(constraint: Any, count: int) -> list[dict[str, Any]]:
    if hasattr(constraint, "A") and hasattr(constraint, "lb"):
        constraint = (constraint.A, constraint.lb, constraint.ub)
    matrix = constraint[0]
    lower = constraint[1] if len(constraint) > 1 else -math.inf
    upper = constraint[2] if len(constraint) > 2 else math.inf
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        shape, rows, columns, values = entries.shape, entries.row, entries.col, entries.data
    else:
        dense = np.atleast_2d(np.asarray(matrix, dtype=float))
        shape, (rows, columns, *_) = dense.shape, np.nonzero(dense)
        values = dense[rows, columns]
    if len(shape) != 2 or shape[1] != count or not np.isfinite(values).all():
        raise InvalidDataError(
            f"constraints: A needs {count} columns of finite numbers, and its shape is {shape}"
        )
    sides = zip(broadcast(lower, shape[0], "lb"), broadcast(upper, shape[0], "ub"), strict=True)
    stored: list[dict[str, Any]] = [
        {"terms": [], "bounds": stored_bounds(*own, "constraints")} for own in sides
    ]
    for row, column, value in zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True):
        stored[row]["terms"].append([column, float(value)])
    return stored


def stored_risk(risk: Risk, is_binary: NDArray[Any], names: list[str]) -> dict[str, Any]:
    stored: dict[str, Any] = {}
    is_uncertain: Any = np.zeros(len(names), bool)
    if risk.covariance is not None:
        is_uncertain = risk.covariance.any(axis=0)
        stored["covariance"] = {"dense": risk.covariance[np.ix_(is_binary, is_binary)].tolist()}
    elif risk.days is not None:
        is_uncertain = np.ptp(risk.days, axis=0) > 0
        stored["observations"] = risk.days.T[is_binary].tolist()
    elif risk.sds is not None and risk.loadings is not None:
        is_uncertain = (risk.sds > 0) | risk.loadings.any(axis=1)
        if risk.loadings.size:
            diagonal = (risk.sds[is_binary] ** 2).tolist()
            stored["covariance"] = {
                "factors": {"diagonal": diagonal, "loadings": risk.loadings[is_binary].tolist()}
            }
        else:
            stored["sd"] = risk.sds[is_binary].tolist()
    misplaced = np.flatnonzero((is_uncertain | np.isinf(risk.means)) & ~is_binary)
    if misplaced.size:
        raise InvalidDataError(
            f"{names[misplaced[0]]} is not a binary variable, and only those can be uncertain or forbidden"
        )
    return stored


def model_of(
    constraints: Any, integrality: Any, bounds: Any, items: Items, risk: Risk, watch: _native.Watch
) -> Data:
    """Without `bounds`, an integer variable is 0 or 1, and a continuous one is 0 or more."""
    count = items.count
    kinds = broadcast(1 if integrality is None else integrality, count, "integrality")
    if not np.isin(kinds, (0, 1)).all():
        raise InvalidDataError(
            "integrality: each entry must be 0 or 1, since semi-continuous ones are not supported"
        )
    if bounds is None:
        bounds = (0, np.where(kinds, 1, math.inf))
    ends = (bounds.lb, bounds.ub) if hasattr(bounds, "lb") else bounds
    if len(ends) != 2:
        raise InvalidDataError("bounds: it must be Bounds(lb, ub), or the tuple (lb, ub)")
    lower, upper = (broadcast(end, count, "bounds") for end in ends)
    names = [text(label) for label in items.labels]
    variables = [
        {
            "name": names[at],
            "cost": float(risk.means[at]) if math.isfinite(risk.means[at]) else None,
            "bounds": stored_bounds(lower[at], upper[at], "bounds"),
            "integer": bool(kinds[at]),
        }
        for at in range(count)
    ]
    listed = [constraints] if is_one_constraint(constraints) else constraints
    rows = [row for constraint in listed for row in rows_of(constraint, count)]
    file = {
        "format": "surefoot-instance",
        "version": 6,
        "program": {
            "maximise": False,
            "constant": 0.0,
            "variables": variables,
            "constraints": [row | {"name": f"row {at}"} for at, row in enumerate(rows)],
        },
        "uncertainty": stored_risk(risk, (kinds == 1) & (lower > -1) & (upper < 2), names),
    }
    ids = Ids(arcs=dict(zip(names, items.labels, strict=True)))
    data = Data(
        _native.Instance.read([("model", _native.Input.text("constraints", json.dumps(file)))], "{}", watch),
        ids,
    )
    data._own_warnings += items.doubts
    return data
