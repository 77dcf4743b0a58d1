"""A NetworkX graph as GraphML in memory, so that it is read just as its file would be."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any
from xml.sax.saxutils import escape

from ._errors import AmbiguousError
from ._ids import Ids, system_name, text

# The graph itself says which way an edge runs.
LEFT_OUT = ("id", "oneway")


def is_graph(value: Any) -> bool:
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(value, networkx.Graph)


def xml(cell: str) -> str:
    # Each edge keeps to one line, by which messages count them.
    return escape(cell, {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"})


def distinct_texts(objects: Iterable[Any], what: str) -> dict[str, Any]:
    known: dict[str, Any] = {}
    for own in objects:
        cell = text(own)
        if cell in known or not cell:
            other = f"as {known[cell]!r} does" if cell else "and so has no id"
            raise AmbiguousError(f"the {what} {own!r} reads {cell!r}, {other}: relabel it")
        known[cell] = own
    return known


def with_position(attributes: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """NetworkX's layouts and generators give a node `pos`."""
    position = attributes.get("pos")
    if isinstance(position, str) or not hasattr(position, "__len__") or "x" in attributes:
        return attributes
    return (
        {**attributes, **dict(zip("xy", attributes["pos"], strict=False))}
        if len(attributes["pos"]) == 2
        else attributes
    )


def graphml(graph: Any, ids: Ids) -> str:
    """An edge's id is its attribute `id` if each has its own, and else its tuple in the graph."""
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    own_ids = {text(edge[-1].get("id")) for edge in edges} - {""}
    has_ids = len(own_ids) == len(edges)
    nodes = distinct_texts(graph.nodes, "node")
    arcs = distinct_texts((edge[-1]["id"] if has_ids else edge[:-1] for edge in edges), "edge")
    ids.sites.update(nodes)
    ids.arcs.update(arcs)
    if has_ids or not graph.is_directed():
        for (first, second, *key, _), cell in zip(edges, arcs, strict=True):
            ends = [(first, second)] if graph.is_directed() else [(first, second), (second, first)]
            ids.aliases.update((text((*pair, *key)), cell) for pair in ends)

    keys: dict[tuple[str, Any], int] = {}

    def data(scope: str, attributes: Mapping[Any, Any]) -> str:
        cells = ((title, text(value)) for title, value in attributes.items() if title not in LEFT_OUT)
        return "".join(
            f'<data key="{keys.setdefault((scope, title), len(keys))}">{xml(cell)}</data>'
            for title, cell in cells
            if cell
        )

    lines = []
    for cell, (first, second, *_, attributes) in zip(arcs, edges, strict=True):
        pair = f'source="{xml(text(first))}" target="{xml(text(second))}"'
        lines.append(f'<edge id="{xml(cell)}" {pair}>{data("edge", attributes)}</edge>')
    # The reader takes names for the ids of nodes that are numbered as igraph does.
    is_numbered = all(cell == f"n{at}" for at, cell in enumerate(nodes))
    for cell, node in nodes.items():
        attributes = {
            title: value
            for title, value in with_position(graph.nodes[node]).items()
            if title != "name" or not is_numbered
        }
        lines.append(f'<node id="{xml(cell)}">{data("node", attributes)}</node>')
    about = text(graph.graph.get("created_with"))
    system = data("graph", {"crs": system_name(graph.graph.get("crs"))})
    declared = "".join(
        f'<key id="{key}" for="{scope}" attr.name="{xml(text(title))}"/>'
        for (scope, title), key in keys.items()
    )
    default = "directed" if graph.is_directed() else "undirected"
    start = f'<graphml><desc>{xml(about)}</desc>{declared}<graph edgedefault="{default}">{system}'
    return start + "\n".join(lines) + "</graph></graphml>"
