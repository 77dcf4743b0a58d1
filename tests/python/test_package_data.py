"""What the Python package makes of DataFrames, arrays and graphs."""

import contextlib
import datetime
import itertools
import subprocess
import sys
import textwrap

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
from support import Package

import surefoot

ROADS = pd.DataFrame({"from": [1, 2, 1], "to": [2, 3, 3], "mean": [5.0, 5.0, 9.0], "sd": [1.0, 1.0, 6.0]})


class Frames(Package):
    def test_rows_go_by_their_labels(self):
        for labels in ([0, 1, 2], [30, 10, 20], ["p", "q", "r"], [(1, 2), (2, 3), (1, 3)]):
            roads = ROADS.set_axis(pd.Index(labels))
            answer = surefoot.route(roads, 1, 3)
            self.assertEqual((answer.arcs, answer.nodes), (labels[:2], [1, 2, 3]))
            self.assertEqual(surefoot.route(roads, 1, 3, close=[labels[0]]).arcs, labels[2:])
        self.assertEqual(surefoot.route(ROADS.set_axis([7, 7, 8]), 1, 3).arcs, [0, 1])

    def test_ids_come_back_as_they_went_in(self):
        day = datetime.date(2025, 3, 1)
        for nodes in (
            [1.5, 2.125, 3.0],
            [2**62 + 1, 2**62 + 2, 2**62 + 3],
            ["007", "7", "é"],
            [(0, 0), (0, 1), (1, 1)],
            [day, 4, "x"],
        ):
            ends = {"from": [nodes[0], nodes[1], nodes[0]], "to": [nodes[1], nodes[2], nodes[2]]}
            with self.doubting():
                answer = surefoot.route(ROADS.assign(**ends), nodes[0], nodes[2])
            self.assertEqual(
                [(node, type(node)) for node in answer.nodes], [(node, type(node)) for node in nodes]
            )

    def test_observations_are_matched_by_label_in_any_layout(self):
        roads = ROADS[["from", "to"]].assign(id=[2, 0, 1])
        values = np.random.default_rng(1).normal([5, 5, 9], [1, 1, 6], (30, 3))
        total = values[:, :2].sum(axis=1)
        wide = pd.DataFrame(values, columns=roads["id"].tolist())
        dated = wide.set_axis(pd.date_range("2025-03-03", periods=30, name="date"))
        long = dated.reset_index().melt("date", var_name="id", value_name="time")
        counted = pd.DataFrame(values[:, [1, 2, 0]])
        for samples in (
            values,
            np.asfortranarray(values),
            values.tolist(),
            wide,
            wide[[1, 0, 2]],
            counted,
            dated,
            dated.T,
            long,
            wide.astype("Float64"),
        ):
            with self.doubting() if samples is counted else contextlib.nullcontext():
                answer = surefoot.route(roads, 1, 3, samples=samples, omega=2)
            self.assertEqual(answer.arcs, [2, 0])
            self.assertAlmostEqual(answer.objective, total.mean() + 2 * total.std(ddof=1), 10)
        covariance = wide.cov().loc[[1, 2, 0], [0, 2, 1]]
        answer = surefoot.route(roads.assign(mean=values.mean(axis=0)), 1, 3, covariance=covariance, omega=2)
        self.assertAlmostEqual(answer.objective, total.mean() + 2 * total.std(ddof=1), 10)

    def test_a_long_frame_is_read_whole_and_filtered(self):
        times = pd.date_range("2025-01-01", periods=60_000, freq="h")
        minutes = np.where(times.hour == 8, 20 + times.day_of_year % 7, 5)
        table = pd.DataFrame(
            {"origin": "a", "destination": "b", "when": times, "duration": pd.to_timedelta(minutes, "min")}
        )
        answer = surefoot.route(table, "a", "b", hours=range(8, 9), omega=0)
        self.assertEqual(answer.record.days, 2500)
        self.assertAlmostEqual(answer.objective, minutes[times.hour == 8].mean(), 9)

    def test_numbers_keep_their_point_beside_text_with_a_comma(self):
        roads = pd.DataFrame({"from": [1, 2], "to": [2, 3], "mean": [1.234, 2.345], "sd": ["0,3", "0,400"]})
        answer = surefoot.route(roads, 1, 3)
        self.assertAlmostEqual(answer.mean, 3.579)
        self.assertAlmostEqual(answer.sd, 0.5)

    def test_a_bad_cell_is_named(self):
        with self.assertRaisesRegex(surefoot.InvalidDataError, "network, row 2: .*negative") as caught:
            surefoot.route(ROADS.assign(sd=[1, 1, -6]), 1, 3)
        self.assertEqual((caught.exception.file, caught.exception.row), ("network", 2))

    def test_matrices_keep_their_sides_and_labels(self):
        costs = np.random.default_rng(2).uniform(1, 9, (3, 5))
        best = min(
            itertools.combinations(range(3), 2), key=lambda sites: costs[list(sites)].min(axis=0).sum()
        )
        names = pd.DataFrame(costs, [10, 20, 30], list("abcde"))
        for given, sites, clients in [
            (costs, range(3), range(5)),
            (pd.DataFrame(costs), range(3), range(5)),
            (names, names.index, names.columns),
        ]:
            with self.doubting():
                answer = surefoot.median(given, 2, omega=0)
            self.assertEqual(answer.centres, [sites[site] for site in best])
            self.assertEqual(
                answer.assignment,
                {client: sites[min(best, key=costs[:, at].__getitem__)] for at, client in enumerate(clients)},
            )

    def test_sites_and_demand_find_their_points(self):
        points = pd.DataFrame({"x": [0, 1000, 9000], "y": [0, 0, 0]}, index=[12, 11, 10])
        demand = pd.Series({10: 50, 11: 1, 12: 1})
        self.assertEqual(surefoot.median(points, 1, omega=0).centres, [11])
        with self.doubting():
            self.assertEqual(surefoot.median(points, 1, omega=0, demand=demand).centres, [10])
            self.assertEqual(surefoot.median(points, 1, omega=0, demand=demand, sites=[12, 11]).centres, [11])
        history = pd.DataFrame({10: [1, 2, 1], 11: [1, 1, 2], 12: [50, 60, 55]})
        self.assertEqual(surefoot.median(points, 1, demand=history).centres, [12])

    def test_numbered_columns_beside_sorted_rows_are_doubted(self):
        with self.assertWarnsRegex(surefoot.SurefootWarning, "matched as labels"):
            surefoot.route(ROADS.iloc[[2, 0, 1]], 1, 3, covariance=pd.DataFrame(np.eye(3)))

    def test_a_geodataframe_keeps_its_labels_and_its_system(self):
        points = geopandas.GeoDataFrame(
            geometry=geopandas.points_from_xy([5, 5, 5], [0, 1, 3]), index=[30, 10, 20], crs=4326
        )
        answer = surefoot.median(points, 1, omega=0)
        self.assertEqual(answer.centres, [10])
        self.assertAlmostEqual(answer.objective, 6371.0088 * np.radians(3))
        mixed = surefoot.median(points, 1, sites=points.to_crs(3857), omega=0)
        self.assertAlmostEqual(mixed.objective, answer.objective, 5)


