"""Opening maps and Parquet."""

import importlib
import statistics
import time
from pathlib import Path

import numpy as np
from parts import Rows, write_times
from runner import Runner, duration, ratio

# This many junctions along a side, with three bends between each two, make a million nodes.
SIDE = 379
BENDS = 3


def write_town(path: Path) -> int:
    """Returns the number of nodes. Every third street is one-way."""
    osmium = importlib.import_module("osmium")
    size = (SIDE - 1) * (BENDS + 1) + 1
    lines = range(0, size, BENDS + 1)
    streets = [[1 + row * size + column for column in range(size)] for row in lines]
    streets += [[1 + row * size + column for row in range(size)] for column in lines]
    nodes = sorted({node for street in streets for node in street})
    shifts = np.random.default_rng(1).random((len(nodes), 2)) / 3
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for node, shift in zip(nodes, shifts, strict=True):
            lat, lon = (np.array(divmod(node - 1, size)) + shift) / 4000 + [50, 8]
            writer.add_node(osmium.osm.mutable.Node(id=node, location=(lon, lat)))
        pieces = [street[first : first + 25] for street in streets for first in range(0, size - 1, 24)]
        for number, piece in enumerate(pieces):
            street = number * len(streets) // len(pieces)
            tags = {
                "highway": "residential",
                "name": f"Street {street}",
                "oneway": "no" if street % 3 else "yes",
            }
            writer.add_way(osmium.osm.mutable.Way(id=1 + number, nodes=piece, tags=tags))
    return len(nodes)


def osmnx_seconds(path: Path) -> float:
    """To a simplified graph. It has no travel times yet, and ours has."""
    osmnx = importlib.import_module("osmnx")
    started = time.perf_counter()
    osmnx.graph_from_xml(path)
    return time.perf_counter() - started


def maps(runner: Runner) -> Rows:
    yield ["Input", "Native", "Beside it"]

    def opening(path: Path, ends: tuple[object, object]) -> tuple[float, str]:
        flags = ["--from", ends[0], "--to", ends[1], "--omega", 0, "--time-limit", 0]
        runs = [runner.native("route", path, *flags) for _ in range(3)]
        seconds = statistics.median(run.answer["load_seconds"] for run in runs)
        return seconds, f"{duration(seconds)}, {runs[0].megabytes:.0f} MB"

    town = runner.scratch / "town.osm.pbf"
    count = write_town(town)
    page = runner.browser(files=[town], action="load")
    in_tab = f"Chromium: {duration(page['load'])}, {page['megabytes']:.0f} MB"
    yield [
        f"a PBF of {count:,} nodes, all on streets",
        opening(town, ("8.1,50.1", "8.101,50.101"))[1],
        in_tab,
    ]
    if runner.data:
        monaco = runner.data / "maps" / "monaco.osm.gz"
        seconds, cell = opening(monaco, (252416725, 252474584))
        peer = statistics.median(osmnx_seconds(monaco) for _ in range(3))
        yield ["Monaco", cell, f"OSMnx: {duration(peer)}, {ratio(peer / seconds)} times as long"]
    text = write_times(runner.scratch / "long.csv", 10_000_000)
    table = importlib.import_module("pyarrow.csv").read_csv(text)
    as_text = opening(text, (1, 2))[1]
    for compression in ("snappy", "zstd"):
        path = runner.scratch / "long.parquet"
        importlib.import_module("pyarrow.parquet").write_table(table, path, compression=compression)
        yield [
            f"10,000,000 long rows, as Parquet with {compression}",
            opening(path, (1, 2))[1],
            f"CSV: {as_text}",
        ]


ALL = {"maps": maps}
