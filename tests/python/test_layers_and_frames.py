"""Layers, Parquet, coordinate systems and data frames, on files that GDAL, Arrow and polars write."""

import copy
import json
import pickle
import random
import subprocess

import geopandas
import joblib
import matplotlib
import numpy as np
import osmium
import pandas as pd
import polars
import pyarrow
import pyarrow.parquet
import pyproj
import shapely
from support import BINARY, ROOT, Package
from test_osm import extract, random_town

import surefoot

matplotlib.use("agg")
WEST, EAST = (24.90, 60.10), (24.96, 60.13)


def streets(count=300):
    """A chain from WEST to EAST. One line has so many points that it fills several pages of a GeoPackage."""
    corners = np.linspace(WEST, EAST, count + 1)
    lines = [np.linspace(corners[at], corners[at + 1], 2000 if at == 5 else 3) for at in range(count)]
    columns = {"name": [f"Töölö {at}" for at in range(count)], "minutes": 1 + np.arange(count) / 8}
    return geopandas.GeoDataFrame(columns, geometry=[shapely.LineString(line) for line in lines], crs=4326)


def write_layer(frame, path):
    if path.suffix == ".parquet":
        frame.to_parquet(path, compression="zstd")
    else:
        frame.to_file(path)
    return path


def long_table(days, rng):
    ends = [("a", "b"), ("b", "c"), ("a", "c")]
    stamps = pd.date_range("2025-01-01", periods=days, freq="7min")
    frame = pd.DataFrame(
        [(*pair, stamp) for stamp in stamps for pair in ends], columns=["from", "to", "time"]
    )
    frame["minutes"] = np.where(rng.random(len(frame)) < 0.02, np.nan, rng.gamma(9, 1, len(frame)))
    return frame


class Quiet(Package):
    def setUp(self):
        super().setUp()
        self.enterContext(self.doubting())


