"""The benchmark's parts. Each yields a table's header, then its rows."""

import random
import statistics
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import cities
import peers
from runner import Run, Runner, duration, ratio

Rows = Iterator[list[str]]
PEER_SECONDS = 60.0
PHILADELPHIA_ZONES = 1525
TIMES = ["Instance", "Native", "Chromium, first solve", "Chromium, again", "Again ÷ native", "Tab's memory"]


def beside(name: str, native: Run, page: dict[str, Any]) -> list[str]:
    if native.answer["status"] == "optimal":
        agree(native.answer["objective"], page["objective"], page["status"] == "optimal")
    first = duration(page["first"]) + ("" if page["status"] == native.answer["status"] else " (unproven)")
    slowdown = ratio(page["again"] / native.seconds)
    return [name, native.outcome(), first, duration(page["again"]), slowdown, f"{page['megabytes']:.0f} MB"]


def agree(ours: float, theirs: float, is_proven: bool) -> None:
    """A benchmark of wrong answers is worthless."""
    tolerance = 1e-5 * abs(ours)
    if theirs < ours - tolerance or (is_proven and theirs > ours + tolerance):
        raise SystemExit(f"the optima differ: {ours} and {theirs}")


def grid(runner: Runner, size: int, seed: int, omega: float) -> tuple[Run, dict[str, Any]]:
    native = runner.native("route", runner.example("grid", size, seed), "--omega", omega)
    return native, runner.browser(link=f"example=grid&size={size}&seed={seed}&omega={omega}")


def pairs(runner: Runner, size: int, seed: int, k: int) -> tuple[Run, dict[str, Any]]:
    native = runner.native("median", runner.example("pairs", size, seed), "-k", k)
    return native, runner.browser(link=f"example=pairs&size={size}&seed={seed}&k={k}")


def spread(name: str, runs: list[tuple[Run, dict[str, Any]]]) -> Rows:
    runs.sort(key=lambda run: run[0].seconds)
    rows = [beside(name, *run) for run in runs]
    columns = [
        [native.seconds for native, _ in runs],
        *([page[key] for _, page in runs] for key in ("first", "again")),
    ]
    ratios = [page["again"] / native.seconds for native, page in runs]
    memory = [page["megabytes"] for _, page in runs]
    picks: dict[str, Callable[[list[float]], float]] = {"median": statistics.median, "worst": max}
    for label, pick in picks.items():
        times = [duration(pick(column)) for column in columns]
        yield [
            f"{name}, {label} of {len(rows)} seeds",
            *times,
            ratio(pick(ratios)),
            f"{pick(memory):.0f} MB",
        ]


def exact(runner: Runner) -> Rows:
    yield TIMES
    for size, omega, count in [(10, 3, 5), (40, 1, 10), (46, 1, 5), (100, 1, 5)]:
        runs = [grid(runner, size, seed, omega) for seed in range(1, count + 1)]
        yield from spread(f"{size}×{size} grid, Ω = {omega}", runs)
    for size, k in [(25, 4), (50, 5)]:
        yield from spread(f"{size} points, k = {k}", [pairs(runner, size, seed, k) for seed in range(1, 6)])


def growth(runner: Runner) -> Rows:
    omegas = [0.5, 1, 2, 3, 5]
    yield ["Instance", *(f"Ω = {omega}" for omega in omegas)]
    grids = [
        (f"{size}×{size} grid", ["route", runner.example("grid", size, 1)]) for size in (10, 20, 40, 100, 200)
    ]
    sizes = [(25, 4), (50, 5), (80, 6)]
    medians = [(f"{n} points, k = {k}", ["median", runner.example("pairs", n, 1), "-k", k]) for n, k in sizes]
    for name, arguments in [*grids, *medians]:
        runs = [runner.native(*arguments, "--omega", omega, "--time-limit", 20) for omega in omegas]
        yield [name, *(f"{run.outcome()}, {run.megabytes:.0f} MB" for run in runs)]


def sdp(runner: Runner) -> Rows:
    yield ["Grid", "Native", "Iterations", "Error", "Process memory", "Chromium", "SCS to 0.1%"]
    for size in (5, 10):
        native = runner.native("sdp", runner.example("grid", size, 1))
        true_value = native.answer["nominal_value"]
        page = runner.browser(link=f"example=grid&size={size}&seed=1&tab=sdp", action="sdp")
        peer = peers.scs_bound(runner.example("grid", size, 1, tables=True), true_value, PEER_SECONDS)
        missed = "" if peer.is_finished else f"still {abs(peer.objective / true_value - 1):.1%} off after "
        theirs = missed + duration(peer.seconds)
        error = f"{abs(native.answer['objective'] / true_value - 1):.0e}"
        own = [native.outcome(), str(native.answer["iterations"]), error, f"{native.megabytes:.0f} MB"]
        yield [f"{size}×{size}", *own, duration(page["action"]), theirs]


