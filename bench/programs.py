"""Instances as 0-1 programs with a mean and a variance, built without any of Surefoot's code."""

import itertools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from peers import Matrix, read_grid, root_of_covariance


@dataclass
class Program:
    """A variable that has a mean is 0 or 1, and any further one is 0 or more. The variance is |factor·x|²."""

    mean: Matrix
    factor: Matrix
    rows: Matrix
    # "E" for each equation, and "L" for each row that is at most its right side.
    senses: str
    right: Matrix

    def covariance(self) -> Matrix:
        return self.factor.T @ self.factor

    def moments(self, x: Matrix) -> tuple[float, float]:
        return float(self.mean @ x), float(np.sum((self.factor @ x) ** 2))


def triangular(factor: Matrix) -> Matrix:
    """A factor of the same covariance with fewer entries, and no more rows than columns."""
    return np.asarray(np.linalg.qr(factor, mode="r"))


def grid(folder: Path) -> Program:
    mean, incidence, supply = read_grid(folder)
    factor = triangular(root_of_covariance(folder))
    return Program(mean, factor, incidence, "E" * len(supply), supply)


def city(arcs: Path, observed: Path) -> Program:
    """A trip from the first node to the last, with the days' sample covariance."""
    ends, days = np.loadtxt(arcs, delimiter=",", skiprows=1), np.load(observed)
    nodes, mean = np.unique(ends)[:, None], days.mean(axis=0)
    incidence = (ends[:, 0] == nodes).astype(float) - (ends[:, 1] == nodes)
    supply = np.zeros(len(nodes))
    supply[[0, -1]] = [1, -1]
    factor = triangular((days - mean) / np.sqrt(len(days) - 1))
    return Program(mean, factor, incidence, "E" * len(supply), supply)


def median(folder: Path, k: int) -> Program:
    """A variable for each site and client. The two directions of a pair share one uncertain cost."""
    costs = np.loadtxt(folder / "costs.csv", delimiter=",")
    points = range(len(costs))
    serves = np.eye(costs.size).reshape(*costs.shape, -1)
    equations = [serves.trace(), *serves.sum(axis=0)]
    links = [serves[site, client] - serves[site, site] for site, client in itertools.permutations(points, 2)]
    pairs = np.array([serves[a, b] + serves[b, a] for a, b in itertools.combinations(points, 2)])
    return Program(
        costs[np.triu_indices(len(costs), 1)] @ pairs,
        triangular(root_of_covariance(folder)) @ pairs,
        np.array(equations + links),
        "E" * len(equations) + "L" * len(links),
        np.array([k] + [1] * len(points) + [0] * len(links), float),
    )
