"""Writes a networkx graph as GraphML, which unlike an edge list keeps people without contacts."""

from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

from ._errors import fault, shown
from ._values import number, plain

OPENING = """<graphml>
<key id="weight" for="edge" attr.name="weight"/>
<graph edgedefault="undirected">
"""


def write_graph(graph: Any, path: Path, place: str) -> None:
    if graph.is_directed():
        remedy = "use graph.to_undirected(), after choosing what to do with one-way edges"
        raise fault("the graph is directed, but contacts go both ways", place, remedy)
    if graph.is_multigraph():
        remedy = "use networkx.Graph(graph), with a `weight` if repeated edges should count more"
        raise fault("the graph is a multigraph", place, remedy)
    if graph.number_of_edges() == 0:
        raise fault("the graph has no edges", place, "add at least one")
    ids = _ids(graph, place)
    is_weighted = any("weight" in data for _, _, data in graph.edges(data=True))
    with path.open("w", encoding="utf-8", newline="\n") as out:
        out.write(OPENING)
        out.writelines(f"<node id={name}/>\n" for name in ids.values())
        for a, b, weight in graph.edges(data="weight"):
            amount = _weight(weight, (a, b), place) if is_weighted else ""
            out.write(f"<edge source={ids[a]} target={ids[b]}>{amount}</edge>\n")
        out.write("</graph>\n</graphml>\n")


def _ids(graph: Any, place: str) -> dict[object, str]:
    """Each node's id, quoted."""
    nodes: dict[str, object] = {}
    for node in graph:
        name = str(node).strip()
        # The default text of an object holds its address, which differs from run to run.
        has_no_text = (
            type(node).__repr__ is object.__repr__ and type(node).__str__ is object.__str__
        )
        if not name or not name.isprintable() or has_no_text:
            remedy = "rename it, as with networkx.relabel_nodes"
            raise fault(f"the node {shown(node)} has no name that can be an id", place, remedy)
        if name in nodes:
            problem = f"the nodes {shown(nodes[name])} and {shown(node)} both have the id `{name}`"
            raise fault(problem, place, "ids are text, so merge them or rename one")
        nodes[name] = node
    return {node: quoteattr(name) for name, node in nodes.items()}


def _weight(weight: object, edge: tuple[object, object], place: str) -> str:
    where = f"{place}, edge {edge[0]!r} to {edge[1]!r}"
    if weight is None:
        raise fault("the edge has no weight, and others have", where, "give all a weight, or none")
    written = number(plain(weight), where)
    if written is None or float(written) < 0:
        raise fault(f"{shown(weight)} is not a weight", where, "give a number from 0 up")
    return f'<data key="weight">{written}</data>'
