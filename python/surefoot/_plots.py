"""The analyses as Matplotlib plots. Matplotlib is imported only when one is drawn."""

import importlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS, LEAST_BARS, MOST_LETTERS = 20, 4, 24


def axes(given: "Axes | None") -> "Axes":
    if given is not None:
        return given
    try:
        pyplot = importlib.import_module("matplotlib.pyplot")
    except ImportError:
        raise ImportError("plot() needs Matplotlib: pip install matplotlib") from None
    new: Axes = pyplot.subplots(layout="constrained")[1]
    return new


def plain_axes(ax: "Axes") -> None:
    """Each tick shows its whole number, without an offset or a power of ten in the corner."""
    for axis in (ax.xaxis, ax.yaxis):
        formatter = axis.get_major_formatter()
        if hasattr(formatter, "set_useOffset") and hasattr(formatter, "set_powerlimits"):
            formatter.set_useOffset(False)
            formatter.set_powerlimits((-6, 12))


def literal(value: Any) -> str:
    """A short label. Matplotlib would take the text between two $ for a formula."""
    label = str(value)
    return (label if len(label) <= MOST_LETTERS else label[: MOST_LETTERS - 1] + "…").replace("$", r"\$")


def bars(ax: "Axes", labels: list[Any], values: list[float], form: str = "{:.5g}") -> None:
    ax.bar_label(ax.barh(range(len(values)), values), [form.format(value) for value in values], padding=3)
    ax.set_yticks(range(len(values)), [literal(label) for label in labels])
    ax.margins(x=0.2)
    ax.set_ylim(max(len(values), LEAST_BARS) - 0.4, -0.6)


def trade_off(result: Any, ax: "Axes") -> None:
    if result.curve:
        ax.plot(*zip(*result.curve, strict=True), drawstyle="steps-pre")
        ax.set(title="The best score at each confidence", xlabel="Confidence", ylabel="Score")
        return
    sign = -1 if getattr(result, "maximises", False) else 1
    for segment in result.segments:
        mean, sd = segment.solution.mean, segment.solution.sd
        ax.plot(
            segment.omega,
            [mean + sign * omega * sd for omega in segment.omega],
            "o-",
            label=f"mean {mean:.5g}, sd {sd:.3g}",
        )
    ax.set(
        title="The best solution at each risk level",
        xlabel="Ω",
        ylabel=f"Mean {'+' if sign > 0 else '−'} Ω·sd",
    )
    if len(result.segments) <= 10:
        ax.legend()


def reliability(service: Any, ax: "Axes", label: str | None = None) -> None:
    """For each share of the days, the share of the demand that is within the reach so often."""
    total = sum(client.demand for client in service.clients) or 1.0
    shares = [percent / 100 for percent in range(50, 101)]
    reached = [
        sum(client.demand for client in service.clients if client.chance >= share - 1e-9) / total
        for share in shares
    ]
    ax.plot(shares, reached, label=label)
    ax.set(title="Who is reached", xlabel="On at least this share of days", ylabel="Share of the demand")


def capacity_curve(rows: Any, ax: "Axes") -> None:
    solved = [row for row in rows if row.solution]
    # A normal load stays within its mean on half of the days.
    confidences = [row.confidence or 0.5 for row in solved]
    ax.plot(confidences, [row.solution.objective for row in solved], "o-", label="objective")
    if any(row.status != "optimal" for row in solved):
        ax.plot(confidences, [row.lower_bound for row in solved], ".--", label="lower bound")
        ax.legend()
    ax.set(title="What room for busy days costs", xlabel="Capacity confidence", ylabel="Objective")


def plans(result: Any, ax: "Axes") -> None:
    bars(ax, [plan.label for plan in result.plans], [plan.solution.objective for plan in result.plans])
    ax.set(title="Your plan beside the answer", xlabel="Objective")


def distribution(result: Any, ax: "Axes") -> None:
    first = result.solutions[0]
    if first.service and all(promise.limit != "cost" for promise in first.promises):
        for own in result.solutions:
            reliability(own.service, ax, own.label)
        ax.legend()
        return
    for at, own in enumerate(result.solutions):
        label = f"{own.label}: {own.allowance:.5g} held on {own.on_time_rate:.1%}"
        # Each is thinner than the last, since two labels often share a route.
        ax.stairs(own.histogram, result.bin_edges, color=f"C{at}", linewidth=3 / (1 + at), label=label)
        ax.axvline(own.allowance, color=f"C{at}", linestyle="--", linewidth=1)
    kind = "simulated" if result.simulated else "observed"
    days = f"{result.calendar_days:,} {kind} days"
    if result.days != result.calendar_days:
        days = f"{result.days:,} observations on {result.calendar_days:,} days"
    ax.set(title=f"The total on {days}", xlabel="Total", ylabel="Share of days")
    ax.set_ylim(top=1.3 * ax.get_ylim()[1])
    ax.legend()


def item_name(share: Any) -> Any:
    if share.source == "":
        return share.id
    return f"opening {share.source}" if share.target is None else f"{share.source} → {share.target}"


def trace(points: Any, ax: "Axes") -> None:
    curves = [
        ("step", ".", "each step's solution"),
        ("relaxed", "-", "the relaxation"),
        ("best", "-", "the answer"),
        ("bound", "--", "the bound"),
    ]
    for field, style, label in curves:
        known = [(point.iteration, value) for point in points if (value := getattr(point, field)) is not None]
        if known:
            ax.plot(*zip(*known, strict=True), style, label=label)
    ax.set(title="Convergence", xlabel="Iteration or node", ylabel="Objective")
    ax.locator_params(axis="x", integer=True)
    if ax.lines:
        ax.legend()


