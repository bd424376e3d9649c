"""Tables of allowed or forbidden rows, compressed into decision diagrams."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterator
from itertools import starmap
from struct import Struct

from pyasp_pref.asp.circuit import Circuit
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.kinds import ANY, Relation
from pyasp_pref.model.values import members

_Layer = list[dict[int, int]]
"""For each node of one column: the mask of values that lead to each node of the next."""

PLAIN_ROWS = 1_000
"""Up to this many forbidden rows become a nogood each, which propagates better."""


def add_relation(circuit: Circuit, relation: Relation) -> None:
    """Add the nogoods of a table to `circuit`."""
    variables = relation.variables
    if not relation.allowed and (len(variables) <= 2 or len(relation.rows) <= PLAIN_ROWS):
        for row in relation.rows:
            cells = zip(variables, row, strict=True)
            circuit.nogoods.append([circuit.values[v.name][p] for v, p in cells if p != ANY])
        return
    layers = _diagram(relation)
    below = [circuit.true]
    for variable, layer in zip(variables[:0:-1], layers[:0:-1], strict=True):
        below = [_node(circuit, variable, edges, below) for edges in layer]
    first, edges = variables[0], layers[0][0]
    if not relation.allowed:
        circuit.nogoods += [(circuit.among(first, m), below[child]) for child, m in edges.items()]
    elif sum(mask.bit_count() for mask in edges.values()) > (covered := _union(edges)).bit_count():
        circuit.nogoods.append((-_node(circuit, first, edges, below),))
    else:  # each value has one way on, which is worth saying directly
        values = circuit.values[first.name]
        circuit.nogoods += [(values[p],) for p in members(first.everything ^ covered)]
        circuit.nogoods += [(circuit.among(first, m), -below[child]) for child, m in edges.items()]


def _diagram(relation: Relation) -> list[_Layer]:
    """Build the diagram from the top. A node is the set of row endings that it accepts.

    The endings are kept sorted in one block of bytes, which is quick to cut and to hash. A `*` is
    an edge beside the others, and is never multiplied out.
    """
    layers = []
    width = len(relation.variables)
    nodes = {b"".join(starmap(Struct(f"{width}i").pack, sorted(relation.rows))): 0}
    for column, variable in enumerate(relation.variables):
        following: dict[bytes, int] = {}
        layer = []
        for rows in nodes:
            edges: dict[int, int] = {}
            for position, endings in _by_first_value(rows, width - column):
                child = following.setdefault(endings, len(following))
                mask = variable.everything if position == ANY else 1 << position
                edges[child] = edges.get(child, 0) | mask
            layer.append(edges)
        layers.append(layer)
        nodes = following
    return layers


def _by_first_value(rows: bytes, width: int) -> Iterator[tuple[int, bytes]]:
    cells = array("i", rows)
    firsts = cells[::width]
    del cells[::width]
    endings, size = cells.tobytes(), (width - 1) * cells.itemsize
    start = 0
    while start < len(firsts):
        stop = bisect_right(firsts, firsts[start], start)
        yield firsts[start], endings[start * size : stop * size]
        start = stop


def _union(edges: dict[int, int]) -> int:
    covered = 0
    for mask in edges.values():
        covered |= mask
    return covered


def _node(circuit: Circuit, variable: Variable, edges: dict[int, int], below: list[int]) -> int:
    """Return the literal that the values from this column on match some ending."""
    return circuit.node([(circuit.among(variable, m), below[child]) for child, m in edges.items()])