class Layers(Quiet):
    def test_lines_give_one_route_in_every_format_and_system(self):
        frame = streets()
        for code in (4326, 3067, 3857, 32635):
            projected = frame.to_crs(code)
            files = [
                write_layer(projected, self.folder / f"{code}.{kind}")
                for kind in ("shp", "gpkg", "parquet", "geojson")
            ]
            for source in (*files, projected):
                answer = surefoot.route(source, WEST, EAST, omega=0)
                self.assertAlmostEqual(answer.objective, frame["minutes"].sum())
                start = answer.to_geojson()["features"][0]["geometry"]["coordinates"][0]
                np.testing.assert_allclose(start, WEST, atol=1e-7)

    def test_systems_agree_with_proj_by_code_and_by_esris_text(self):
        for code in (2227, 2154, 27700, 28992, 31467, 2056, 3035, 2193, 4277, 26717):
            crs = pyproj.CRS(code)
            west, south, east, north = crs.area_of_use.bounds
            middle = ((west + east) / 2, (south + north) / 2)
            x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*middle)
            for name in (code, crs.to_wkt("WKT1_ESRI")):
                answer = surefoot.median({"x": [x], "y": [y]}, 1, omega=0, crs=name)
                found = answer.to_geojson()["features"][0]["geometry"]["coordinates"]
                np.testing.assert_allclose(found, middle, atol=1e-4, err_msg=str(name))

    def test_areas_are_clients_at_their_centroids_beside_sites_in_another_system(self):
        ring = shapely.box(0, 0, 900, 900).difference(shapely.box(100, 100, 500, 400))
        pair = shapely.MultiPolygon([shapely.box(2000, 0, 2100, 100), shapely.box(3000, 0, 3400, 500)])
        shapes = geopandas.GeoSeries([ring, pair], crs=3067).translate(385_000, 6_670_000)
        zones = geopandas.GeoDataFrame({"name": ["p", "q"], "population": [3, 5]}, geometry=shapes)
        site = geopandas.GeoSeries([shapely.Point(386_000, 6_673_000)], crs=3067)
        expected = (shapes.centroid.distance(site[0]) * zones["population"]).sum()
        sites = write_layer(
            geopandas.GeoDataFrame({"name": ["s"]}, geometry=site.to_crs(3857)), self.folder / "s.gpkg"
        )
        files = [
            write_layer(zones, self.folder / f"zones.{kind}")
            for kind in ("shp", "gpkg", "parquet", "geojson")
        ]
        for source in (*files, zones):
            answer = surefoot.median(source, 1, sites=sites, omega=0)
            self.assertAlmostEqual(answer.objective, expected, delta=0.01)
            self.assertEqual(answer.units["cost"], "m")

    def test_web_mercator_is_measured_on_the_globe(self):
        points = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy([25, 25], [60, 61]), crs=4326)
        self.assertAlmostEqual(surefoot.median(points.to_crs(3857), 1, omega=0).objective, 111.195, 3)

    def test_degrees_on_a_plane_that_nobody_named_are_refused(self):
        lines = pd.DataFrame(streets(3).to_crs(3067).to_wkt())
        with self.assertRaisesRegex(surefoot.InvalidQuestionError, "far from the network.*crs"):
            surefoot.route(lines, WEST, EAST, omega=0)
        self.assertEqual(len(surefoot.route(lines, WEST, EAST, omega=0, crs=3067).arcs), 3)

    def test_a_route_crosses_the_antimeridian(self):
        lines = [
            "LINESTRING (179.9 -17, 180 -17)",
            "LINESTRING (-180 -17, -179.9 -17)",
            "LINESTRING (-179.9 -17, 179.9 -17.2)",
        ]
        frame = geopandas.GeoDataFrame({"minutes": [1, 2, 4]}, geometry=shapely.from_wkt(lines), crs=4326)
        answer = surefoot.route(frame, (179.9, -17), (179.9, -17.2), omega=0)
        self.assertEqual(answer.objective, 7)
        parts = shapely.get_parts(answer.to_geodataframe().geometry.values)
        self.assertEqual(len(parts), 4)
        self.assertLess(shapely.length(parts).max(), 0.2)
        self.assertLess(np.ptp(answer.plot().get_xlim()), 1)

    def test_the_small_reference_inputs(self):
        for line in (ROOT / "tests" / "python" / "coordinates.jsonl").read_text().splitlines():
            case = json.loads(line)
            for name, text in case["files"].items():
                self.write(name, text)
            found = self.answer(" ".join(case["args"]))["objective"]
            self.assertAlmostEqual(
                found, case["value"], delta=case["within"] * case["value"], msg=case["name"]
            )

    def test_a_long_parquet_file_reads_as_its_csv(self):
        frame = long_table(20_000, np.random.default_rng(28))
        frame.to_csv(self.folder / "long.csv", index=False)
        expected = surefoot.route(self.folder / "long.csv", "a", "c", hours="7..9", check=False)
        path = self.folder / "long.parquet"
        for options in (
            {"compression": "snappy"},
            {"compression": "zstd", "data_page_version": "2.0", "row_group_size": 7001},
            {"compression": "gzip", "use_dictionary": False, "use_deprecated_int96_timestamps": True},
            {"compression": "lz4"},
        ):
            pyarrow.parquet.write_table(pyarrow.table(frame), path, **options)
            found = surefoot.route(path, "a", "c", hours="7..9", check=False)
            self.assertEqual((found.mean, found.sd), (expected.mean, expected.sd), options)

    def test_parquet_keeps_the_zone_of_its_times(self):
        frame = long_table(2000, np.random.default_rng(4))
        local = surefoot.route(frame, "a", "c", hours="7..9").mean
        frame["time"] = frame["time"].dt.tz_localize("America/Los_Angeles")
        frame.to_parquet(self.folder / "pandas.parquet")
        polars.from_pandas(frame).write_parquet(self.folder / "polars.parquet")
        for name in ("pandas.parquet", "polars.parquet"):
            self.assertEqual(surefoot.route(self.folder / name, "a", "c", hours="7..9").mean, local)

    def test_a_crescent_is_not_its_streets_way_back(self):
        lines = ["LINESTRING (100 0, 0 0)", "LINESTRING (0 0, 50 500, 100 0)"]
        crescent = {"u": [2, 1], "v": [1, 2], "oneway": [False] * 2, "geometry": lines}
        self.assertEqual(surefoot.route(crescent, 1, 2, omega=0).objective, 100)
        drawn = {"geometry": [*lines, "LINESTRING (0 0, 0 9)", "LINESTRING (0 9, 0 20)"]}
        self.assertIn("one-way as it was drawn", surefoot.read(drawn).warnings[0])

    def test_footpaths_among_roads_are_asked_about(self):
        roads = {"from": [1, 1], "to": [2, 2], "minutes": [1, 5], "fclass": ["footway", "primary_link"]}
        choice = next(own for own in surefoot.inspect(roads).choices if "paths" in own.question)
        self.assertEqual(surefoot.route(roads, 1, 2, omega=0, pick=choice.options[1]).objective, 5)

    def test_clients_snap_to_nodes_that_only_their_lines_place(self):
        lines = streets(2).assign(u=[7, 8], v=[8, 9]).to_crs(3067)
        clients = {"name": ["p", "q"], "lon": [WEST[0], EAST[0]], "lat": [WEST[1], EAST[1]], "demand": [1, 9]}
        self.assertEqual(surefoot.median(lines, 1, nodes=clients, undirected=True, omega=0).centres, [9])

    def test_a_cut_or_damaged_file_gives_an_error_and_no_panic(self):
        frame = streets(5).to_crs(3067)
        paths = [write_layer(frame, self.folder / f"sound.{kind}") for kind in ("shp", "gpkg", "parquet")]
        long_table(20, np.random.default_rng(1)).to_parquet(self.folder / "raw.parquet", compression=None)
        self.write("sound.osm", extract(*random_town(1)))
        with osmium.SimpleWriter(
            osmium.io.File(self.folder / "sound.pbf", "pbf,pbf_compression=none")
        ) as writer:
            for element in osmium.FileProcessor(self.folder / "sound.osm"):
                writer.add(element)
        paths += [
            self.folder / name for name in ("raw.parquet", "sound.osm", "sound.pbf", "sound.dbf", "sound.prj")
        ]
        rng = random.Random(28)
        for path in paths:
            sound, refusals = path.read_bytes(), 0
            main = path.with_suffix(".shp") if path.suffix in (".dbf", ".prj") else path
            filled = [at for at, byte in enumerate(sound) if byte]
            for attempt in range(120):
                damaged = bytearray(sound[: rng.randrange(len(sound))] if attempt % 4 == 0 else sound)
                for at in rng.sample(filled, 3) if attempt % 4 else []:
                    damaged[at] = rng.choice([0, 1, 127, 255, rng.randrange(256)])
                path.write_bytes(damaged)
                done = subprocess.run(
                    [BINARY, "inspect", main], capture_output=True, text=True, errors="replace"
                )
                self.assertIn(done.returncode, (0, 2), (path.name, attempt, done.stderr))
                self.assertNotIn("panicked", done.stderr, (path.name, attempt))
                refusals += bool(done.stderr)
            self.assertGreater(refusals, 20, path.name)
            path.write_bytes(sound)