class Arrays(Package):
    def test_rows_without_titles_are_arcs(self):
        for roads in (
            ROADS.to_numpy(),
            list(ROADS.itertuples(index=False)),
            ROADS.to_records(index=False),
            pd.DataFrame(ROADS.to_numpy()),
        ):
            self.assertEqual(surefoot.route(roads, 1, 3).nodes, [1, 2, 3])

    def test_what_could_be_two_things_is_refused(self):
        self.assertRaisesRegex(surefoot.AmbiguousError, "adjacency", surefoot.route, np.eye(3), 0, 1)
        self.assertRaisesRegex(surefoot.AmbiguousError, "points", surefoot.median, np.ones((9, 2)), 1)
        self.assertRaises(
            surefoot.InvalidDataError, surefoot.route, ROADS, 1, 3, samples=np.ones((4, 3), complex)
        )
        self.assertRaises(TypeError, surefoot.route, 7, 1, 3)
        self.assertRaises(FileNotFoundError, surefoot.route, self.folder / "absent.csv", 1, 3)

    def test_a_square_of_costs_is_one_set_of_places(self):
        with self.assertWarnsRegex(surefoot.SurefootWarning, "serves itself"):
            surefoot.median(np.array([[50, 1], [1, 50]]), 1, omega=0)

    def test_any_type_and_stride_reads_alike(self):
        values = np.random.default_rng(3).integers(1, 99, (12, 3))
        masked = np.ma.masked_array(np.vstack([values, [0, 0, 0]]), np.arange(39) >= 36)
        forms = [values.astype(kind) for kind in ("f4", ">f8", "i4", "u1", "f2", object)] + [
            values[::-1],
            np.repeat(values, 2, axis=1)[:, ::2],
        ]
        expected = surefoot.route(ROADS[["from", "to"]], 1, 3, samples=values, model="nominal")
        for samples in [*forms, masked]:
            with self.doubting():
                self.assertAlmostEqual(
                    surefoot.route(ROADS[["from", "to"]], 1, 3, samples=samples, model="nominal").mean,
                    expected.mean,
                )

    def test_a_large_array_is_copied_once_and_pandas_is_not_needed(self):
        program = """
            import resource, sys
            sys.modules["pandas"] = sys.modules["networkx"] = sys.modules["matplotlib"] = None
            import numpy as np, surefoot
            days = np.empty((5000, 4000), order="F")
            np.random.default_rng(1).random(out=days.T)
            peak = lambda: resource.getrusage(0).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            before = peak()
            surefoot.read({"from": np.arange(4000), "to": np.arange(4000) + 1}, samples=days)
            print((peak() - before) / days.nbytes)
        """
        self.assertLess(float(subprocess.check_output([sys.executable, "-c", textwrap.dedent(program)])), 1.3)


