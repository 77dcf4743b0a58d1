"""Models as other programs write them, and constraints as SciPy takes them, against enumeration."""

import itertools
import multiprocessing
from types import SimpleNamespace

import highspy
import numpy as np
import pandas as pd
import pulp
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint
from support import Package

import surefoot

BINARIES = 7
NAMES = [f"pick_{at}" for at in range(BINARIES)] + ["batches", "amount"]


def draw_model(seed):
    """Seven binary variables, an integer and a continuous one, in rows that one point satisfies."""
    draw = np.random.default_rng(seed)
    matrix = draw.integers(-4, 9, (4, len(NAMES))).astype(float)
    matrix[:, -1] = [0, 1, -2, 0.5]
    sides = matrix @ [*draw.integers(0, 2, BINARIES), 1, 0.5]
    cost = draw.integers(1, 30, len(NAMES)) * draw.choice([-1, 1], len(NAMES))
    return SimpleNamespace(
        sign=-1 if seed % 2 else 1,
        cost=cost.astype(float),
        constant=float(draw.integers(-9, 9)),
        matrix=matrix,
        low=sides - [np.inf, 0, 3, 2],
        high=sides + [2, 0, np.inf, 6],
        lower=np.array([0] * BINARIES + [-2, -np.inf]),
        upper=np.array([1] * BINARIES + [3, 40.0]),
        days=cost[:BINARIES] + draw.normal(size=(25, BINARIES)) @ draw.normal(size=(BINARIES, BINARIES)),
    )


def optimum(model, omega):
    scores = []
    for *picks, batches in itertools.product(*[(0, 1)] * BINARIES, range(-2, 4)):
        # The equation leaves the amount one value.
        amount = model.low[1] - model.matrix[1, :-1] @ [*picks, batches]
        sums = model.matrix @ [*picks, batches, amount]
        if amount <= 40 and all(model.low <= sums) and all(sums <= model.high):
            totals = model.days @ picks + model.cost[BINARIES:] @ [batches, amount] + model.constant
            scores.append(model.sign * totals.mean() + omega * totals.std(ddof=1))
    return model.sign * min(scores)


def finite(value):
    return float(value) if np.isfinite(value) else None


def write_with_pyomo(model, path):
    import pyomo.environ as pyomo

    own = pyomo.ConcreteModel()
    domains = [pyomo.Binary] * BINARIES + [pyomo.Integers, pyomo.Reals]
    for name, domain, lower, upper in zip(NAMES, domains, model.lower, model.upper, strict=True):
        own.add_component(name, pyomo.Var(domain=domain, bounds=(finite(lower), finite(upper))))

    def total(row):
        return sum(float(value) * own.component(name) for value, name in zip(row, NAMES, strict=True))

    own.total = pyomo.Objective(expr=total(model.cost) + model.constant, sense=model.sign)
    own.rows = pyomo.ConstraintList()
    for row, low, high in zip(model.matrix, model.low, model.high, strict=True):
        own.rows.add((finite(low), total(row), finite(high)))
    own.write(str(path), io_options={"symbolic_solver_labels": True})


def write_with_pulp(model, path):
    own = pulp.LpProblem("sample", model.sign)
    kinds = ["Integer"] * (BINARIES + 1) + ["Continuous"]
    ends = zip(NAMES, map(finite, model.lower), map(finite, model.upper), kinds, strict=True)
    variables = [own.add_variable(*each) for each in ends]
    # PuLP leaves a bare constant out of its files.
    own += pulp.lpDot(model.cost.tolist(), variables) + model.constant * own.add_variable("unit", 1, 1)
    for row, low, high in zip(model.matrix.tolist(), model.low, model.high, strict=True):
        if np.isfinite(low):
            own += pulp.lpDot(row, variables) >= low
        if np.isfinite(high):
            own += pulp.lpDot(row, variables) <= high
    (own.writeLP if path.suffix == ".lp" else own.writeMPS)(str(path))


def write_with_highs(model, path):
    own = highspy.Highs()
    own.silent()
    for at, name in enumerate(NAMES):
        kind = highspy.HighsVarType.kInteger if at <= BINARIES else highspy.HighsVarType.kContinuous
        own.addVariable(model.lower[at], model.upper[at], model.cost[at], kind, name)
    for row, low, high in zip(model.matrix, model.low, model.high, strict=True):
        own.addRow(low, high, len(row), np.arange(len(row)), row)
    own.changeObjectiveOffset(model.constant)
    own.changeObjectiveSense(highspy.ObjSense(model.sign))
    own.writeModel(str(path))


def frame(model):
    return pd.DataFrame(model.days, columns=NAMES[:BINARIES]).iloc[:, ::-1]


