"""Problems of one's own through the Python package, against enumeration."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
from support import Package

import surefoot


def best_of(solutions, days, omega):
    totals = {tuple(items): days[:, list(items)].sum(axis=1) for items in solutions}
    return min((total.mean() + omega * total.std(ddof=1), list(items)) for items, total in totals.items())


def draw_days(seed, count):
    draw = np.random.default_rng(seed)
    return draw.uniform(-2, 9, count) + draw.normal(size=(30, count)) @ draw.normal(size=(count, count))


class Own(Package):
    def check(self, oracle, solutions, shape):
        for seed in range(10):
            days, omega = draw_days(seed, np.prod(shape)), 0.5 * seed
            value, items = best_of(solutions, days, omega)
            mean, deviations = days.mean(axis=0).reshape(shape), (days - days.mean(axis=0)).T / np.sqrt(29)
            for risk in ({"samples": days}, {"covariance": np.cov(days.T)}, {"loadings": deviations}):
                found = surefoot.minimise(oracle, mean, omega=omega, **risk)
                self.assertEqual((found.status, found.positions), ("optimal", items))
                self.assertAlmostEqual(found.objective, value)
                self.assertLessEqual(found.lower_bound, value + 1e-9)
        return found

    def test_choosing(self):
        self.check(surefoot.Choose(4), list(itertools.combinations(range(11), 4)), (11,))

    def test_assignment(self):
        orders = itertools.permutations(range(5), 3)
        found = self.check(
            surefoot.Assignment(),
            [[5 * row + column for row, column in enumerate(order)] for order in orders],
            (3, 5),
        )
        self.assertEqual(found.items, [divmod(position, 5) for position in found.positions])

    def test_spanning_trees(self):
        graph = nx.wheel_graph("abcdef")
        edges = list(graph.edges)
        sets = itertools.combinations(range(len(edges)), 5)
        trees = [
            own
            for own in sets
            if nx.is_tree(nx.Graph([edges[at] for at in own]))
            and len({end for at in own for end in edges[at]}) == 6
        ]
        found = self.check(surefoot.SpanningTree(graph), trees, (len(edges),))
        self.assertEqual(found.items, [edges[at] for at in found.positions])
        graph.add_node("apart")
        self.assertEqual(
            surefoot.minimise(surefoot.SpanningTree(graph), np.ones(10), sd=1).status, "infeasible"
        )

    def test_a_function_that_can_force_gets_a_proof_and_another_a_bound(self):
        weights = np.array([3, 5, 2, 7, 4, 6, 1, 8])
        covers = [
            own
            for size in range(9)
            for own in itertools.combinations(range(8), size)
            if weights[list(own)].sum() >= 20
        ]

        def cover(costs, required, excluded):
            allowed = (own for own in covers if set(own) >= set(required) and set(own).isdisjoint(excluded))
            return min(allowed, key=lambda own: costs[list(own)].sum(), default=None)

        self.check(cover, covers, (8,))
        days = draw_days(1, 8)
        found = surefoot.minimise(lambda costs: cover(costs, [], []), samples=days, omega=3)
        self.assertEqual(found.status, "heuristic")
        self.assertTrue(found.lower_bound < best_of(covers, days, 3)[0] <= found.objective + 1e-9)

    def test_labelled_data_is_matched_by_its_labels(self):
        days = pd.DataFrame(draw_days(2, 6), columns=list("uvwxyz"))
        value, items = best_of(itertools.combinations(range(6), 2), days.to_numpy(), 2)
        shuffled = days[list("zxuywv")]
        for mean, risk in [
            (days.mean(), {"covariance": shuffled.cov()}),
            (days.mean(), {"samples": shuffled}),
            (None, {"samples": days}),
        ]:
            found = surefoot.minimise(surefoot.Choose(2), mean, omega=2, **risk)
            self.assertEqual(found.items, days.columns[items].tolist())
            self.assertAlmostEqual(found.objective, value)
        with self.assertRaisesRegex(surefoot.InvalidDataError, "no label 'u'"):
            surefoot.minimise(surefoot.Choose(2), days.mean(), samples=days.drop(columns="u"))

    def test_what_may_be_misaligned_is_refused_or_doubted(self):
        with self.assertRaisesRegex(surefoot.InvalidDataError, "shape"):
            surefoot.minimise(surefoot.Assignment(), np.ones((2, 3)), sd=np.ones((3, 2)))
        covariance = pd.DataFrame(np.diag([0, 100.0]), [1, 0], [1, 0])
        with self.assertWarnsRegex(surefoot.SurefootWarning, "matched as labels"):
            self.assertEqual(
                surefoot.minimise(surefoot.Choose(1), [1, 9], covariance=covariance, omega=1).items, [1]
            )
        trees = surefoot.SpanningTree(nx.cycle_graph(3))
        self.assertEqual(
            surefoot.minimise(trees, {(2, 1): 1, (1, 0): 2, (0, 2): 9}, sd=0).items, [(0, 1), (1, 2)]
        )
        with self.assertWarnsRegex(surefoot.SurefootWarning, "graph.edges"):
            surefoot.minimise(trees, pd.Series([1, 2, 9]), sd=0)

    def test_a_faulty_oracle_is_an_error_and_never_a_proof(self):
        def failing(costs, required, excluded):
            raise ZeroDivisionError

        def greedy_for_the_dearest(costs, required, excluded):
            free = [item for item in np.argsort(-costs) if item not in required and item not in excluded]
            return [*required, *free[: 3 - len(required)]]

        days = draw_days(3, 9)
        self.assertRaises(ZeroDivisionError, surefoot.minimise, failing, samples=days)
        for oracle, cause in [
            (lambda costs, required, excluded: np.argsort(costs)[:3], "ignored"),
            (lambda costs, required, excluded: [1, 1], "positions"),
            (lambda costs, required, excluded: [-1], "positions"),
            (lambda costs, required, excluded: [True, False], "positions"),
            (lambda costs, required, excluded: np.ones(9), "positions"),
            (greedy_for_the_dearest, "not exact"),
        ]:
            self.assertRaisesRegex(
                surefoot.SurefootError, cause, surefoot.minimise, oracle, samples=days, omega=3
            )