class Graphs(Package):
    def test_each_kind_of_graph_matches_networkx(self):
        for kind, seed in itertools.product((nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph), range(5)):
            draw, graph = np.random.default_rng(seed), kind(nx.grid_2d_graph(4, 4))
            if graph.is_multigraph():
                graph.add_edges_from(list(graph.edges())[::3])
            for *_, attributes in graph.edges(data=True):
                attributes["weight"] = draw.uniform(1, 9)
            answer = surefoot.route(graph, (3, 3), (0, 0), omega=0)
            self.assertEqual(answer.nodes, nx.shortest_path(graph, (3, 3), (0, 0), "weight"))
            self.assertAlmostEqual(answer.objective, sum(graph.edges[arc]["weight"] for arc in answer.arcs))

    def test_an_undirected_edge_is_known_either_way_round(self):
        graph = nx.Graph([((0, 0), (0, 1)), ((0, 1), (1, 1)), ((0, 0), (1, 1))])
        days = pd.DataFrame(
            np.array([[5, 9, 5], [6, 1, 4.0]]),
            columns=pd.Index([edge[::-1] for edge in graph.edges], tupleize_cols=False),
        )
        self.assertEqual(surefoot.route(graph, (0, 0), (1, 1), samples=days, omega=0).objective, 5)
        self.assertEqual(
            surefoot.route(graph, (0, 0), (1, 1), samples=days, omega=0, close=[((1, 1), (0, 0))]).objective,
            10,
        )

    def test_a_directed_graph_goes_by_its_edges_alone(self):
        graph = nx.DiGraph(
            (u, v, {"time": time, "oneway": False}) for u, v, time in [(2, 1, 1), (1, 3, 5), (3, 2, 5)]
        )
        self.assertEqual(surefoot.route(graph, 1, 2, omega=0).objective, 10)

    def test_a_demand_without_labels_follows_the_order_of_the_nodes(self):
        graph = nx.empty_graph("abcd")
        graph.add_weighted_edges_from([("a", "d", 1), ("d", "c", 1), ("c", "b", 1)])
        history = np.add.outer(np.arange(9), [1, 100, 1, 1])
        for demand in (history, pd.DataFrame(history), history[0], {"a": 1, "b": 100}):
            with self.doubting():
                self.assertEqual(surefoot.median(graph, 1, demand=demand, omega=0).centres, ["b"])
        with self.assertRaisesRegex(surefoot.AmbiguousError, "labels"):
            surefoot.median(nx.to_pandas_edgelist(graph), 1, demand=history, undirected=True)

    def test_parallel_edges_are_observed_by_their_keys(self):
        graph = nx.MultiDiGraph([(7, 8), (7, 8)])
        long = pd.DataFrame(
            {"u": 7, "v": 8, "key": [1, 0] * 3, "day": [1, 1, 2, 2, 3, 3], "minutes": [4, 9, 5, 9, 6, 9]}
        )
        indexed = long.set_index(["u", "v", "key", "day"])
        edges = pd.DataFrame(list(graph.edges), columns=["u", "v", "key"]).set_index(["u", "v", "key"])
        for network, samples in itertools.product(
            (graph, edges), (long, indexed["minutes"], indexed.unstack([0, 1, 2]))
        ):
            answer = surefoot.route(network, 7, 8, samples=samples, omega=1)
            self.assertEqual((answer.arcs, answer.objective), ([(7, 8, 1)], 6))

    def test_text_stays_text_and_nodes_stay_apart(self):
        odd = '<b a="1">&$x$'
        answer = surefoot.route(
            nx.DiGraph([(odd, "z", {"time": 1, "note": "</graph>\n"})]), odd, "z", omega=0
        )
        self.assertEqual(answer.nodes, [odd, "z"])
        self.assertNotIn("<b a", answer._repr_html_())
        self.assertRaisesRegex(
            surefoot.AmbiguousError, "relabel", surefoot.route, nx.path_graph([1, "1", 2]), 1, 2
        )

    def test_plane_positions_are_not_degrees_for_having_certain_digits(self):
        graph = nx.Graph([("a", "b")])
        nx.set_node_attributes(graph, {"a": (0.4326, 0.0), "b": (3.4326, 4.0)}, "pos")
        with self.doubting():
            self.assertAlmostEqual(surefoot.route(graph, "a", "b", omega=0).objective, 5)
