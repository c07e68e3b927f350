"""Static networks, from networkx, igraph, pandas, NumPy and R."""

import itertools

import igraph
import networkx as nx
import numpy
import pandas
from trial import Trial, write_plain
from writers import R_WAYS, every_way, r_vector, some_ids, with_pandas, with_r

LAYER = """
population.initial_infectious = 1
contacts.c = { kind = "file", path = "{path}" }
"""
# A second file shows whether people kept their names.
JOINED = LAYER + 'contacts.d = { kind = "file", path = "ring.csv" }\n'


def random_graph(luck):
    ids = some_ids(luck, luck.randint(5, 14))
    graph, is_weighted = nx.Graph(), luck.random() < 0.6
    graph.add_nodes_from(ids)
    pairs = list(itertools.combinations(ids, 2))
    # A path through everyone, since an edge list cannot hold people without contacts.
    for a, b in [*itertools.pairwise(ids), *luck.sample(pairs, len(pairs) // 4)]:
        weights = {"weight": luck.choice([1, 2, 5, 30, 0.5, 2.25])} if is_weighted else {}
        graph.add_edge(a, b, **weights)
    return graph, is_weighted


def trials(luck, folder):
    graph, is_weighted = random_graph(luck)
    ids, edges = list(graph), list(graph.edges(data="weight", default=1))
    write_plain(folder / "ring.csv", [("from", "to"), *itertools.pairwise(ids)])

    def plain(stem, names):
        name = dict(zip(ids, names, strict=True))
        rows = [(name[a], name[b], weight) for a, b, weight in edges]
        return write_plain(folder / f"{stem}.csv", [("from", "to", "weight"), *rows])

    named = plain("named", ids)
    from_0, from_1 = (plain(f"from-{n}", range(n, n + len(ids))) for n in (0, 1))
    columns = "a,b,weight" if is_weighted else "a,b"

    def trial(name, path, copy=named, **more):
        facts = f"{len(ids)} people, {len(edges)} pairs"
        scenario = JOINED if copy is named else LAYER
        known = {"columns": columns, **more.pop("known", {})}
        return Trial(f"network, {name}", scenario, path, copy, known, facts=facts, **more)

    both_ways, linked = graph.to_directed(), igraph.Graph()
    linked.add_vertices([str(each) for each in ids])
    linked.add_edges([(str(a), str(b)) for a, b, _ in edges])
    if is_weighted:
        linked.es["weight"] = [weight for *_, weight in edges]
    weight = "weight" if is_weighted else None
    writers = {
        "nx.graphml": lambda path: nx.write_graphml(graph, path),
        "nx-directed.graphml": lambda path: nx.write_graphml(both_ways, path),
        "nx.gexf": lambda path: nx.write_gexf(graph, path),
        "nx-directed.gexf": lambda path: nx.write_gexf(both_ways, path),
        "nx.gml": lambda path: nx.write_gml(graph, path),
        "nx-directed.gml": lambda path: nx.write_gml(both_ways, path),
        "nx.net": lambda path: nx.write_pajek(graph, path),
        "nx-directed.net": lambda path: nx.write_pajek(both_ways, path),
        "nx.edgelist": lambda path: nx.write_edgelist(graph, path),
        "nx-commas.edgelist": lambda path: nx.write_edgelist(graph, path, delimiter=","),
        "nx-weighted.edgelist": lambda path: nx.write_weighted_edgelist(graph, path),
        "nx.multiline": lambda path: nx.write_multiline_adjlist(graph, path),
        "igraph.graphml": linked.write_graphml,
        "igraph.graphmlz": linked.write_graphmlz,
        "igraph.gml": linked.write_gml,
        "igraph.net": linked.write_pajek,
        "igraph.ncol": lambda path: linked.write_ncol(path, weights=weight),
        "igraph.lgl": lambda path: linked.write_lgl(path, weights=weight),
    }
    if not is_weighted:
        writers["nx.adjlist"] = lambda path: nx.write_adjlist(graph, path)
    for name, write in writers.items():
        write(str(folder / name))
        yield trial(name, folder / name)

    frame = nx.to_pandas_edgelist(graph)
    for name, path in every_way(folder, "edges", frame):
        yield trial(f"edges by {name}", path)
    gappy = pandas.concat([frame, pandas.DataFrame({"source": [ids[0]]})], ignore_index=True)
    gappy.to_csv(folder / "gappy.csv")
    yield trial("edges with a missing id", folder / "gappy.csv")
    bare = pandas.DataFrame([edge[: 2 + is_weighted] for edge in edges])
    bare.to_csv(folder / "bare.csv")
    yield trial("default headings", folder / "bare.csv")
    bare.to_csv(folder / "barer.csv", index=False)
    name, known = "default headings, no index", {"header": True}
    yield trial(name, folder / "barer.csv", known=known, is_undecidable=True)
    setup = f"x <- cbind({', '.join(r_vector(bare[column].tolist()) for column in bare)})"
    for name, path in with_r(folder, "cbind", setup, few_r_ways()):
        yield trial(f"default headings by {name}", path)

    matrix = nx.to_pandas_adjacency(graph)
    for name, path in with_pandas(folder, "matrix", matrix, needs_index=True):
        yield trial(f"matrix by {name}", path)
    shuffled = luck.sample(ids, len(ids))
    ways = {
        "columns only": (lambda path: matrix.to_csv(path, index=False), named),
        "rows only": (lambda path: matrix.to_csv(path, header=False), named),
        "shuffled rows": (matrix.loc[shuffled].to_csv, named),
        "named corner": (matrix.rename_axis("who").to_csv, named),
        "default labels": (pandas.DataFrame(matrix.values).to_csv, from_0),
        "triangle": (lambda path: numpy.savetxt(path, numpy.triu(matrix.values)), from_1),
        "savetxt": (lambda path: numpy.savetxt(path, matrix.values), from_1),
        "igraph": (lambda path: linked.write_adjacency(str(path), attribute=weight), from_1),
    }
    for name, (write, copy) in ways.items():
        path = folder / f"matrix-{name}.txt"
        write(path)
        yield trial(f"matrix, {name}", path, copy)
    setup = f"x <- matrix({r_vector(matrix.values.flatten().tolist())}, {len(ids)})"
    for name, path in with_r(folder, "unnamed", setup):
        yield trial(f"unnamed matrix by {name}", path, from_1)
    setup += f"; rownames(x) <- colnames(x) <- {r_vector(ids)}"
    for name, path in with_r(folder, "named", setup, few_r_ways()):
        yield trial(f"named matrix by {name}", path)


def few_r_ways():
    return {way: R_WAYS[way] for way in ("write.csv", "write.csv2", "write.table")}
