"""The items of a problem of one's own: their labels, their means and their risk."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._alignment import matched_by_label
from ._errors import InvalidDataError, InvalidQuestionError, MissingError
from ._native import Costs
from ._tables import is_pandas, real_array

ONE_WAY = "give the risk in one way: as covariance, as samples, or as sd and loadings"


def numbers(value: Any, name: str) -> NDArray[Any]:
    return real_array(list(value.values()) if isinstance(value, Mapping) else value, name)


def check_finite(array: NDArray[Any], name: str) -> None:
    if array.size and not np.isfinite([array.min(), array.max()]).all():
        place = tuple(map(int, np.argwhere(~np.isfinite(array))[0]))
        raise InvalidDataError(f"{name}: the entry at {place} is {array[place]}, but must be finite")


def labels_of(value: Any) -> list[Any] | None:
    if is_pandas(value, "DataFrame"):
        return list(itertools.product(value.index, value.columns))
    return (
        list(value.index)
        if is_pandas(value, "Series")
        else list(value)
        if isinstance(value, Mapping)
        else None
    )


class Items:
    """The items' labels, by which every labelled input is put into one order."""

    def __init__(self, labels: list[Any] | None, shape: tuple[int, ...], aliases: Mapping[Any, Any]) -> None:
        self.positions = list(np.ndindex(shape)) if len(shape) > 1 else list(range(math.prod(shape)))
        self.labels, self.is_labelled = labels or self.positions, labels is not None
        self.shape, self.count, self.aliases = shape, len(self.positions), aliases
        self.doubts: list[str] = []
        if len(self.labels) != self.count:
            raise InvalidDataError(f"there are {len(self.labels)} items, but {self.count} means")

    def only_numbers(self, labels: list[Any] | None) -> bool:
        return labels in (self.positions, list(range(self.count)))

    def order(self, labels: list[Any] | None, name: str) -> Any:
        """An index that puts these into the items' order."""
        if labels is None or labels == self.labels:
            return slice(None)
        labels = [self.aliases.get(label, label) for label in labels]
        if set(labels) == set(self.labels):
            if self.only_numbers(labels) or self.only_numbers(self.labels):
                self.doubts.append(matched_by_label(name))
        elif self.only_numbers(labels):
            if self.aliases:
                self.doubts.append(
                    f"{name}: it has no edges as labels, so it is taken in the order of graph.edges."
                )
            return slice(None)
        elif not self.is_labelled and len(labels) == self.count:
            # The first labels to come name the items.
            self.labels, self.is_labelled = labels, True
            return slice(None)
        places = {label: at for at, label in enumerate(labels)}
        if len(places) < len(labels) or len(set(self.labels)) < self.count:
            raise InvalidDataError(
                f"{name}: labels that repeat cannot be matched to the items; pass an array"
            )
        if absent := [label for label in self.labels if label not in places]:
            raise InvalidDataError(f"{name}: it has no label {absent[0]!r}; pass an array to go by position")
        return [places[label] for label in self.labels]

    def each(self, value: Any, name: str) -> NDArray[Any]:
        array = numbers(value, name)
        if array.ndim == 0:
            return np.full(self.count, array)
        if array.ndim > 1 and array.shape != self.shape:
            raise InvalidDataError(
                f"{name}: its shape is {array.shape}, but that of the means is {self.shape}"
            )
        array = np.asarray(array.ravel()[self.order(labels_of(value), name)])
        if len(array) != self.count:
            raise InvalidDataError(f"{name}: it has {len(array)} values, but there are {self.count} items")
        return array

    def matrix(self, value: Any, name: str, *axes: int) -> NDArray[Any]:
        """`axes` are those that run over the items."""
        array = numbers(value, name)
        if is_pandas(value, "DataFrame"):
            labels = [list(side) for side in value.axes]
            # A side of a covariance that is only numbered follows the other.
            if len(axes) == 2 and array.shape[0] == array.shape[1] and any(map(self.only_numbers, labels)):
                labels = [labels[self.only_numbers(labels[0])]] * 2
            for axis in axes:
                array = array[(slice(None),) * axis + (self.order(labels[axis], name),)]
        if array.ndim != 2 or any(array.shape[axis] != self.count for axis in axes):
            wanted = " and ".join(("a row", "a column")[axis] for axis in axes)
            raise InvalidDataError(
                f"{name}: it needs {wanted} for each of {self.count} items, but its shape is {array.shape}"
            )
        return array


def without(array: NDArray[Any], forbidden: NDArray[Any], name: str, *axes: int) -> NDArray[Any]:
    """The risk of a forbidden item becomes 0, since it is often infinite too. The rest must be finite."""
    if forbidden.any():
        array = array.astype(float)
        for axis in axes:
            array[(slice(None),) * axis + (forbidden,)] = 0
    check_finite(array, name)
    return array


@dataclass
class Risk:
    """The means, with `inf` for a forbidden item, and their risk in one of three ways."""

    means: NDArray[Any]
    covariance: NDArray[Any] | None = None
    days: NDArray[Any] | None = None
    # With the loadings.
    sds: NDArray[Any] | None = None
    loadings: NDArray[Any] | None = None

    def costs(self) -> Costs:
        if self.covariance is not None:
            return Costs.dense(self.means, self.covariance)
        if self.days is not None:
            deviations = self.days - self.days.mean(axis=0, dtype=float)
            deviations /= math.sqrt(len(self.days) - 1)
            return Costs.factors(self.means, np.zeros(len(self.means)), deviations.T)
        if self.sds is None or self.loadings is None:
            raise MissingError(ONE_WAY)
        return Costs.factors(self.means, self.sds**2, self.loadings)


def risk_of(items: Items, mean: Any, sd: Any, loadings: Any, covariance: Any, samples: Any) -> Risk:
    sources = [sd is not None or loadings is not None, covariance is not None, samples is not None]
    if sum(sources) > 1:
        raise InvalidQuestionError(ONE_WAY)
    days = None if samples is None else items.matrix(samples, "samples", 1)
    if days is not None and len(days) < 2:
        raise InvalidDataError("samples: a covariance needs at least 2 observations")
    if mean is None and days is not None:
        forbidden = np.asarray(np.isposinf(days).all(axis=0))
        means = np.where(forbidden, np.inf, without(days, forbidden, "samples", 1).mean(axis=0, dtype=float))
    else:
        means = items.each(mean, "mean")
        forbidden = np.isposinf(means)
        check_finite(np.where(forbidden, 0, means).reshape(items.shape), "mean")

    if days is not None:
        return Risk(means, days=without(days, forbidden, "samples", 1))
    if covariance is not None:
        matrix = items.matrix(covariance, "covariance", 0, 1)
        return Risk(means, covariance=without(matrix, forbidden, "covariance", 0, 1))
    if not any(sources):
        return Risk(means)
    sds = without(items.each(0.0 if sd is None else sd, "sd").astype(float), forbidden, "sd", 0)
    if (sds < 0).any():
        raise InvalidDataError(f"sd: that of item {items.labels[int(sds.argmin())]!r} is negative")
    factors = np.zeros((items.count, 0)) if loadings is None else items.matrix(loadings, "loadings", 0)
    return Risk(means, sds=sds, loadings=without(factors, forbidden, "loadings", 0))
