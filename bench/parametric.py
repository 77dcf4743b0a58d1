"""Proves the least mean + Ω·sd with a few quadratic programs, min mean + weight·variance.

Each gives a line under all solutions in the plane of variance and mean. The objective is concave there, so
its least value above the lines is at one of their corners.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from peers import GAP, Matrix, Result
from programs import Program


@dataclass
class Solve:
    """One call of a solver. Its time leaves out building the model."""

    seconds: float
    x: Matrix | None
    bound: float
    is_finished: bool


# Takes a weight, a solution to start from, and a time limit.
Quadratic = Callable[[float, Matrix | None, float], Solve]
# For each weight, a bound on mean + weight·variance.
Lines = dict[float, float]


def lowest_corner(lines: Lines, omega: float) -> tuple[float, float]:
    """The least objective above the lines, and its sd."""
    crossings = ((lines[a] - lines[b]) / (a - b) for a, b in itertools.combinations(lines, 2))
    sds = [0.0, *(math.sqrt(variance) for variance in crossings if variance > 0)]
    return min((max(least - c * sd**2 for c, least in lines.items()) + omega * sd, sd) for sd in sds)


def next_weight(lines: Lines, omega: float, target: float, sd: float) -> float:
    """The one line that could close the whole range around `sd` in which `target` can still be beaten."""
    ends = [0.0, (target - lines[0]) / omega]
    for weight, least in lines.items():
        if weight and (square := omega**2 - 4 * weight * (target - least)) >= 0:
            ends += [(omega + sign * math.sqrt(square)) / (2 * weight) for sign in (-1, 1)]
    return omega / (max(end for end in ends if end <= sd) + min(end for end in ends if end > sd))


def minimise(program: Program, omega: float, quadratic: Quadratic, seconds: float) -> Result:
    lines: Lines = {}
    found: list[tuple[float, float, Matrix]] = []
    weight, spent, best = 0.0, 0.0, math.inf
    while spent < seconds:
        start = min(found, key=lambda point: point[0] + weight * point[1])[2] if found else None
        solve = quadratic(weight, start, seconds - spent)
        spent += solve.seconds
        if solve.x is not None:
            mean, variance = program.moments(solve.x)
            found.append((mean, variance, solve.x))
            best = min(best, mean + omega * math.sqrt(variance))
        if not solve.is_finished:
            break
        lines[weight] = solve.bound
        (bound, sd), target = lowest_corner(lines, omega), best * (1 - GAP)
        if bound >= target:
            return Result(spent, best, True)
        weight = next_weight(lines, omega, target, sd)
    return Result(spent, best, False)
