"""The benchmark's part for models from files, with the thesis's dense covariance."""

import math
import statistics
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyscipopt
from own import OMEGA, assignment, draw
from parts import Rows, agree
from peers import GAP, Matrix, optimise
from programs import Program, triangular
from rival_models import Cplex, Rival, Scip
from rivals import by_cone
from runner import Runner, duration, ratio

import surefoot

SEEDS = range(1, 6)
SECONDS = 20.0


def with_thesis_costs(random: np.random.Generator, rows: Matrix, senses: str, right: Matrix) -> Program:
    count = rows.shape[1]
    mean = random.uniform(0, 100, size=(count,))
    rotation = np.linalg.qr(random.normal(size=(count, count)))[0]
    return Program(mean, triangular((random.random(count) * mean)[:, None] * rotation), rows, senses, right)


def knapsack(random: np.random.Generator) -> Program:
    """A weight is about 0.4 of its gain, and half of all the weight fits."""
    program = with_thesis_costs(random, np.zeros((1, 60)), "L", np.zeros(1))
    weights = np.round(0.4 * program.mean + random.uniform(1, 3, 60))
    return Program(-program.mean, program.factor, weights[None], "L", np.array([weights.sum() // 2]))


def assignment_with_budget(random: np.random.Generator) -> Program:
    """The budget is 60% of what a random assignment needs."""
    _, _, lines, right = assignment(10)
    rows = np.vstack([lines, random.integers(1, 101, 100)])
    return with_thesis_costs(random, rows, "E" * 20 + "L", np.append(right, 303))


def set_cover(random: np.random.Generator) -> Program:
    """100 rows, each of which about ten columns cover."""
    covers = random.random((100, 200)) < 0.05
    covers[range(100), random.integers(0, 200, 100)] = True
    return with_thesis_costs(random, -covers.astype(float), "L" * 100, -np.ones(100))


def write(program: Program, folder: Path) -> list[Path]:
    """The model as an LP file, and its covariance."""
    names = [f"x{at}" for at in range(len(program.mean))]

    def total(values: Matrix) -> str:
        return " ".join(f"{value:+.17g} {name}" for value, name in zip(values, names, strict=True) if value)

    lines = [
        "Minimize",
        " ".join(f"{value:+.17g} {name}" for value, name in zip(program.mean, names, strict=True)),
    ]
    lines.append("Subject To")
    for row, sense, right in zip(program.rows, program.senses, program.right, strict=True):
        lines.append(f"{total(row)} {'=' if sense == 'E' else '<='} {right}")
    files = [folder / "model.lp", folder / "covariance.csv"]
    files[0].write_text("\n".join([*lines, "Binary", *names, "End"]))
    np.savetxt(files[1], program.covariance(), delimiter=",", header=",".join(names), comments="")
    return files


def spread(seconds: list[float]) -> str:
    """The median and the longest, where an infinite time stands for no proof."""
    return " / ".join(
        f"> {duration(SECONDS)}" if math.isinf(own) else duration(own)
        for own in (statistics.median(seconds), max(seconds))
    )


def row(
    runner: Runner, name: str, make: Callable[[np.random.Generator], Program], in_page: bool
) -> list[str]:
    native: list[float] = []
    page: list[float] = []
    cplex: list[float] = []
    scip: list[float] = []
    for seed in SEEDS:
        program = make(np.random.default_rng(seed))
        model, covariance = write(program, runner.scratch)
        run = runner.native(
            "solve", model, "--covariance", covariance, "--omega", OMEGA, "--time-limit", SECONDS
        )
        is_proven = run.answer["status"] == "optimal"
        native.append(run.seconds if is_proven else math.inf)
        rivals: list[Rival] = [Cplex(program), Scip(program)]
        for times, rival in zip((cplex, scip), rivals, strict=True):
            result = by_cone(rival, program, OMEGA, SECONDS)
            if is_proven:
                agree(run.answer["objective"], result.objective, result.is_finished)
            times.append(result.seconds if result.is_finished else math.inf)
        if in_page:
            shown = runner.browser(
                files=[model, covariance], settings={"omega": OMEGA, "time-limit": SECONDS}
            )
            page.append(shown["first"] if shown["status"] == "optimal" else math.inf)
    # A solver without a proof is credited with the time limit.
    gains = [
        min(*theirs, SECONDS) / min(ours, SECONDS) for ours, *theirs in zip(native, cplex, scip, strict=True)
    ]
    gain = f"{ratio(statistics.median(gains))}× / {ratio(min(gains))}×"
    return [name, spread(cplex), spread(scip), spread(native), gain, spread(page) if page else ""]


def lot_sizing(random: np.random.Generator, periods: int) -> str:
    """A set-up costs 200 to 400, and a unit in stock 1 a period. The big Ms make the relaxation weak."""
    demand = random.integers(20, 100, periods)
    lines = ["Minimize", *(f"+ {random.integers(200, 400)} setup{t} + stock{t}" for t in range(periods))]
    lines.append("Subject To")
    for t in range(periods):
        carried = f"stock{t - 1} + " if t else ""
        lines += [f"{carried}make{t} - stock{t} = {demand[t]}", f"make{t} - {demand[t:].sum()} setup{t} <= 0"]
    return "\n".join([*lines, "Binary", *(f"setup{t}" for t in range(periods)), "End"])


def lot_sizing_row(runner: Runner, periods: int) -> list[str]:
    """A model that is hard without cutting planes. SCIP gets the LP export, as the manual advises."""
    model, export = runner.scratch / "lots.lp", runner.scratch / "export.lp"
    native, scip, excess = [], [], []
    for seed in SEEDS:
        model.write_text(lot_sizing(np.random.default_rng(seed), periods))
        run = runner.native(
            "solve", model, "--cv", 0.2, "--omega", OMEGA, "--time-limit", SECONDS, "--lp", export
        )
        native.append(run.seconds if run.answer["status"] == "optimal" else math.inf)
        rival = pyscipopt.Model()
        rival.hideOutput()
        rival.readProblem(str(export))
        is_finished = optimise(rival, SECONDS, GAP).is_finished
        scip.append(rival.getSolvingTime() if is_finished else math.inf)
        excess.append(run.answer["objective"] / rival.getObjVal() - 1)
    loss = f"answers {statistics.median(excess):.1%} / {max(excess):.1%} above SCIP's"
    return [f"lot sizing over {periods} periods, cv 0.2", "", spread(scip), spread(native), loss, ""]


def large_assignment(side: int) -> list[str]:
    seconds, gaps = [], []
    for seed in SEEDS:
        program = draw(assignment(side), seed)
        mean = program.mean.reshape(side, side)
        found = surefoot.minimise(
            surefoot.Assignment(), mean, covariance=program.covariance(), omega=OMEGA, time_limit=SECONDS
        )
        seconds.append(found.solve_seconds if found.status == "optimal" else math.inf)
        gaps.append(found.gap or 0)
    proven = f"{sum(map(math.isfinite, seconds))} of {len(seconds)} proven, largest gap {max(gaps):.1%}"
    return [f"`Assignment`, {side}×{side}", "", "", spread(seconds), proven, ""]


def models(runner: Runner) -> Rows:
    """Each cell has the median of the seeds, and then the worst."""
    yield ["Instance", "CPLEX", "SCIP", "Native", "Speed-up", "Chromium"]
    yield row(runner, "a knapsack of 60 items", knapsack, True)
    yield row(runner, "a 10×10 assignment with a budget", assignment_with_budget, True)
    yield row(runner, "a set cover of 200 columns", set_cover, False)
    yield lot_sizing_row(runner, 40)
    yield large_assignment(30)


ALL = {"models": models}
