"""Writers of graphs. Each returns the graph that its file should read back as."""

import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

from common import NAMES, Written

PROBABILITIES = ("weight", "p", "probability", "activation_prob")


def write(file: Written) -> dict[str, object]:
    g = random_graph(file)
    writer = file.pick(
        "writer", edgelist, edgelist, adjlist, multiline, declared, declared, pajek, table, table, table, targets, matrix,
        array, market, with_igraph,
    )
    kept = writer(file, g)
    value = g.graph.get("value")
    arcs = {f"{u}\n{v}": data.get(value, 0) for u, v, data in kept.to_directed().edges(data=True)}
    return {"Arcs": arcs, "Nodes": len(kept)}


def random_graph(file: Written) -> nx.Graph:
    nodes = file.pick("nodes", 8, 30, 200)
    g = nx.gnm_random_graph(nodes, nodes * 3, seed=file.rng.randrange(2**32), directed=file.pick("directed", True, False))
    g.add_node(nodes)
    names = file.pick("names", *NAMES)
    g = nx.relabel_nodes(g, NAMES[names])
    value = file.pick("value", "", *PROBABILITIES)
    others = file.pick("others", False, True)
    for _, _, data in g.edges(data=True):
        if value:
            data[value] = file.rng.choice([1, 0.5, 1e-05]) if file.rng.random() < 0.1 else file.rng.random()
        if others:
            data.update(year=file.rng.randrange(2000, 2020), kind="friend, old")
    g.graph.update(naming=names, value=value)
    return g


def arcs_only(g: nx.Graph) -> nx.DiGraph:
    """Returns what a list of arcs keeps: neither lone nodes nor that it is undirected."""
    return nx.DiGraph(list(g.edges(data=True)))


def without_values(g: nx.Graph) -> nx.Graph:
    g.graph["value"] = ""
    return g


def unquoted_separator(file: Written, g: nx.Graph) -> str:
    separator = file.pick("delimiter", " ", " ", ",", "\t", ";")
    name = str(next(iter(g)))
    file.excuse(separator in name, "separator|--columns")
    file.excuse(separator == " " and "," in name, "--separator")
    return separator


def edgelist(file: Written, g: nx.Graph) -> nx.Graph:
    data = file.pick("data", True, True, False, [g.graph["value"]])
    file.path += file.pick("suffix", "", ".gz", ".bz2")
    nx.write_edgelist(g, file.path, delimiter=unquoted_separator(file, g), data=data)
    return arcs_only(g if data else without_values(g))


def listed_once(g: nx.Graph) -> nx.DiGraph:
    kept = arcs_only(g)
    kept.add_nodes_from(g)
    return kept


def adjlist(file: Written, g: nx.Graph) -> nx.Graph:
    file.path += file.pick("suffix", "", ".adjlist")
    nx.write_adjlist(g, file.path, delimiter=unquoted_separator(file, g))
    return listed_once(without_values(g))


def multiline(file: Written, g: nx.Graph) -> nx.Graph:
    nx.write_multiline_adjlist(g, file.path, delimiter=unquoted_separator(file, g))
    return listed_once(g)


def node_link(g: nx.Graph, path: str) -> None:
    with open(path, "w", encoding="utf-8") as out:
        json.dump(nx.node_link_data(g), out, indent=1 if g.is_directed() else None)


def declared(file: Written, g: nx.Graph) -> nx.Graph:
    """The formats that declare their nodes and direction lose nothing."""
    file.pick("format", nx.write_graphml, nx.write_gml, nx.write_gexf, node_link)(g, file.path)
    return g


def as_weights(g: nx.Graph) -> nx.Graph:
    """Keeps only the value, under the name that formats without attributes have for it."""
    value = g.graph["value"]
    for _, _, data in g.edges(data=True):
        kept = {"weight": data[value]} if value else {}
        data.clear()
        data.update(kept)
    g.graph["value"] = value and "weight"
    return g


def pajek(file: Written, g: nx.Graph) -> nx.Graph:
    nx.write_pajek(as_weights(g), file.path)
    return g


