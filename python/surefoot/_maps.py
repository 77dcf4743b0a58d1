"""A solution on a map."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._ids import text
from ._plots import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELS = 25


def lines(ax: "Axes", paths: list[Any], **style: Any) -> None:
    """As one line with breaks, which is quick for many."""
    points = [point for path in paths for point in (*path, (math.nan, math.nan))]
    if points:
        ax.plot(*zip(*points, strict=True), **style)


def name(ax: "Axes", label: Any, position: Any) -> None:
    plate = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
    ax.annotate(
        literal(label), position, xytext=(6, 6), textcoords="offset points", bbox=plate, fontsize="small"
    )


def route(answer: Any, features: list[Any], places: Mapping[str, Any], ax: "Axes") -> None:
    paths = [feature["geometry"]["coordinates"] for feature in features]
    lines(ax, paths, color="C0", linewidth=3, label=f"best: {answer.objective:.5g}")
    nominal = answer.nominal
    if nominal and nominal.arcs != answer.arcs and all(text(node) in places for node in nominal.nodes):
        path = [places[text(node)] for node in nominal.nodes]
        lines(ax, [path], color="C1", linestyle="--", label=f"least mean: {nominal.objective:.5g}")
    if paths:
        for node, position in ((answer.nodes[0], paths[0][0]), (answer.nodes[-1], paths[-1][-1])):
            ax.plot(*position, "o", color="black")
            name(ax, node, position)
        ax.legend()


def centres(features: list[Any], ax: "Axes") -> None:
    links: dict[str, list[Any]] = {}
    for feature in features:
        if feature["geometry"]["type"] == "LineString":
            links.setdefault(feature["properties"]["centre"], []).append(feature["geometry"]["coordinates"])
    points = [feature for feature in features if feature["geometry"]["type"] == "Point"]
    for at, point in enumerate(points):
        centre, position, colour = point["properties"]["centre"], point["geometry"]["coordinates"], f"C{at}"
        lines(ax, links.get(centre, []), color=colour, linewidth=0.7, alpha=0.5)
        lines(ax, [path[-1:] for path in links.get(centre, [])], color=colour, marker=".", linestyle="")
        ax.plot(*position, "s", color=colour, markeredgecolor="black", markersize=9, zorder=3)
        if len(points) <= MOST_LABELS:
            name(ax, centre, position)


def draw(answer: Any, features: list[Any], outline: Mapping[str, Any], ax: "Axes") -> "Axes":
    places = dict(outline["places"])
    lines(ax, outline["roads"], color="0.8", linewidth=0.8)
    if not outline["roads"]:
        lines(ax, [list(places.values())], color="0.75", marker=".", linestyle="")
    if hasattr(answer, "arcs"):
        route(answer, features, places, ax)
    else:
        centres(features, ax)
    # A degree of longitude shrinks away from the equator.
    latitude = sum(ax.get_ylim()) / 2 if outline["geographic"] else 0
    ax.set_aspect(1 / max(0.1, math.cos(math.radians(latitude))), adjustable="datalim")
    labels = ("Longitude", "Latitude") if outline["geographic"] else ("x", "y")
    ax.set(
        title=f"Objective {answer.objective:.6g}, {answer.status.replace('_', ' ')}",
        xlabel=labels[0],
        ylabel=labels[1],
    )
    return ax
