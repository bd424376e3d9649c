"""Tables of allowed or forbidden rows, compressed into decision diagrams."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from itertools import starmap
from struct import Struct

from pyasp_pref.asp.circuit import Circuit
from pyasp_pref.model.constraints.kinds import ANY, Relation
from pyasp_pref.model.values import mask_of, members

Layer = list[dict[int, int]]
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
    layers = _pairs(relation) if len(variables) == 2 else _diagram(relation)
    below = [circuit.true]
    for variable, layer in zip(variables[:0:-1], layers[:0:-1], strict=True):
        labels = {
            mask: circuit.among(variable, mask) for mask in {m for e in layer for m in e.values()}
        }
        below = [circuit.node([(labels[m], below[child]) for child, m in e.items()]) for e in layer]
    first, edges = variables[0], layers[0][0]
    if not relation.allowed:
        circuit.nogoods += [(circuit.among(first, m), below[child]) for child, m in edges.items()]
    elif sum(mask.bit_count() for mask in edges.values()) > (covered := _union(edges)).bit_count():
        ways = [(circuit.among(first, m), below[child]) for child, m in edges.items()]
        circuit.nogoods.append((-circuit.node(ways),))
    else:  # each value has one way on, which is worth saying directly
        values = circuit.values[first.name]
        circuit.nogoods += [(values[p],) for p in members(first.everything ^ covered)]
        circuit.nogoods += [(circuit.among(first, m), -below[child]) for child, m in edges.items()]


def _pairs(relation: Relation) -> list[Layer]:
    """Build the diagram of two columns. Product models have hundreds of these, all small."""
    first, second = (variable.everything for variable in relation.variables)
    endings: dict[int, int] = {}
    for one, other in relation.rows:
        endings[one] = endings.get(one, 0) | (second if other == ANY else 1 << other)
    starts: dict[int, int] = {}
    for one, mask in endings.items():
        starts[mask] = starts.get(mask, 0) | (first if one == ANY else 1 << one)
    return [[dict(enumerate(starts.values()))], [{0: mask} for mask in starts]]


def _diagram(relation: Relation) -> list[Layer]:
    """Build the diagram from the top. A node is the set of row endings that it accepts.

    The endings are kept sorted in one block of bytes, which is quick to cut and to hash. A `*` is
    an edge beside the others, and is never multiplied out.
    """
    layers, width = [], len(relation.variables)
    nodes = {b"".join(starmap(Struct(f"{width}i").pack, sorted(relation.rows))): 0}
    for variable in relation.variables[:-1]:
        following: dict[bytes, int] = {}
        layer, size = [], 4 * (width - 1)
        for rows in nodes:
            cells = array("i", rows)
            firsts = cells[::width]
            del cells[::width]
            endings, start, number = cells.tobytes(), 0, len(firsts)
            edges: dict[int, int] = {}
            while start < number:
                position = firsts[start]
                stop = bisect_right(firsts, position, start)
                child = following.setdefault(endings[start * size : stop * size], len(following))
                mask = variable.everything if position == ANY else 1 << position
                edges[child], start = edges.get(child, 0) | mask, stop
            layer.append(edges)
        layers.append(layer)
        nodes, width = following, width - 1
    everything = relation.variables[-1].everything
    lasts = ({*array("i", rows)} for rows in nodes)
    return [*layers, [{0: everything if ANY in p else mask_of(p)} if p else {} for p in lasts]]


def _union(edges: dict[int, int]) -> int:
    covered = 0
    for mask in edges.values():
        covered |= mask
    return covered
