"""Pictures of nets and trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise

from pyasp_pref.drawing.dot import MARKED, PLAIN, Graph, Picture
from pyasp_pref.errors import PrefError, SizeLimitReached, listing
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.outcomes import find
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cp_net import CPTheory, theory_of
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Value, members, shown
from pyasp_pref.resources import limits

_Edge = tuple[int, int, str, str]
"""Start, end, label and style."""


def draw_model(model: Preferences, around: Variable | str | None, radius: int) -> Picture:
    """Draw the tables and their links: all, or those within `radius` links of a variable."""
    tables: Sequence[Table]
    if model.net is not None:
        tables, edges = theory_of(model).tables, list(_net_edges(theory_of(model), model))
    else:
        tables, edges = _tree(model)
    if not tables:
        raise PrefError("the model has no preferences to draw", "add a prefer line")
    centres, kept = [], set(range(len(tables)))
    if around is not None:
        centre = find(model.index, around)
        centres = [at for at, table in enumerate(tables) if table.variable == centre]
        kept = _near(centres, edges, radius)
    if len(kept) > limits.picture_nodes:
        raise SizeLimitReached(
            f"{len(kept):,} tables are past the limit picture_nodes = {limits.picture_nodes:,}",
            "draw a part with --around VARIABLE and a small --radius, or raise the limit",
        )
    graph = Graph(caption=f"{len(kept):,} of {len(tables):,} tables" * (len(kept) < len(tables)))
    for at in sorted(kept):
        title = shown(tables[at].variable.name)
        graph.node(at, title, _rows(tables[at]), MARKED if at in centres else PLAIN)
    for edge in edges:
        if edge[0] in kept and edge[1] in kept:
            graph.edge(*edge)
    return graph.picture()


def settings(outcome: Mapping[str, Value]) -> list[str]:
    """Write each value of an assignment as a row."""
    return [f"{shown(name)} = {shown(value)}" for name, value in outcome.items()]


def _net_edges(net: CPTheory, model: Preferences) -> Iterator[_Edge]:
    arcs = dict.fromkeys(net.numbered(net.arcs))
    yield from ((*arc, "", "solid") for arc in arcs)
    if model.is_total and (hierarchy := model.hierarchy()):
        pairs = net.numbered(pairwise(node.table.variable.name for node in hierarchy.nodes))
        yield from ((*pair, "", "dashed") for pair in pairs if pair not in arcs)
    sweeps = ((s.variable.name, other.name) for s in net.statements for other in s.regardless)
    yield from ((*pair, "", "dotted") for pair in dict.fromkeys(net.numbered(sweeps)))


def _tree(model: Preferences) -> tuple[Sequence[Table], list[_Edge]]:
    hierarchy = model.hierarchy()
    nodes = hierarchy.nodes if hierarchy else ()
    edges = [
        (at, child, _values(table.variable, mask) if len(branches) > 1 else "", "solid")
        for at, (table, _, branches) in enumerate(nodes)
        for mask, child in branches
    ]
    return tuple(node.table for node in nodes), edges


def _near(centres: Iterable[int], edges: Sequence[_Edge], radius: int) -> set[int]:
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph([edge[:2] for edge in edges])
    graph.add_nodes_from(centres)
    return {at for layer in islice(nx.bfs_layers(graph, list(centres)), radius + 1) for at in layer}


def _rows(table: Table) -> Iterator[str]:
    values = table.variable.values
    for statement in table.statements:
        tests = [
            _test(t.variable, t.mask) if t.comparison is None else str(t) for t in statement.when
        ]
        condition = "otherwise" if statement.otherwise else ", ".join(tests)
        chains = (" > ".join(shown(values[p]) for p in chain) for chain in statement.chains)
        order = f"by {statement.by}" if statement.by else ", ".join(chains)
        swept = listing(shown(other.name) for other in statement.regardless)
        yield f"{condition}: " * bool(condition) + order + f" regardless of {swept}" * bool(swept)


def _test(variable: Variable, mask: int) -> str:
    if not isinstance(mask, int):
        return variable.written_test(mask)
    name, others = shown(variable.name), variable.everything ^ mask
    if mask.bit_count() == 1:
        return f"{name} = {_values(variable, mask)}"
    if others.bit_count() == 1:
        return f"{name} ≠ {_values(variable, others)}"
    return f"{name} in {{{_values(variable, mask)}}}"


def _values(variable: Variable, mask: int) -> str:
    if not isinstance(mask, int):
        return variable.written_test(mask).removeprefix(f"{variable} ")
    return listing(shown(variable.values[position]) for position in members(mask))
