"""What a DataFrame's index, its levels and its geometry mean for the table."""

import datetime
from typing import Any

from ._ids import system_name, text
from ._tables import OBSERVING, Table

# How OSMnx names an edge.
EDGE = ("u", "v", "key")


def is_untitled(frame: Any) -> bool:
    """Whether its columns are only numbered, as those of an array are."""
    return frame.shape[1] > 0 and list(frame.columns) == list(range(frame.shape[1]))


def titles_of(frame: Any) -> list[Any]:
    titles = frame.columns
    # A pivot puts the name of its values above its columns.
    if (
        titles.nlevels > 1
        and titles.names[0] is None
        and titles.names[1] is not None
        and len(titles.unique(0)) == 1
    ):
        titles = titles.droplevel(0)
    return list(titles)


def index_columns(frame: Any, role: str, titles: list[Any]) -> list[Any]:
    index = frame.index
    if role == "covariance":
        return [index.to_flat_index()]
    # An index that only numbers the rows is no column, unless the rows could be a matrix's or series.
    is_numbering = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    has_series = role in (*OBSERVING, "demand") and all(isinstance(title, datetime.date) for title in titles)
    if is_numbering and not has_series and role != "costs":
        return []
    levels = (index.get_level_values(level) for level in range(index.nlevels))
    return [level for level in levels if level.name is None or level.name not in titles]


def name_edges(table: Table, role: str) -> None:
    """Only the whole tuple tells parallel edges apart."""
    if "id" in table.titles or not all(title in table.titles for title in EDGE):
        return
    edges = list(
        zip(*(table.pop(title) if role in OBSERVING else table.get(title) for title in EDGE), strict=True)
    )
    table.titles.insert(0, "id")
    table.columns.insert(0, edges)


def place_points(table: Table, frame: Any) -> None:
    """A GeoDataFrame knows whether its points are in degrees."""
    geometry = frame.geometry
    if frame.crs is None or not (geometry.geom_type == "Point").all():
        return
    table.pop(geometry.name)
    for title in ("x", "y", "lon", "lat"):
        if title in table.titles:
            table.pop(title)
    table.titles += ["lon", "lat"] if frame.crs.is_geographic else ["x", "y"]
    table.columns += [geometry.x, geometry.y]


def has_geometry(value: Any) -> bool:
    """Whether it is a GeoDataFrame that has its geometry."""
    return hasattr(type(value), "set_crs") and hasattr(value, "geometry")


def of_frame(frame: Any, role: str) -> Table:
    index, titles = frame.index, titles_of(frame)
    levels = index_columns(frame, role, titles)
    is_labelled = index.is_unique and (index.dtype.kind in "iu" or all(map(text, index)))
    columns = [*levels, *(column for _, column in frame.items())]
    labels = index.to_flat_index() if is_labelled else None
    table = Table(len(frame), [level.name for level in levels] + titles, columns, labels, len(levels))
    name_edges(table, role)
    if has_geometry(frame):
        table.system = system_name(frame.crs)
        place_points(table, frame)
    return table