def table(file: Written, g: nx.Graph) -> nx.Graph:
    frame = nx.to_pandas_edgelist(g)
    kept = arcs_only(g)
    no_workbook = g.graph["naming"] == "64-bit"
    header = file.pick("header", "named", "named", "numbered", "none")
    if header != "named":
        frame = frame[["source", "target"] + [g.graph["value"]] * bool(g.graph["value"])]
        frame.columns = range(frame.shape[1])
    if file.pick("lone nodes", False, not no_workbook):
        # A blank target turns a column of integers into floats.
        lone = pd.DataFrame({frame.columns[0]: list(nx.isolates(g))})
        frame = pd.concat([frame, lone], ignore_index=True)
        kept.add_nodes_from(g)
    if file.pick("shuffled", False, True):
        frame = frame.sample(frac=1, random_state=1).reset_index(drop=True)
    index = file.pick("index", False, True)
    file.excuse(index and header == "none", "--columns")
    file.excuse(header != "named" and g.graph["naming"].startswith("from"), "--header")
    file.save(frame, index, header != "none", no_workbook)
    return kept


def targets(file: Written, g: nx.Graph) -> nx.Graph:
    kept = listed_once(without_values(g))
    join = file.pick("join", "list", "json", ";", "|")
    cells = {"list": str, "json": json.dumps}.get(join, lambda names: join.join(map(str, names)))
    file.excuse(g.graph["naming"] == "urls" and len(join) == 1, "--split")
    frame = pd.DataFrame({"source": list(kept), "targets": [cells(list(kept[node])) for node in kept]})
    file.save(frame, file.pick("index", False, True), no_workbook=g.graph["naming"] == "64-bit")
    return kept


def matrix(file: Written, g: nx.Graph) -> nx.Graph:
    frame = nx.to_pandas_adjacency(as_weights(g))
    file.save(frame, file.pick("index", True, True, False), no_workbook=len(g) > 100 or g.graph["naming"] == "64-bit")
    return g


def array(file: Written, g: nx.Graph) -> nx.Graph:
    delimiter = file.pick("delimiter", " ", ",", "\t")
    np.savetxt(file.path, nx.to_numpy_array(as_weights(g)), fmt=file.pick("fmt", "%.18e", "%.17g"), delimiter=delimiter)
    return nx.convert_node_labels_to_integers(g)


def market(file: Written, g: nx.Graph) -> nx.Graph:
    file.path += ".mtx"
    entries = nx.to_scipy_sparse_array(as_weights(g)).tocoo()
    shape = file.pick("shape", "sparse", "dense", "halves")
    if shape == "halves" and g.graph["value"]:
        # Each entry is given as two halves, beside a zero.
        rows, columns = np.r_[entries.row, entries.row, 0], np.r_[entries.col, entries.col, len(g) - 1]
        entries = scipy.sparse.coo_matrix((np.r_[entries.data / 2, entries.data / 2, 0], (rows, columns)), entries.shape)
        scipy.io.mmwrite(file.path, entries, symmetry="general")
    else:
        scipy.io.mmwrite(file.path, entries.toarray() if shape == "dense" else entries)
    return nx.convert_node_labels_to_integers(g, 1)


def with_igraph(file: Written, g: nx.Graph) -> nx.Graph:
    numbered = nx.convert_node_labels_to_integers(as_weights(g))
    other = igraph.Graph(len(g), list(numbered.edges), directed=g.is_directed())
    other.vs["name"] = [str(node) for node in g]
    if g.graph["value"]:
        other.es["weight"] = [weight for _, _, weight in numbered.edges(data="weight")]
    kind = file.pick("format", "graphml", "gml", "pajek", "edgelist", "ncol", "lgl", "dot")
    if kind in ("ncol", "lgl"):
        other.vs["name"] = [f"v{node}" for node in numbered]
    other.write(file.path, format=kind)
    file.excuse(kind in ("lgl", "dot"), kind.upper())
    if kind == "pajek":
        return nx.convert_node_labels_to_integers(g, 1)
    if kind in ("graphml", "gml"):
        return g
    if kind == "edgelist":
        return arcs_only(nx.convert_node_labels_to_integers(without_values(g)))
    return nx.relabel_nodes(arcs_only(numbered), lambda node: f"v{node}")
