"""The same instances for other solvers, built from the plain tables without any of Surefoot's code."""

import csv
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cvxpy
import numpy as np
from numpy.typing import NDArray
from pyscipopt import Model, quicksum
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Matrix = NDArray[np.float64]
# The relative gap at which a solver may stop.
GAP = 1e-6


@dataclass
class Result:
    """The solver's own time, without building the model."""

    seconds: float
    objective: float
    is_finished: bool


def read_grid(folder: Path) -> tuple[Matrix, Matrix, Matrix]:
    """The means, the incidence matrix, and the supplies of a trip from the first node to the last."""
    with (folder / "arcs.csv").open() as file:
        arcs = list(csv.DictReader(file))
    incidence = np.zeros((max(int(arc["to"]) for arc in arcs), len(arcs)))
    for column, arc in enumerate(arcs):
        incidence[[int(arc["from"]) - 1, int(arc["to"]) - 1], column] = [1, -1]
    supply = np.zeros(len(incidence))
    supply[[0, -1]] = [1, -1]
    return np.array([float(arc["mean"]) for arc in arcs]), incidence, supply


def root_of_covariance(folder: Path) -> Matrix:
    values, vectors = np.linalg.eigh(np.load(folder / "covariance.npy"))
    root: Matrix = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    return root


def combination(weights: Matrix, variables: list[Any]) -> Any:
    return quicksum(float(weight) * term for weight, term in zip(weights, variables, strict=True) if weight)


def optimise(model: Any, seconds: float, gap: float = GAP) -> Result:
    model.setParams({"limits/time": seconds, "limits/gap": gap, "lp/threads": 1})
    model.hideOutput()
    model.optimize()
    is_finished = model.getStatus() in ("optimal", "gaplimit")
    return Result(model.getSolvingTime(), model.getPrimalbound(), is_finished)


def scip_quantile(
    arcs: Path, observed: Path, trip: tuple[int, int], confidence: float, seconds: float
) -> Result:
    """The big-M model, whose M is each day's dearest way out of every node."""
    ends = np.loadtxt(arcs, delimiter=",", skiprows=1, usecols=(1, 2))
    days, model = np.loadtxt(observed, delimiter=",", skiprows=1, usecols=range(1, len(ends) + 1)), Model()
    x, late = ([model.addVar(vtype="B") for _ in rows] for rows in (ends, days))
    level = model.addVar(obj=1)
    for node in np.unique(ends):
        flow = (ends[:, 0] == node).astype(float) - (ends[:, 1] == node)
        model.addCons(combination(flow, x) == int(node == trip[0]) - int(node == trip[1]))
    for day, is_late in zip(days, late, strict=True):
        most = sum(day[ends[:, 0] == node].max() for node in np.unique(ends[:, 0]))
        model.addCons(combination(day, x) <= level + float(most) * is_late)
    model.addCons(quicksum(late) <= len(days) - math.ceil((len(days) + 1) * confidence))
    return optimise(model, seconds)


def at_loosest(problem: cvxpy.Problem, is_close: Callable[[float], bool], seconds: float) -> Result:
    for tolerance in (1e-3, 1e-4, 1e-5, 1e-6):
        value = problem.solve(solver="SCS", eps=tolerance, time_limit_secs=seconds, warm_start=False)
        took = problem.solver_stats.setup_time + problem.solver_stats.solve_time
        result = Result(took, value, is_close(value))
        if result.is_finished or took >= seconds:
            break
    return result


def scs_bound(folder: Path, true_value: float, seconds: float) -> Result:
    """(III.13) through CVXPY, at the loosest of SCS's tolerances that comes within 0.1%.

    As in Surefoot, y and z are in a larger unit. Without that, SCS is far from the value after a minute.
    """
    unit = 100
    mean, incidence, supply = read_grid(folder)
    m = len(mean)
    lifted = cvxpy.Variable((2 * m + 4, 2 * m + 4), PSD=True)
    first, squares = lifted[0, :], cvxpy.diag(lifted)
    x, y, z = slice(1, m + 1), slice(m + 1, 2 * m + 1), 2 * m + 1
    constraints = [
        lifted[0, 0] == 1,
        incidence @ first[x] == supply,
        first[y] == root_of_covariance(folder) / unit @ first[x],
        cvxpy.sum(squares[y]) - squares[z] + squares[z + 1] == 0,
        squares[x] == first[x],
        first[z] == squares[z + 2],
    ]
    problem = cvxpy.Problem(cvxpy.Minimize(mean @ first[x] + unit * first[z]), constraints)
    return at_loosest(problem, lambda value: abs(value / true_value - 1) <= 1e-3, seconds)


def strong_relaxation(folder: Path, ids: list[str], weight: float) -> cvxpy.Problem:
    """φ(weight) on the arcs with these ids."""
    with (folder / "arcs.csv").open() as file:
        kept = [at for at, arc in enumerate(csv.DictReader(file)) if arc["id"] in ids]
    mean, incidence, supply = read_grid(folder)
    covariance, incidence = np.load(folder / "covariance.npy")[np.ix_(kept, kept)], incidence[:, kept]
    leaves, enters = incidence.clip(0), (-incidence).clip(0)
    follows = enters.T @ leaves
    exclusive = (leaves.T @ leaves + enters.T @ enters + follows * follows.T > 0) & ~np.eye(
        len(kept), dtype=bool
    )
    lifted = cvxpy.Variable((len(kept) + 1, len(kept) + 1), PSD=True)
    x, products = lifted[0, 1:], lifted[1:, 1:]
    constraints = [
        lifted[0, 0] == 1,
        csr_array(np.column_stack([-supply, incidence])) @ lifted == 0,
        cvxpy.diag(products) == x,
        products >= 0,
        products <= cvxpy.multiply(~exclusive, lifted[:1, 1:]),
    ]
    variance = cvxpy.sum(cvxpy.multiply(covariance, products))
    return cvxpy.Problem(cvxpy.Minimize(mean[kept] @ x + weight * variance), constraints)


def scs_line(folder: Path, ids: list[str], line: dict[str, float], seconds: float) -> Result:
    """One weight's φ, at the loosest of SCS's tolerances that comes within 0.5% of a proven line."""
    problem = strong_relaxation(folder, ids, line["weight"])
    return at_loosest(problem, lambda value: value >= 0.995 * line["least"], seconds)


def scipy_tree(network: Path, origins: list[int]) -> float:
    """The seconds that one shortest-path tree of a TNTP network takes."""
    rows = (line.split() for line in network.read_text().splitlines())
    tails, heads, costs = np.array([[*row[:2], row[4]] for row in rows if row and row[0].isdigit()], float).T
    order = int(max(tails.max(), heads.max())) + 1
    graph = csr_array((costs, (tails.astype(int), heads.astype(int))), shape=(order, order))
    started = time.perf_counter()
    for origin in origins:
        dijkstra(graph, indices=origin, return_predecessors=True)
    return (time.perf_counter() - started) / len(origins)
