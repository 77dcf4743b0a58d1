"""The benchmark's part against general solvers, each of which is credited with its faster model.

Gurobi is absent because its free licence forbids publishing benchmark results.
"""

import math
from typing import Any

import cities
import parametric
import parts
import programs
from parts import Rows, agree
from peers import Result
from programs import Program
from rival_models import Cplex, Rival, Scip, TooLarge
from runner import Run, Runner, duration, ratio

SECONDS = 20.0
CITY_OMEGA = 1.645


def by_cone(rival: Rival, program: Program, omega: float, seconds: float) -> Result:
    solve = rival.cone(omega, seconds)
    mean, variance = (math.inf, 0.0) if solve.x is None else program.moments(solve.x)
    return Result(solve.seconds, mean + omega * math.sqrt(variance), solve.is_finished)


def by_lines(rival: Rival, program: Program, omega: float, seconds: float) -> Result:
    return parametric.minimise(program, omega, rival.quadratic, seconds)


def race(rival: Rival, program: Program, omega: float, optimum: float) -> tuple[str, float]:
    """The table's cell, and the seconds to a proof, which are infinite if there is none."""
    cell, fastest, too_large = f"> {duration(SECONDS)}", math.inf, []
    models = {"cone": by_cone, "parametric": by_lines}
    for name, model in models.items():
        try:
            result = model(rival, program, omega, min(SECONDS, fastest))
        except TooLarge:
            too_large.append(name)
            continue
        agree(optimum, result.objective, result.is_finished)
        if result.is_finished and result.seconds < fastest:
            cell, fastest = f"{duration(result.seconds)}, {name}", result.seconds
    if len(too_large) == len(models):
        return "over the free size limit", fastest
    return cell + "".join(f" ({name} is over the free size limit)" for name in too_large), fastest


def row(name: str, program: Program, omega: float, native: Run, page: dict[str, Any]) -> list[str]:
    if {native.answer["status"], page["status"]} != {"optimal"}:
        raise SystemExit(f"Surefoot has no proof for {name}")
    optimum = native.answer["objective"]
    agree(optimum, page["objective"], True)
    races = [race(rival, program, omega, optimum) for rival in (Cplex(program), Scip(program))]
    fastest = min(seconds for _, seconds in races)

    def gain(seconds: float) -> str:
        return f"> {ratio(SECONDS / seconds)}×" if math.isinf(fastest) else f"{ratio(fastest / seconds)}×"

    times = [page["first"], page["again"]]
    own = [
        native.outcome(),
        gain(native.seconds),
        *(" / ".join(map(show, times)) for show in (duration, gain)),
    ]
    return [name, *(cell for cell, _ in races), *own]


def city(runner: Runner, side: int, seed: int) -> list[str]:
    native = runner.native("route", *cities.write(runner.scratch, side, seed), "--omega", CITY_OMEGA)
    arcs, days = (runner.scratch / name for name in (cities.ARCS_FILE, cities.DAYS_FILE))
    # With a limit among the settings, the page does not warm up on the files before the first solve.
    settings = {"from": 1, "to": side * side, "omega": CITY_OMEGA, "time-limit": SECONDS}
    page = runner.browser(files=[arcs, days], settings=settings)
    name = f"{side}×{side} city, Ω = {CITY_OMEGA}, seed {seed}"
    return row(name, programs.city(arcs, days), CITY_OMEGA, native, page)


def rivals(runner: Runner) -> Rows:
    """The speed-ups are over the faster rival."""
    yield ["Instance", "CPLEX", "SCIP", "Native", "Speed-up", "Chromium, first / again", "Speed-up"]
    for seed, omega in [(1, 1), (2, 1), (1, 3)]:
        program = programs.grid(runner.example("grid", 10, seed, tables=True))
        yield row(
            f"10×10 grid, Ω = {omega}, seed {seed}", program, omega, *parts.grid(runner, 10, seed, omega)
        )
    for size, k in [(13, 2), (25, 4)]:
        program = programs.median(runner.example("pairs", size, 1, tables=True), k)
        yield row(f"{size} points, k = {k}, seed 1", program, 1, *parts.pairs(runner, size, 1, k))
    # The larger city is the last whose cone model is within the free CPLEX's 1,000 variables.
    for side in (10, 14):
        yield city(runner, side, 1)


ALL = {"rivals": rivals}