class Frames(Quiet):
    def test_polars_and_arrow_read_as_pandas_does(self):
        frame = (
            long_table(50, np.random.default_rng(2)).replace({"a": 7, "b": 8, "c": 2**60 + 1}).infer_objects()
        )
        frame["note"] = pd.Categorical(["x", None, "y"] * 50)
        expected = surefoot.route(frame, 7, 2**60 + 1)
        for other in (polars.from_pandas(frame), polars.from_pandas(frame).lazy(), pyarrow.table(frame)):
            found = surefoot.route(other, 7, 2**60 + 1)
            self.assertEqual((found.objective, found.nodes), (expected.objective, expected.nodes))

    def test_an_answer_comes_back_with_the_callers_ids_and_system(self):
        places = geopandas.points_from_xy([385_000, 385_100, 385_900], [6_670_000] * 3)
        points = geopandas.GeoDataFrame(geometry=places, index=[30, 10, 20], crs=3067)
        frame = surefoot.median(points, 1, omega=0).to_geodataframe()
        self.assertEqual(
            (frame.crs, list(frame["centre"]), list(frame["client"])),
            (points.crs, [10] * 4, [None, 30, 10, 20]),
        )
        self.assertLess(frame.geometry[0].distance(places[1]), 1e-3)

    def test_data_and_results_keep_their_methods_in_a_pickle(self):
        city = surefoot.example("city")
        route = surefoot.route(city, explain=True)
        trips = surefoot.route(city, trips=[route.nodes[:2], route.nodes[1:3]])
        reach = surefoot.route(city, route.nodes[0], reach=5)
        for result in (route, trips, trips.trips[0], reach, surefoot.median(surefoot.example("stations"))):
            for again in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
                self.assertEqual(again.report(), result.report())
                self.assertEqual(again.to_geojson(), result.to_geojson())
                self.assertTrue(again.to_frame().equals(result.to_frame()))
        small = surefoot.route(surefoot.example("three-paths"))
        self.assertEqual(pickle.loads(pickle.dumps(small)).link(), small.link())
        work, grid = joblib.delayed(surefoot.route), surefoot.example("grid", size=4)
        answers = joblib.Parallel(2)(work(grid, omega=omega) for omega in (0, 2))
        self.assertEqual(
            [own.objective for own in answers], [surefoot.route(grid, omega=own).objective for own in (0, 2)]
        )

    def test_a_pickle_keeps_what_an_instance_file_leaves_out(self):
        data = surefoot.read(long_table(400, np.random.default_rng(3)), hours="7..9")
        records = [
            surefoot.route(own, "a", "c").record.to_dict() for own in (data, pickle.loads(pickle.dumps(data)))
        ]
        self.assertIsNotNone(records[0]["free_flow"])
        self.assertEqual(*records)

    def test_a_map_is_fit_for_a_report(self):
        points = {"x": [385_000.1, 385_000.2, 385_000.5], "y": [6_670_000.1, 6_670_000.2, 6_670_000.1]}
        answer = surefoot.median(points, 1, cv=0.2)
        axes = answer.plot()
        axes.figure.canvas.draw()
        self.assertEqual(axes.get_title().split(), answer.headline.split())
        self.assertIsNotNone(axes.get_legend())
        self.assertEqual([axis.get_offset_text().get_text() for axis in (axes.xaxis, axes.yaxis)], ["", ""])