def shares(rows: Any, ax: "Axes") -> None:
    has_risk = any(row.share for row in rows)
    value: Callable[[Any], float] = (lambda row: row.share) if has_risk else (lambda row: row.mean)
    largest = sorted(rows, key=lambda row: -abs(value(row)))[:MOST_BARS]
    bars(
        ax,
        [item_name(row) for row in largest],
        [value(row) for row in largest],
        "{:.1%}" if has_risk else "{:.5g}",
    )
    ax.set(
        title="Where the risk is" if has_risk else "Where the cost is",
        xlabel="Share of the variance" if has_risk else "Mean",
    )


def lateness(result: Any, ax: "Axes") -> None:
    days = result.days[:MOST_BARS]
    bars(ax, [day.label for day in days], [day.total for day in days])
    ax.axvline(result.allowance, color="C1", linestyle="--", label="allowance")
    ax.set(title="The worst days", xlabel="Total")
    ax.legend()


def by_hour(result: Any, ax: "Axes") -> None:
    hours = [own.hour for own in result.hours]
    ax.plot(hours, [own.solution.objective for own in result.hours], "o-", label="best")
    ax.plot(hours, [own.nominal for own in result.hours], ".--", label="least mean")
    ax.set(title="The answer by hour", xlabel="Hour", ylabel="Objective", xticks=hours)
    ax.legend()


def departures(rows: Any, ax: "Axes") -> None:
    hours = [row.minute / 60 for row in rows]
    ax.plot(hours, [row.allowance for row in rows], ".", label="allowance")
    ax.plot(hours, [row.mean for row in rows], ".", label="mean")
    ax.set(title="The allowance over the day", xlabel="Hour of leaving", ylabel="Cost of the trip")
    ax.legend()


def late_roads(rows: Any, ax: "Axes") -> None:
    worst = rows[:MOST_BARS]
    bars(ax, [f"{row.source} → {row.target}" for row in worst], [row.share for row in worst], "{:.1%}")
    ax.set(title="The roads that make the trips late", xlabel="Share of the lateness")


def by_k(rows: Any, ax: "Axes") -> None:
    solved = [row for row in rows if row.objective is not None]
    ax.plot([row.k for row in solved], [row.objective for row in solved], "o-", label="objective")
    if any(row.status != "optimal" for row in solved):
        ax.plot([row.k for row in solved], [row.lower_bound for row in solved], ".--", label="lower bound")
        ax.legend()
    ax.set(title="Cost against k", xlabel="k", ylabel="Objective")
    ax.locator_params(axis="x", integer=True)


def catchments(rows: Any, ax: "Axes") -> None:
    bars(ax, [row.centre for row in rows], [row.load for row in rows])
    if limits := [(row.capacity, at) for at, row in enumerate(rows) if row.capacity is not None]:
        ax.plot(
            *zip(*limits, strict=True), "|", color="C1", markersize=20, markeredgewidth=2, label="capacity"
        )
        ax.legend()
    ax.set(title="What each centre serves", xlabel="Load")


def comparison(result: Any, ax: "Axes") -> None:
    models: dict[tuple[float, float], list[str]] = {}
    for rival in result.models:
        models.setdefault((rival.solution.mean, rival.solution.sd), []).append(rival.model)
    for point, names in models.items():
        ax.plot(*point, "o", label="\n".join(names))
    ax.set(title="Each model's route", xlabel="Mean", ylabel="Standard deviation")
    ax.legend()


def evidence(result: Any, ax: "Axes") -> None:
    ax.plot([0.5, 1], [0.5, 1], ":", color="grey", label="as promised")
    for own in result.models:
        ax.plot(*zip(*own.calibration, strict=True), ".-", label=own.model)
    ax.set(title=f"Allowances on unseen days, over {result.trips:,} trips", xlabel="Promised", ylabel="Held")
    ax.legend()


def trips(rows: Any, ax: "Axes") -> None:
    solved = [row for row in rows if getattr(row, "objective", None) is not None]
    ax.plot([row.mean for row in solved], [row.objective for row in solved], ".")
    ax.set(title=f"The allowance and the mean of {len(solved):,} trips", xlabel="Mean", ylabel="Objective")


def sdp(result: Any, ax: "Axes") -> None:
    values = {"Least mean": result.nominal_value, f"SDP bound, {result.method}": result.lower_bound}
    if result.gaps:
        values |= {"Frank-Wolfe bound": result.gaps.frank_wolfe_bound, "DFW's route": result.gaps.dfw}
    known = sorted(((value, name) for name, value in values.items() if value is not None), reverse=True)
    bars(ax, [name for _, name in known], [value for value, _ in known])
    ax.set(title="Bounds on the best route", xlabel="Mean + Ω·sd")


PLOTS: dict[str, Callable[[Any, "Axes"], None]] = {
    "back_test": distribution,
    "service": reliability,
    "trade_off": trade_off,
    "distribution": distribution,
    "shares": shares,
    "lateness": lateness,
    "by_hour": by_hour,
    "departures": departures,
    "late_roads": late_roads,
    "by_k": by_k,
    "catchments": catchments,
    "capacity_curve": capacity_curve,
    "plans": plans,
    "comparison": comparison,
    "evidence": evidence,
    "trips": trips,
    "sdp": sdp,
    "trace": trace,
}


def draw(key: str, result: Any, ax: "Axes | None") -> "Axes":
    if key not in PLOTS:
        raise TypeError(f"{key or 'this result'} has no plot: try to_frame()")
    ax = axes(ax)
    PLOTS[key](result, ax)
    plain_axes(ax)
    return ax
