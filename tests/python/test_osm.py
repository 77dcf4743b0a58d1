"""OpenStreetMap: the rules of its wiki, and random towns against NetworkX."""

import json
import random

import networkx as nx
import openpyxl
import osmium
import osmnx
from support import Package

import surefoot

# The length of 0.01° along the equator, in km.
STEP = 1.111950802


def extract(nodes, ways):
    """`nodes` maps ids to longitudes and latitudes, and each way is its nodes and its tags."""
    lines = [f'<node id="{node}" lon="{lon:.7f}" lat="{lat:.7f}"/>' for node, (lon, lat) in nodes.items()]
    for number, (members, tags) in enumerate(ways, 100):
        parts = [f'<nd ref="{node}"/>' for node in members]
        parts += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        lines.append(f'<way id="{number}">{"".join(parts)}</way>')
    return '<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>"


def random_town(seed):
    rng = random.Random(seed)
    nodes = {
        1 + 8 * x + y: (8 + x / 500 + rng.random() / 2000, 50 + y / 500) for x in range(8) for y in range(8)
    }
    lines = [[1 + 8 * x + y for y in range(8)] for x in (0, 2, 5, 7)]
    lines += [[1 + 8 * x + y for x in range(8)] for y in (0, 3, 4, 7)]
    one_way = ["yes", "-1", "no", "no"]
    return nodes, [(line, {"highway": "residential", "oneway": rng.choice(one_way)}) for line in lines]


LINE = {node: (node / 100, 0) for node in range(1, 6)}
ROAD = {"highway": "residential", "maxspeed": "60"}


