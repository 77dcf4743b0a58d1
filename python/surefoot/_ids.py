"""The library knows every id as text. This is the way there, and back to the object that went in."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._native import number_text


def plain(value: Any) -> Any:
    """Python's own type in place of NumPy's."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return value.astype(f"{value.dtype.kind}8[us]").item()
    return value.item() if isinstance(value, np.generic) else value


def text(value: Any) -> str:
    """A value as a cell would hold it. A gap is empty."""
    if isinstance(value, str):
        return value.strip()
    value = plain(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, tuple):
        return f"({', '.join(map(text, value))})"
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f} s"
    return str(value).strip()


def texts(values: Iterable[Any]) -> list[str]:
    """The same for a column, whose times are dates if all are at midnight."""
    values = [plain(value) for value in values]
    written = [text(value) for value in values]
    filled = [value for value, cell in zip(values, written, strict=True) if cell]
    if all(isinstance(value, datetime.datetime) and value.time() == datetime.time() for value in filled):
        return [cell[: len("2025-01-01")] for cell in written]
    return written


def system_name(crs: Any) -> str | None:
    """A coordinate system as the library takes it, from one of pyproj's, a code or a text."""
    if not hasattr(crs, "to_epsg"):
        return None if crs is None else str(crs)
    code = crs.to_epsg(min_confidence=90)
    return f"EPSG:{code}" if code else str(crs.to_wkt())


@dataclass
class Ids:
    """The objects behind the ids, by their text. A node is both a site and a client."""

    sites: dict[str, Any] = field(default_factory=dict)
    clients: dict[str, Any] = field(default_factory=dict)
    # A model's variables count among the arcs.
    arcs: dict[str, Any] = field(default_factory=dict)
    # An edge's id, by the text of another tuple that names it in its graph.
    aliases: dict[str, str] = field(default_factory=dict)

    def add(self, values: Iterable[Any], *kinds: dict[str, Any]) -> None:
        """The first object to have a text keeps it."""
        values = [plain(value) for value in values]
        pairs = list(zip(texts(values), values, strict=True))
        for known in kinds:
            for cell, value in pairs:
                known.setdefault(cell, value)

    def site(self, cell: str) -> Any:
        return self.sites.get(cell, self.clients.get(cell, cell))

    def client(self, cell: str) -> Any:
        return self.clients.get(cell, self.sites.get(cell, cell))

    def is_place(self, value: Any) -> bool:
        return text(value) in self.sites or text(value) in self.clients

    def arc_text(self, arc: Any) -> str:
        return self.aliases.get(text(arc), text(arc))

    def end_text(self, end: Any) -> str:
        """A pair of numbers that is no node's id is a position."""
        if getattr(end, "geom_type", None) == "Point":
            return f"{text(end.x)},{text(end.y)}"
        is_pair = isinstance(end, tuple | list | np.ndarray) and len(end) == 2
        return ",".join(map(text, end)) if is_pair and not self.is_place(end) else text(end)

    def restore(self, value: Any, is_route: bool) -> Any:
        """Puts the objects back into results that were read from JSON."""
        if isinstance(value, list):
            return [self.restore(entry, is_route) for entry in value]
        if not isinstance(value, dict) or "layout" in value:
            return value
        restored = {key: self.restore_field(key, entry, is_route) for key, entry in value.items()}
        if not is_route and "id" in value:
            restored["id"] = restored["to" if value["to"] else "from"]
        if isinstance(place := value.get("place"), str) and "limit" in value:
            restored["place"] = self.site(place) if value["limit"] == "capacity" else self.client(place)
        return restored

    def restore_field(self, key: str, value: Any, is_route: bool) -> Any:
        match key, value:
            case "assignment", dict():
                return {self.client(client): self.site(centre) for client, centre in value.items()}
            case "nodes" | "centres" | "overloaded", list():
                return [self.site(cell) for cell in value]
            case "values", dict():
                return {self.arcs.get(name, name): own for name, own in value.items()}
            case "arcs" | "items", list():
                return [self.arcs.get(cell, cell) for cell in value]
            case "id", str():
                return self.arcs.get(value, value)
            case "from" | "centre" | "node", str():
                return self.site(value)
            case "client", str():
                return self.client(value)
            case "to", str():
                return self.client(value) if value else None
        return self.restore(value, is_route)
