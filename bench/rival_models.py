"""The cone model and the quadratic one for CPLEX and SCIP, each in the form that was fastest in trials."""

import time
from dataclasses import dataclass
from typing import Any, Protocol

import cplex
import numpy as np
import pyscipopt
from parametric import Solve
from peers import GAP, Matrix, combination, optimise
from programs import Program

# A line must be tighter than the proof that is made of it.
LINE_GAP = GAP / 10


class TooLarge(Exception):
    """The model is over the size limit of a free edition."""


class Rival(Protocol):
    def cone(self, omega: float, seconds: float) -> Solve:
        """Minimises mean + Ω·t with variance ≤ t², the thesis's (II.8)."""

    def quadratic(self, weight: float, start: Matrix | None, seconds: float) -> Solve:
        """Minimises mean + weight·variance."""


def sparse(matrix: Matrix) -> list[Any]:
    return [[np.flatnonzero(row).tolist(), row[row != 0].tolist()] for row in matrix]


@dataclass
class Cplex:
    """The cone goes through the factor, and the quadratic objective takes the covariance itself."""

    program: Program

    def cone(self, omega: float, seconds: float) -> Solve:
        model, factor = self.model(), self.program.factor
        y = model.variables.add(lb=[-cplex.infinity] * len(factor))
        model.linear_constraints.add(sparse(np.hstack([factor, -np.eye(len(factor))])), "E" * len(y))
        squared = [*y, *model.variables.add(obj=[omega])]
        model.quadratic_constraints.add(quad_expr=[squared, squared, [1] * len(y) + [-1]])
        return self.solve(model, GAP, seconds)

    def quadratic(self, weight: float, start: Matrix | None, seconds: float) -> Solve:
        model = self.model()
        if weight:
            model.objective.set_quadratic(sparse(2 * weight * self.program.covariance()))
        # By default it gives each product a variable, which is several times slower.
        model.parameters.preprocessing.qtolin.set(0)
        if start is not None:
            model.MIP_starts.add(
                [list(range(len(start))), start.tolist()], model.MIP_starts.effort_level.auto
            )
        return self.solve(model, LINE_GAP, seconds)

    def model(self) -> Any:
        model, program = cplex.Cplex(), self.program
        for silence in (model.set_log_stream, model.set_results_stream, model.set_warning_stream):
            silence(None)
        model.variables.add(obj=program.mean.tolist(), types="B" * len(program.mean))
        model.linear_constraints.add(sparse(program.rows), program.senses, program.right.tolist())
        return model

    def solve(self, model: Any, gap: float, seconds: float) -> Solve:
        model.parameters.threads.set(1)
        model.parameters.timelimit.set(seconds)
        model.parameters.mip.tolerances.mipgap.set(gap)
        started = time.perf_counter()
        try:
            model.solve()
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] == cplex.exceptions.error_codes.CPXERR_RESTRICTED_VERSION:
                raise TooLarge from error
            raise
        took, solution = time.perf_counter() - started, model.solution
        count = len(self.program.mean)
        x = np.round(solution.get_values()[:count]) if solution.is_primal_feasible() else None
        proven = (solution.status.MIP_optimal, solution.status.optimal_tolerance)
        return Solve(took, x, solution.MIP.get_best_objective(), solution.get_status() in proven)


@dataclass
class Scip:
    """Takes y = factor·x, since it would give each product of two binaries a variable."""

    program: Program

    def cone(self, omega: float, seconds: float) -> Solve:
        model, x, y = self.model()
        risk = model.addVar(obj=omega)
        model.addCons(pyscipopt.quicksum(image * image for image in y) <= risk * risk)
        return self.solve(model, x, GAP, seconds)

    def quadratic(self, weight: float, start: Matrix | None, seconds: float) -> Solve:
        model, x, y = self.model()
        variance = model.addVar(obj=weight)
        if weight:
            model.addCons(pyscipopt.quicksum(image * image for image in y) <= variance)
        if start is not None:
            solution, images = model.createSol(), self.program.factor @ start
            for variable, value in zip([*x, *y, variance], [*start, *images, images @ images], strict=True):
                solution[variable] = value
            model.addSol(solution)
        return self.solve(model, x, LINE_GAP, seconds)

    def model(self) -> tuple[Any, list[Any], list[Any]]:
        model, program = pyscipopt.Model(), self.program
        x = [model.addVar(vtype="B", obj=float(mean)) for mean in program.mean]
        y = [model.addVar(lb=None) for _ in program.factor]
        further = [model.addVar() for _ in range(program.rows.shape[1] - len(x))]
        for row, sense, right in zip(program.rows, program.senses, program.right, strict=True):
            left = combination(row, x + further)
            model.addCons(left == right if sense == "E" else left <= right)
        for row, image in zip(program.factor, y, strict=True):
            model.addCons(combination(row, x) == image)
        return model, x, y

    def solve(self, model: Any, x: list[Any], gap: float, seconds: float) -> Solve:
        is_finished = optimise(model, seconds, gap).is_finished
        best = np.round([model.getVal(variable) for variable in x]) if model.getNSols() else None
        return Solve(model.getSolvingTime(), best, model.getDualbound(), is_finished)