class Maps(Package):
    def setUp(self):
        super().setUp()
        self.enterContext(self.doubting())

    def saved(self, nodes, ways):
        self.write("town.osm", extract(nodes, ways))
        return self.folder / "town.osm"

    def speeds(self, tags, travel):
        """In km/h, along a way with these tags and against it. 0 is closed."""
        tags = dict(pair.split("=") for pair in tags.split(","))
        beside = {"highway": "residential"}
        town = self.saved(LINE | {8: (0.01, 1), 9: (0.02, 1)}, [([1, 2], tags), ([8, 9], beside)])
        data = surefoot.read(town, plan={"travel": travel})
        trips = surefoot.route(data, trips=[(1, 2), (2, 1), (8, 9)], omega=0).trips[:2]
        return [round(60 * STEP / own.objective, 1) if own.status == "optimal" else 0 for own in trips]

    def test_who_may_go_which_way_and_how_fast(self):
        for tags, travel, expected in [
            ("highway=residential", "drive", [30, 30]),
            ("highway=motorway", "drive", [110, 0]),
            ("highway=motorway,oneway=no,maxspeed=none", "drive", [130, 130]),
            ("highway=motorway", "walk", [0, 0]),
            ("highway=primary,junction=roundabout", "drive", [50, 0]),
            ("highway=primary,oneway=-1,maxspeed=30 mph", "drive", [0, 48.3]),
            ("highway=primary,oneway=reversible", "drive", [0, 0]),
            ("highway=primary,maxspeed=70;40", "drive", [40, 40]),
            ("highway=primary,maxspeed=DE:zone30", "drive", [30, 30]),
            ("highway=primary,maxspeed=GB:nsl_single", "drive", [96.6, 96.6]),
            ("highway=primary,maxspeed=signals", "drive", [50, 50]),
            ("highway=primary,maxspeed=0", "drive", [50, 50]),
            ("highway=primary,maxspeed=70,maxspeed:backward=40", "drive", [70, 40]),
            ("highway=primary,motor_vehicle:backward=no", "drive", [50, 0]),
            ("highway=service,access=private", "drive", [0, 0]),
            ("highway=service,access=no,motorcar=yes", "drive", [15, 15]),
            ("highway=footway,access=yes", "drive", [0, 0]),
            ("highway=construction", "drive", [0, 0]),
            ("highway=primary,oneway=yes", "cycle", [15, 0]),
            ("highway=primary,oneway=yes,oneway:bicycle=no", "cycle", [15, 15]),
            ("highway=primary,oneway=yes,cycleway=opposite_lane", "cycle", [15, 15]),
            ("highway=footway", "cycle", [0, 0]),
            ("highway=footway,bicycle=dismount", "cycle", [5, 5]),
            ("highway=primary,oneway=yes,vehicle=no", "walk", [5, 5]),
            ("highway=steps", "walk", [2.5, 2.5]),
        ]:
            self.assertEqual(self.speeds(tags, travel), expected, (tags, travel))

    def test_xml_and_pbf_give_the_distances_of_osmnx(self):
        for seed in range(4):
            xml = self.saved(*random_town(seed))
            pbf = self.folder / f"{seed}.osm.pbf"
            with osmium.SimpleWriter(
                osmium.io.File(pbf, f"pbf,pbf_dense_nodes={seed % 2 == 0}".lower())
            ) as writer:
                for element in osmium.FileProcessor(xml):
                    writer.add(element)
            graph = osmnx.graph_from_xml(xml)
            lengths = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
            ends = [(a, b) for a in graph for b in graph if a != b]
            for path in (xml, pbf):
                trips = surefoot.route(path, trips=ends, column={"mean": "length"}, omega=0).trips
                for (a, b), trip in zip(ends, trips, strict=True):
                    self.assertAlmostEqual(trip.objective or -1, lengths[a].get(b, -1), delta=1e-3)

    def test_a_way_is_cut_where_its_nodes_are_missing(self):
        town = self.saved({node: LINE[node] for node in (1, 2, 4, 5)}, [([1, 2, 3, 4, 5], ROAD)])
        self.assertAlmostEqual(surefoot.route(town, 4, 5, omega=0).objective, STEP)
        self.assertEqual(surefoot.route(town, 1, 5, omega=0).status, "infeasible")

    def test_a_place_snaps_to_a_connected_node_and_not_from_afar(self):
        stub = ([3, 9], ROAD | {"oneway": "yes"})
        town = self.saved(LINE | {9: (0.031, 0)}, [([1, 2], ROAD), ([2, 3], ROAD), stub])
        self.assertEqual(surefoot.route(town, (0.031, 0), 1, omega=0).nodes, ["3", "2", "1"])
        with self.assertRaisesRegex(surefoot.InvalidQuestionError, "far from the network"):
            surefoot.route(town, (0.045, 0), 1, omega=0)

    def test_an_assumed_spread_is_called_so_also_after_saving(self):
        town = self.saved(LINE, [([1, 2], ROAD), ([2, 3], ROAD | {"highway": "primary"})])
        saved = self.folder / "saved.json"
        first = surefoot.route(town, 1, 3, plan={"spread": "residential:0.1"}, save=saved)
        for answer in (first, surefoot.route(saved)):
            self.assertAlmostEqual(answer.sd, STEP * (0.1**2 + 0.4**2 + 2 * 0.5 * 0.1 * 0.4) ** 0.5)
            self.assertIn("under an assumed spread", answer.headline)
        self.assertIn("assumed", surefoot.route(town, 1, 3, cv=0.2).headline)
        self.assertNotIn("assumed", surefoot.route(saved, omega=0).headline)

    def test_observations_go_by_arcs_nodes_or_ways(self):
        town = self.saved(LINE, [([1, 2, 4], ROAD), ([2, 5], ROAD)])
        days = {"date": ["2025-03-03", "2025-03-04"]}
        for samples, expected in [
            ({"arc": ["w100-1"] * 2, "minutes": [3, 5]}, 4 + 2 * STEP),
            ({"u": [1, 1], "v": [2, 2], "minutes": [3, 5]}, 4 + 2 * STEP),
            ({"osm_way_id": [100, 100], "minutes": [8, 10]}, 9),
            ({"osm_way_id": [100, 100], "speed_kph": [30, 30]}, 6 * STEP),
        ]:
            self.assertAlmostEqual(surefoot.route(town, 1, 4, samples=samples | days, omega=0).mean, expected)

    def test_every_export_has_the_credit_and_texts_stay_texts(self):
        self.saved(LINE, [([1, 2], ROAD | {"name": "=Mill"}), ([2, 3], ROAD)])
        self.write("places.csv", "name,lon,lat\n=1+1,0.01,0\n007,0.02,0\n2025-01-01,0.03,0\n")
        flags = "--csv a.csv --geojson a.json --lp a.lp --workbook a.xlsx"
        done = self.run_line(f"median town.osm --nodes places.csv -k 1 --plan spread=typical {flags}")
        for text in (
            done.stdout,
            *((self.folder / name).read_text() for name in ("a.csv", "a.json", "a.lp")),
        ):
            self.assertIn("OpenStreetMap contributors", text)
        self.assertEqual(len(json.loads((self.folder / "a.json").read_text())["features"]), 4)
        book = openpyxl.load_workbook(self.folder / "a.xlsx")
        self.assertIn("under an assumed spread", book["Answer"]["A1"].value)
        self.assertIn("OpenStreetMap contributors", str(list(book["Question"].values)))
        self.assertEqual(list(book["Where the centres are"].values)[1], ("2", "=Mill", 0.02, 0))
        clients = book["Solution"]["B"][1:]
        self.assertEqual(
            {(cell.value, cell.data_type) for cell in clients},
            {(own, "s") for own in ("=1+1", "007", "2025-01-01")},
        )
        self.assertAlmostEqual(sum(cell.value for cell in book["Solution"]["C"][1:]), 2 * STEP)
