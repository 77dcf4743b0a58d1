"""A solution on a map."""

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ._ids import text
from ._plots import literal, plain_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELS = 25
MOST_ROADS = 30
TITLE_WIDTH = 64


def unwrapped(features: list[Any], outline: Mapping[str, Any]) -> tuple[list[Any], Mapping[str, Any]]:
    """Joins the lines that were cut at the antimeridian, and draws data across it from 0° to 360°."""
    longitudes = [position[0] for _, position in outline["places"]]
    is_across = (
        outline["geographic"] and all(abs(x) > 90 for x in longitudes) and max(longitudes, default=0) > 0
    )

    def moved(points: list[Any]) -> list[Any]:
        return [(x % 360, y) for x, y in points] if is_across else points

    def whole(geometry: Mapping[str, Any]) -> dict[str, Any]:
        if geometry["type"] == "Point":
            return {"type": "Point", "coordinates": moved([geometry["coordinates"]])[0]}
        parts = (
            geometry["coordinates"] if geometry["type"] == "MultiLineString" else [geometry["coordinates"]]
        )
        return {"type": "LineString", "coordinates": moved([point for part in parts for point in part])}

    places = [(own, moved([position])[0]) for own, position in outline["places"]]
    drawn = {**outline, "places": places, "roads": [moved(road) for road in outline["roads"]]}
    return [feature | {"geometry": whole(feature["geometry"])} for feature in features], drawn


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
    lines(ax, paths, color="C0", linewidth=3, label=f"Best route: {answer.objective:.5g}")
    nominal = answer.nominal
    if nominal and nominal.arcs != answer.arcs and all(text(node) in places for node in nominal.nodes):
        path = [places[text(node)] for node in nominal.nodes]
        lines(ax, [path], color="C1", linestyle="--", label=f"Route of least mean: {nominal.objective:.5g}")
    if paths:
        ends = [(answer.nodes[0], paths[0][0]), (answer.nodes[-1], paths[-1][-1])]
        stops = [(leg.target, places[text(leg.target)]) for leg in answer.legs[:-1]]
        for node, position in ends + stops:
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
    ax.plot([], [], "s", color="0.6", markeredgecolor="black", label="Centre")
    ax.plot([], [], ".-", color="0.4", linewidth=0.7, label="Client, and its way to its centre")
    ax.legend()


def ground(outline: Mapping[str, Any], ax: "Axes") -> None:
    """The roads, or else the places."""
    lines(ax, outline["roads"], color="0.8", linewidth=0.8)
    if not outline["roads"]:
        lines(ax, [[position for _, position in outline["places"]]], color="0.75", marker=".", linestyle="")


def framed(result: Any, title: str, outline: Mapping[str, Any], ax: "Axes") -> "Axes":
    # A degree of longitude shrinks away from the equator.
    latitude = sum(ax.get_ylim()) / 2 if outline["geographic"] else 0
    ax.set_aspect(1 / max(0.1, math.cos(math.radians(latitude))), adjustable="datalim")
    labels = ("Longitude", "Latitude") if outline["geographic"] else ("x", "y")
    ax.set(xlabel=labels[0], ylabel=labels[1])
    ax.set_title(textwrap.fill(title, TITLE_WIDTH).replace("$", r"\$"), fontsize="medium")
    plain_axes(ax)
    ax.locator_params(axis="x", nbins=5)
    if hasattr(result, "attribution"):
        ax.text(0.99, 0.01, result.attribution, transform=ax.transAxes, ha="right", fontsize="x-small")
    return ax


def draw(answer: Any, features: list[Any], outline: Mapping[str, Any], ax: "Axes") -> "Axes":
    features, outline = unwrapped(features, outline)
    ground(outline, ax)
    if hasattr(answer, "arcs"):
        route(answer, features, dict(outline["places"]), ax)
    else:
        centres(features, ax)
    return framed(answer, answer.headline, outline, ax)


def reach(found: Any, features: list[Any], outline: Mapping[str, Any], ax: "Axes") -> "Axes":
    features, outline = unwrapped(features, outline)
    ground(outline, ax)
    for is_reached, label, marker in ((True, "within the reach", "o"), (False, "only on average", "D")):
        points = [
            own["geometry"]["coordinates"] for own in features if own["properties"]["reached"] == is_reached
        ]
        lines(
            ax,
            [points],
            color="C0" if is_reached else "C1",
            marker=marker,
            markersize=4,
            linestyle="",
            label=label,
        )
    origin = found.target if found.source is None else found.source
    if position := dict(outline["places"]).get(text(origin)):
        ax.plot(*position, "o", color="black")
        name(ax, origin, position)
    ax.legend()
    return framed(found, found.headline.partition(". ")[0], outline, ax)


def late_roads(trips: Any, features: list[Any], outline: Mapping[str, Any], ax: "Axes") -> "Axes":
    features, outline = unwrapped(features, outline)
    ground(outline, ax)
    roads = [own for own in features if own["properties"].get("share", 0) > 0][:MOST_ROADS]
    for road in roads:
        width = 1 + 6 * road["properties"]["share"] / roads[0]["properties"]["share"]
        lines(ax, [road["geometry"]["coordinates"]], color="C1", linewidth=width)
    ax.plot([], [], color="C1", linewidth=4, label="The wider, the more of the lateness")
    ax.legend()
    return framed(trips, "The roads that make the trips late", outline, ax)