class Files(Package):
    def test_each_writer_and_format(self):
        # Once Pyomo is imported, its lazy modules break unittest's assertWarns. So it runs apart.
        pool = self.enterContext(multiprocessing.get_context("spawn").Pool(1))
        writers = [write_with_pyomo, write_with_pulp, write_with_highs]
        for seed, write, name in itertools.product(range(8), writers, ["model.lp", "model.mps"]):
            with self.subTest(seed=seed, writer=write.__name__, name=name), self.doubting():
                model = draw_model(seed)
                pool.apply(write, (model, self.folder / name))
                answer = surefoot.minimise(self.folder / name, samples=frame(model), omega=2)
                self.assertEqual((answer.status, answer.maximises), ("optimal", model.sign < 0))
                self.assertAlmostEqual(answer.objective, optimum(model, 2))

    def test_the_command_line_gives_the_fields_of_the_contract(self):
        model = draw_model(1)
        write_with_highs(model, self.folder / "model.lp")
        frame(model).to_csv(self.folder / "days.csv", index_label="day")
        answer = self.answer("solve model.lp --samples days.csv --omega 2")
        values = [name in answer["items"] for name in NAMES[:BINARIES]]
        sums = model.matrix @ [*values, answer["values"]["batches"], answer["values"]["amount"]]
        self.assertTrue(all(model.low - 1e-9 <= sums) and all(sums <= model.high + 1e-9))
        self.assertAlmostEqual(answer["upper_bound"], optimum(model, 2), places=4)
        self.assertIsNone(answer["lower_bound"])

    def test_means_and_sds_by_name(self):
        self.write("model.lp", "Minimize\n 10 a + 12 b + 11 c\nst\n a + b + c = 1\nBinary\n a b c\nEnd\n")
        sd = pd.Series({"c": 4, "b": 1, "a": 6})
        self.assertEqual(surefoot.minimise(self.folder / "model.lp", sd=sd, omega=1).items, ["b"])
        changed = surefoot.minimise(self.folder / "model.lp", {"b": np.inf, "a": 8}, sd=sd, omega=1)
        self.assertEqual((changed.items, changed.objective), (["a"], 14))
        self.assertEqual(changed.to_frame().variable.tolist(), ["a"])


class Constraints(Package):
    def test_as_milp_takes_them(self):
        for seed in range(0, 12, 2):
            model = draw_model(seed)
            samples = np.column_stack([model.days, np.tile(model.cost[BINARIES:], (25, 1))])
            for constraints in [
                LinearConstraint(sparse.csr_array(model.matrix), model.low, model.high),
                (model.matrix, model.low, model.high),
                [LinearConstraint(*row) for row in zip(model.matrix, model.low, model.high, strict=True)],
            ]:
                with self.doubting():
                    answer = surefoot.minimise(
                        constraints=constraints,
                        integrality=[1] * (BINARIES + 1) + [0],
                        bounds=Bounds(model.lower, model.upper),
                        samples=samples,
                        omega=2,
                    )
                self.assertAlmostEqual(answer.objective + model.constant, optimum(model, 2))

    def test_only_a_binary_variable_can_be_uncertain(self):
        with self.assertRaisesRegex(surefoot.InvalidDataError, "not a binary variable"):
            surefoot.minimise(([[1, 1]], 1, 1), [1, 2], sd=[1, 1], integrality=[1, 0])

    def test_constraints_and_an_oracle_agree_on_forbidden_items_and_the_trade_off(self):
        mean = pd.Series([np.inf, 3, 4, 5, 6, 7], list("abcdef"))
        risk = {"sd": [0, 9, 6, 3, 1, 0.5], "omega": 1, "trade_off": 3}
        lines = []
        for family in [surefoot.Choose(2), LinearConstraint(np.ones(6), 2, 2)]:
            answer = surefoot.minimise(family, mean, **risk)
            self.assertEqual((answer.items, answer.positions), (["e", "f"], [4, 5]))
            lines.append([segment.solution.items for segment in answer.trade_off.segments])
        self.assertEqual(lines[0], lines[1])
        self.assertEqual([lines[0][0], lines[0][-1]], [["b", "c"], ["e", "f"]])

    def test_a_trace_shows_how_dfw_converged(self):
        days = np.random.default_rng(3).gamma(2, size=(30, 12))
        for family in [surefoot.Choose(4), LinearConstraint(np.ones(12), 4, 4)]:
            with self.doubting():
                answer = surefoot.minimise(family, samples=days, method="dfw", step="away", omega=3)
            best = [point.best for point in answer.trace if point.best is not None]
            self.assertEqual(best, sorted(best, reverse=True))
            self.assertAlmostEqual(best[-1], answer.objective)
            self.assertGreater(len(best), 3)
            self.assertEqual(len(answer.trace.plot().lines), 4)
