"""The benchmark's part for problems of one's own, each at the largest size that SCIP closes in a minute."""

import itertools
import math
import statistics
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from parts import PEER_SECONDS, Rows, agree
from peers import Matrix, Result
from programs import Program, triangular
from rival_models import Scip
from rivals import by_cone, by_lines
from runner import Runner, duration, ratio
from scipy.sparse import block_array

import surefoot

OMEGA = 1.645
# An oracle, the shape of its means, and the equations of the same solutions with their right side.
Family = tuple[Any, tuple[int, ...], Matrix, Matrix]


def choice(count: int) -> Family:
    return surefoot.Choose(count // 5), (count,), np.ones((1, count)), np.array([count // 5], float)


def assignment(side: int) -> Family:
    entries = np.eye(side * side).reshape(side, side, -1)
    lines = np.vstack([entries.sum(axis=0), entries.sum(axis=1)])
    return surefoot.Assignment(), (side, side), lines, np.ones(2 * side)


def tree(nodes: int) -> Family:
    """Each edge is two arcs, on which a flow of its own reaches each node. That relaxation is exact."""
    edges = list(itertools.combinations(range(nodes), 2))
    arcs = [*edges, *(edge[::-1] for edge in edges)]
    entering, leaving = (
        np.equal.outer(range(1, nodes), [arc[end] for arc in arcs]).astype(float) for end in (1, 0)
    )
    each, count = np.eye(nodes - 1), len(arcs) * (nodes - 1)
    rows = block_array(
        [
            [np.ones((1, len(edges))), None, None, None],
            [np.eye(len(edges)), -np.hstack([np.eye(len(edges))] * 2), None, None],
            [None, None, np.kron(each, entering - leaving), None],
            [None, -np.vstack([np.eye(len(arcs))] * (nodes - 1)), np.eye(count), np.eye(count)],
        ]
    ).toarray()
    right = np.concatenate([[nodes - 1], np.zeros(len(edges)), each.ravel(), np.zeros(count)])
    return surefoot.SpanningTree(edges), (len(edges),), rows, right


def draw(family: Family, seed: int = 1) -> Program:
    """The thesis's recipe for costs."""
    _, shape, rows, right = family
    random = np.random.default_rng(seed)
    mean = random.uniform(0, 100, math.prod(shape))
    rotation = np.linalg.qr(random.normal(size=(len(mean), len(mean))))[0]
    return Program(
        mean, triangular(random.uniform(0, mean)[:, None] * rotation), rows, "E" * len(right), right
    )


def largest_closed(make: Callable[[int], Family], sizes: Iterable[int]) -> tuple[int, Result]:
    """The last size before the first that the cone model leaves open."""
    closed = []
    for size in sizes:
        program = draw(make(size))
        result = by_cone(Scip(program), program, OMEGA, PEER_SECONDS)
        if not result.is_finished:
            break
        closed.append((size, result))
    return closed[-1]


def row(name: str, make: Callable[[int], Family], sizes: Iterable[int]) -> list[str]:
    size, cone = largest_closed(make, sizes)
    family = make(size)
    program, (oracle, shape, _, _) = draw(family), family
    mean, covariance = program.mean.reshape(shape), program.covariance()
    runs = [surefoot.minimise(oracle, mean, covariance=covariance, omega=OMEGA) for _ in range(5)]
    if runs[0].status != "optimal" or runs[0].objective is None:
        raise SystemExit(f"Surefoot has no proof for {name}")
    lines = by_lines(Scip(program), program, OMEGA, cone.seconds)
    for result in (cone, lines):
        agree(runs[0].objective, result.objective, result.is_finished)
    theirs, model = min(
        (result.seconds, model)
        for result, model in [(cone, "cone"), (lines, "parametric")]
        if result.is_finished
    )
    ours = statistics.median(run.solve_seconds for run in runs)
    return [name.format(size), f"{duration(theirs)}, {model}", duration(ours), f"{ratio(theirs / ours)}×"]


def own(runner: Runner) -> Rows:
    yield ["Instance", "SCIP", "Surefoot", "Speed-up"]
    yield row("a fifth of {0} items", choice, itertools.count(40, 20))
    yield row("assignment, {0}×{0}", assignment, itertools.count(10, 2))
    yield row("spanning tree on {0} nodes, complete", tree, itertools.count(8, 2))


ALL = {"own": own}
