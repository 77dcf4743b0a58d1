"""The benchmark's parts for location problems."""

import csv
from pathlib import Path

import location_peers
import numpy as np
from parts import PEER_SECONDS, Rows, agree
from peers import Result
from runner import Run, Runner, duration, ratio

SECONDS = 20
PMEDCAP_CAPACITY = 120


def write_weighted_points(folder: Path, count: int) -> Path:
    draw, path = np.random.default_rng(1), folder / f"points-{count}.csv"
    rows = np.column_stack([draw.uniform(0, 1000, (count, 2)), draw.integers(1, 101, count)])
    np.savetxt(path, rows, fmt="%.6g", delimiter=",", header="x,y,weight", comments="")
    return path


def clients(runner: Runner) -> Rows:
    yield ["Instance", "Native", "Process memory", "Chromium, first solve", "Tab's memory"]

    def row(name: str, files: list[Path], k: int, risk: dict[str, float]) -> list[str]:
        settings = {**risk, "time-limit": SECONDS}
        flags: list[object] = [part for key, value in settings.items() for part in (f"--{key}", value)]
        demand = [part for path in files[1:] for part in ("--demand", path)]
        native = runner.native("median", files[0], *demand, "-k", k, *flags)
        page = runner.browser(files=files, settings={"k": k, **settings})
        in_page = Run(page, page["first"], page["megabytes"])
        cells = [cell for run in (native, in_page) for cell in (run.outcome(), f"{run.megabytes:.0f} MB")]
        return [f"{name}, k = {k}", *cells]

    if runner.data:
        names = ("bixi_spatial_locations.csv", "bixi_station_departures.csv")
        for k, omega in [(5, 1.645), (12, 3)]:
            files = [runner.data / "montreal" / name for name in names]
            yield row(f"Montréal, Ω = {omega}", files, k, {"omega": omega})
    for count, k in [(2000, 20), (5000, 10), (5000, 100), (20_000, 50)]:
        points = write_weighted_points(runner.scratch, count)
        yield row(f"{count:,} points", [points], k, {"omega": 1.645, "cv": 0.3, "correlation": 0.1})


def against(name: str, ours: Run, peer: Result) -> list[str]:
    agree(ours.answer["lower_bound"], peer.objective, False)
    if ours.answer["status"] == "optimal":
        agree(ours.answer["objective"], peer.objective, peer.is_finished)
    more, gain = "" if peer.is_finished else "> ", ratio(peer.seconds / ours.seconds)
    speed_up = f"{more}{gain}×" if ours.answer["status"] == "optimal" else ""
    return [name, more + duration(peer.seconds), ours.outcome(), speed_up]


def spopt(runner: Runner) -> Rows:
    yield ["Instance", "spopt", "Native", "Speed-up"]
    if not runner.data:
        return
    links = next((runner.data / "san-francisco").glob("SF_network_distance_*.csv"))
    columns = ["--column", "site=name", "--column", "client=DestinationName"]
    distances, demand = location_peers.read_san_francisco(links)
    peer = location_peers.spopt_median(distances * demand[:, None], 4, PEER_SECONDS)
    yield against(
        "San Francisco, k = 4", runner.native("median", links, *columns, "-k", 4, "--omega", 0), peer
    )
    for number in range(1, 20, 2):
        path = runner.data / "pmed" / f"pmed{number}.txt"
        peer = location_peers.spopt_median(*location_peers.read_pmed(path), PEER_SECONDS)
        yield against(path.stem, runner.native("median", path, "--omega", 0), peer)


def capacities(runner: Runner) -> Rows:
    yield ["Instance", "HiGHS", "Native", "Speed-up"]
    if not runner.data:
        return
    for number in range(1, 20, 2):
        costs, loads = (
            runner.data / "pmedcap" / f"pmedcap{number}-{part}.csv" for part in ("costs", "loads")
        )
        matrix, amounts = np.loadtxt(costs, delimiter=","), np.loadtxt(loads, delimiter=",", skiprows=1)[:, 3]
        k = len(matrix) // 10
        flags = ["-k", k, "--capacity", PMEDCAP_CAPACITY, "--omega", 0, "--time-limit", SECONDS]
        peer = location_peers.highs_capacitated(matrix, amounts, k, PMEDCAP_CAPACITY, SECONDS)
        yield against(f"pmedcap{number}", runner.native("median", costs, "--nodes", loads, *flags), peer)


def tsplib(runner: Runner) -> Rows:
    """The published seconds are those of Duran-Mateluna, Ales and Elloumi, on another machine."""
    yield ["Instance", "p", "Published, on a Xeon W-2145", "Native", "Above the optimum"]
    if not runner.data:
        return
    with (runner.data / "tsplib" / "p-median-optima.csv").open() as table:
        for row in csv.DictReader(table):
            flags = ["-k", row["p"], "--plan", "rounding=down", "--omega", 0, "--time-limit", SECONDS]
            run = runner.native("median", runner.data / "tsplib" / f"{row['instance']}.tsp", *flags)
            optimum = float(row["optimum"])
            if not run.answer["lower_bound"] <= optimum <= run.answer["objective"]:
                raise SystemExit(f"the published optimum {optimum} is outside our bounds")
            excess = f"{run.answer['objective'] / optimum - 1:.4%}"
            yield [row["instance"], row["p"], f"{row['published_seconds']} s", run.outcome(), excess]


ALL = {part.__name__: part for part in (clients, spopt, capacities, tsplib)}