def strong(runner: Runner) -> Rows:
    yield ["Grid", "Frank-Wolfe", "Strong", "Order", "Iterations", "Native", "Chromium", "SCS, one weight"]
    for size, omega in [(5, 3), (10, 1), (10, 3), (20, 1)]:
        flags = ["--method", "strong", "--omega", omega]
        native = runner.native("sdp", runner.example("grid", size, 1), *flags)
        answer, gaps = native.answer, native.answer["gaps"]
        page = runner.browser(link=f"example=grid&size={size}&seed=1&omega={omega}&tab=sdp", action="strong")
        shares = [
            f"{bound / gaps['exact']:.2%}" for bound in (gaps["frank_wolfe_bound"], answer["lower_bound"])
        ]
        tables = runner.example("grid", size, 1, tables=True)
        peer = peers.scs_line(tables, answer["arcs"], answer["lines"][-1], PEER_SECONDS)
        theirs = ("" if peer.is_finished else "> ") + duration(peer.seconds)
        sizes = [f"{answer[key]:,}" for key in ("order", "iterations")]
        yield [
            f"{size}×{size}, Ω = {omega}",
            *shares,
            *sizes,
            duration(native.seconds),
            duration(page["action"]),
            theirs,
        ]


def write_times(path: Path, count: int) -> Path:
    """Hourly travel times on a chain of 2,000 arcs, a row for each."""
    with path.open("w") as file:
        file.write("origin,destination,timestamp,travel_time_seconds\n")
        for hour in range(count // 2000):
            stamp = datetime(2025, 1, 1) + timedelta(hours=hour)
            file.writelines(
                f"{a},{a + 1},{stamp},{60 + (a * 31 + hour * 17) % 997 / 10}\n" for a in range(2000)
            )
    return path


def write_arcs(path: Path, count: int) -> Path:
    draw, nodes = random.Random(1), count // 4
    rows = (
        f"{arc},{arc % nodes},{draw.randrange(nodes)},{draw.uniform(1, 9):.3f},1\n" for arc in range(count)
    )
    path.write_text("id,from,to,mean,sd\n" + "".join(rows))
    return path


def write_points(path: Path, count: int) -> Path:
    draw = random.Random(1)
    path.write_text("x,y\n" + "".join(f"{draw.random()},{draw.random()}\n" for _ in range(count)))
    return path


def reading(runner: Runner) -> Rows:
    yield ["Input", "Size", "Native", "Process memory", "Chromium", "Tab's memory"]

    def row(name: str, command: str, main: Path, flags: list[object], extra: list[Path]) -> list[str]:
        native = runner.native(command, main, *flags, "--omega", 0, "--time-limit", 0)
        page, size = runner.browser(files=[main, *extra], action="load"), (extra or [main])[0].stat().st_size
        own = [duration(native.answer["load_seconds"]), f"{native.megabytes:.0f} MB"]
        return [name, f"{size / 1e6:.3g} MB", *own, duration(page["load"]), f"{page['megabytes']:.0f} MB"]

    trip: list[object] = ["--from", 1, "--to", 2]
    for count in (100_000, 1_000_000):
        yield row(f"{count:,} arcs", "route", write_arcs(runner.scratch / "arcs.csv", count), trip, [])
    for count, flags in [(1_000_000, []), (10_000_000, []), (10_000_000, ["--hours", "7..9"])]:
        name, table = (
            f"{count:,} long rows {' '.join(flags)}",
            write_times(runner.scratch / "long.csv", count),
        )
        cells = row(name.strip(), "route", table, [*trip, *flags], [])
        yield [*cells[:4], "", ""] if flags else cells  # The page's run has no filter.
    for count in (500, 5000):
        yield row(
            f"{count:,} points", "median", write_points(runner.scratch / "xy.csv", count), ["-k", 5], []
        )
    for size in (23, 40, 50):
        folder = runner.example("grid", size, 1, tables=True)
        matrix, name = folder / "covariance.npy", f"covariance of order {4 * size * (size - 1):,}"
        yield row(name, "route", folder / "arcs.csv", [*trip, "--covariance", matrix], [matrix])


def page(runner: Runner) -> Rows:
    yield ["Measure", "Result"]
    city = runner.browser(link="example=city&tab=convergence", cold=True)
    yield ["Gzipped downloads for the first answer", f"{city['downloaded'] / 1e3:.0f} kB"]
    opened = runner.browser(link="example=grid&size=40&seed=1&omega=1&method=exact", cold=True)["opened"]
    yield ["From opening the 40×40 link to its proof", duration(opened)]
    dfw = runner.browser(link="example=grid&size=40&seed=1&method=dfw&epsilon=0", action="frames")
    yield ["1,000 DFW iterations on that grid", f"{duration(dfw['first'])}, {dfw['megabytes']:.0f} MB"]
    yield ["Longest frame while they run", duration(dfw["action"])]
    jobs: dict[str, dict[str, object]] = {"City": {"link": "example=city&tab=convergence"}}
    if runner.data:
        files = [runner.data / "england" / name for name in ("arcs.csv", "nodes.csv", "minutes-am.csv")]
        jobs["England"] = {"files": files, "settings": {"from": 2, "to": 30}}
    for name, job in jobs.items():
        yield [
            f"{name}: slider to redrawn answer, worst",
            duration(runner.browser(**job, action="slider")["action"]),
        ]
        yield [f"{name}: the whole trade-off", duration(runner.browser(**job, action="trade-off")["action"])]
    if runner.data:
        files = [runner.data / "tntp" / f"Philadelphia_{part}.tntp" for part in ("net", "node")]
        slow = runner.browser(files=files, action="pan")["action"]
        yield ["Philadelphia: 95th percentile frame while panning and zooming", duration(slow)]


def public(runner: Runner) -> Rows:
    yield TIMES
    if not runner.data:
        return
    risk = {"omega": 3, "cv": 0.6, "correlation": 0.05, "local-correlation": 0.3}
    trips = [("Barcelona", 71, 77), ("ChicagoSketch", 29, 238), ("Philadelphia", 118, 1485)]
    jobs: list[tuple[str, str, Path, dict[str, object]]] = [
        (name, "route", runner.data / "tntp" / f"{name}_net.tntp", {**risk, "from": start, "to": end})
        for name, start, end in trips
    ]
    cities = runner.data / "us-cities" / "us-cities-top-1k.csv"
    jobs.append(
        ("1,000 cities, k = 10", "median", cities, {"k": 10, "omega": 2, "cv": 0.3, "correlation": 0.1})
    )
    jobs += [
        (f"pmed{n}", "median", runner.data / "pmed" / f"pmed{n}.txt", {"omega": 0}) for n in (33, 35, 37, 39)
    ]
    for name, command, path, settings in jobs:
        flags = [
            part for key, value in settings.items() for part in ("-k" if key == "k" else f"--{key}", value)
        ]
        native = runner.native(command, path, *flags, "--time-limit", 20)
        yield beside(name, native, runner.browser(files=[path], settings=settings))


def trips(runner: Runner) -> Rows:
    yield ["Trips", "One core, each", "SciPy's shortest-path tree", "Trees for a trip"]
    if not runner.data:
        return
    network, table, draw = (
        runner.data / "tntp" / "Philadelphia_net.tntp",
        runner.scratch / "trips.csv",
        random.Random(1),
    )
    ends = [draw.sample(range(1, PHILADELPHIA_ZONES + 1), 2) for _ in range(300)]
    table.write_text("from,to\n" + "".join(f"{start},{end}\n" for start, end in ends))
    flags = ["--trips", table, "--cv", 0.4, "--correlation", 0.05]
    each = statistics.median(runner.processor_seconds("route", network, *flags) for _ in range(5)) / len(ends)
    tree = peers.scipy_tree(network, [start for start, _ in ends])
    yield ["300 in Philadelphia", duration(each), duration(tree), ratio(each / tree)]


def observed(runner: Runner) -> Rows:
    yield ["Instance", "Result"]
    if runner.data:
        arcs, days = (runner.data / "england" / name for name in ("arcs.csv", "minutes-am.csv"))
        for start, end in [(2, 30), (62, 11), (48, 31)]:
            ours = runner.native(
                "route", arcs, "--samples", days, "--from", start, "--to", end, "--model", "quantile"
            )
            peer = peers.scip_quantile(arcs, days, (start, end), 0.95, PEER_SECONDS)
            agree(ours.answer["objective"], peer.objective, peer.is_finished)
            theirs = f"{'' if peer.is_finished else '> '}{duration(peer.seconds)}"
            gain = ratio(peer.seconds / ours.seconds)
            yield [
                f"England, {start} to {end}, quantile",
                f"{ours.outcome()}; SCIP {theirs}, or {gain}×",
            ]
        page = runner.browser(files=[arcs, days], action="trips")
        yield [
            "England's 5,256 trips in Chromium, three models with their back-test",
            duration(page["action"]),
        ]
    for model, side, seeds in [
        ("quantile", 30, 5),
        ("quantile", 40, 5),
        ("quantile", 100, 3),
        ("cvar", 100, 3),
    ]:
        trips = (cities.write(runner.scratch, side, seed) for seed in range(1, seeds + 1))
        runs = [runner.native("route", *trip, "--model", model, "--time-limit", 20) for trip in trips]
        yield [f"{side}×{side} city, {model}, {seeds} seeds", "; ".join(run.outcome() for run in runs)]


ALL: dict[str, Callable[[Runner], Rows]] = {
    part.__name__: part for part in (exact, growth, public, trips, observed, sdp, strong, reading, page)
}
