"""The benchmark's parts for instances whose proofs need a long search."""

from collections.abc import Iterable

import cities
from parts import Rows, agree
from runner import Run, Runner, ratio, run_once

SECONDS = 20
# Long enough for one thread to finish, without which there is no speed-up to give.
THREADS_SECONDS = 120


def grid(runner: Runner, size: int, omega: float, seed: int) -> list[object]:
    return ["route", runner.example("grid", size, seed), "--omega", omega]


def points(runner: Runner, size: int, k: int, omega: float, seed: int) -> list[object]:
    return ["median", runner.example("pairs", size, seed), "-k", k, "--omega", omega]


def hard(runner: Runner) -> Rows:
    yield ["Instance", "Each seed, from 1"]

    def row(name: str, commands: Iterable[list[object]]) -> list[str]:
        runs = [runner.native(*command, "--time-limit", SECONDS) for command in commands]
        return [name, "; ".join(run.outcome() for run in runs)]

    for size, omega, count in [(40, 3, 5), (100, 1.645, 3), (200, 1, 3)]:
        grids = (grid(runner, size, omega, seed) for seed in range(1, count + 1))
        yield row(f"{size}×{size} grid, Ω = {omega}", grids)
    for size, k, omega, count in [(50, 5, 2, 5), (50, 5, 3, 3), (80, 6, 2, 3)]:
        medians = (points(runner, size, k, omega, seed) for seed in range(1, count + 1))
        yield row(f"{size} points, k = {k}, Ω = {omega}", medians)
    # Each city overwrites the last one's files, so they are written one at a time.
    trips = (["route", *cities.write(runner.scratch, 100, seed), "--omega", 1.645] for seed in (1, 2, 3))
    yield row(f"100×100 city, {cities.DAYS} days, Ω = 1.645", trips)


def speed_up(one: Run, two: Run) -> str:
    """Empty without both proofs, and then the answers need only respect each other's bounds."""
    agree(one.answer["lower_bound"], two.answer["objective"], False)
    agree(two.answer["lower_bound"], one.answer["objective"], False)
    if any(run.answer["status"] != "optimal" for run in (one, two)):
        return ""
    for key in ("arcs", "assignment"):
        if one.answer.get(key) != two.answer.get(key):
            raise SystemExit(f"the answers differ: {one.answer[key]} and {two.answer[key]}")
    return f"{ratio(one.seconds / two.seconds)}×"


def threads(runner: Runner) -> Rows:
    yield ["Instance", "One thread", "Two threads", "Speed-up"]
    for name, command in [
        ("40×40 grid, Ω = 3, seed 1", grid(runner, 40, 3, 1)),
        ("50 points, k = 5, Ω = 2, seed 1", points(runner, 50, 5, 2, 1)),
    ]:
        # In turns, since the machine's speed drifts by more than the ratio's last figure.
        runs = [run_once((*command, "--time-limit", THREADS_SECONDS, "--threads", n)) for n in (1, 2) * 5]
        one, two = (sorted(runs[first::2], key=lambda run: run.seconds)[2] for first in (0, 1))
        yield [name, one.outcome(), two.outcome(), speed_up(one, two)]


ALL = {part.__name__: part for part in (hard, threads)}
