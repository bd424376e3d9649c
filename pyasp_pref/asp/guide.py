"""Guidance: making the solver's first answer set the best one.

Each node of the hierarchy has atoms for the values *missed*, of which a better value makes strictly
fewer true. clingo's domain heuristic decides them false, from the top down. Whatever is true in the
first answer set then follows from more important decisions, so no feasible outcome is better.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from math import gcd

from pyasp_pref.asp import missed
from pyasp_pref.asp.backend import FALSE, OFF, ON, SIGN, TRUE
from pyasp_pref.asp.circuit import Circuit
from pyasp_pref.asp.session import Session
from pyasp_pref.model.preferences.hierarchy import Hierarchy, Node
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.resources import collector_paused

PAGE = 32_000
"""The most depths that one solve can guide: clingo's levels wrap silently above 32,767."""

BLOCKS = 200
"""About how many switches a guide has."""

HEAVY_FROM = 300
"""A table of more rules than this, plus a share of the constraints' rules, costs more than probes.

Its rules also slow every later solve down, so it is left out.
"""

KEPT = 8
"""The number of preference models whose guides stay ready in one loaded model."""


def guide_for(session: Session, hierarchy: Hierarchy) -> Guide:
    """Return a guide for the preferences of a request: that of an earlier one, if it fits."""
    loaded, model = session.loaded, session.problem.preferences
    guides: dict[int, tuple[object, Guide]] = loaded.kept.setdefault("guides", {})
    is_own = model is loaded.problem.preferences
    if id(model) not in guides:
        for key in [key for key in guides if key != id(loaded.problem.preferences)][:-KEPT]:
            del guides[key]
        with collector_paused(), loaded.lasting() if is_own else nullcontext():
            guides[id(model)] = model, Guide(loaded.circuit, hierarchy, loaded.size)
    return guides[id(model)][1]


class Guide:
    """Switches guidance on for one stretch of depths at a time."""

    def __init__(self, circuit: Circuit, hierarchy: Hierarchy, constraint_rules: int) -> None:
        self._circuit, self._hierarchy = circuit, hierarchy
        self._height = hierarchy.height
        self._page = PAGE
        # Depths share a switch in blocks, whose size divides a page.
        self._block = gcd(PAGE, 1 << (self._height // BLOCKS).bit_length())
        heavy = _heavy(hierarchy, constraint_rules)
        self.gaps = sorted(heavy)
        """The depths that are not guided."""
        self._switches = [circuit.new_atom() for _ in self._blocks(0, self._height)]
        circuit.rules.externals |= dict.fromkeys(self._switches, OFF)
        self._add(lambda depth: depth not in heavy)

    def fill_gaps(self) -> None:
        """Guide the heavy tables too."""
        gaps, self.gaps = set(self.gaps), []
        self._add(gaps.__contains__)

    def steer(self, session: Session, start: int, length: int) -> int:
        """Guide up to `length` depths from `start`, and return the depth at which that ends.

        The depths above `start` must be fixed by assumptions.
        """
        gap, page = bisect_left(self.gaps, start), self._page
        ends = start + length, self._height, (start // page + 1) * page, *self.gaps[gap : gap + 1]
        stop = min(ends)
        wanted = self._blocks(start, stop) if stop > start else ()
        for block, switch in enumerate(self._switches):
            if block in wanted and switch not in session.on_close:
                self._circuit.rules.externals[switch], session.on_close[switch] = ON, OFF
            elif block not in wanted and switch in session.on_close:
                self._circuit.rules.externals[switch] = session.on_close.pop(switch)
        return stop

    def _add(self, is_wanted: Callable[[int], bool]) -> None:
        circuit, page = self._circuit, self._page
        add, true = circuit.rules.heuristics.append, circuit.true
        signed: dict[str, tuple[int, ...]] = {}  # the literal of each mask, for `_by_sign`
        for (table, depth, _), reached in _reached(self._hierarchy, circuit):
            if not is_wanted(depth):
                continue
            name, level = table.variable.name, page - depth % page
            switch, values = self._switches[depth // self._block], circuit.values[name]
            # A sign is read when its variable is decided, so the parents must have their values by
            # then. Atoms for missed values may leave the value itself to a later decision.
            if len(values) == 2 and not reached and table.is_explicit:
                for parent in table.parents:
                    if parent.name not in signed:
                        break
                else:
                    signed[name] = -true, *values, true
                    _by_sign(circuit, table, signed, level, switch)
                    continue
            define = missed.by_rank if table.ranks_all else missed.by_value
            # Under the switch, these rules cost the solves without guidance less.
            for atom in define(circuit, table, [*reached, switch]):
                add((atom, FALSE, level, 0, (switch,)))

    def _blocks(self, start: int, stop: int) -> range:
        return range(start // self._block, -(-stop // self._block))


def _heavy(hierarchy: Hierarchy, constraint_rules: int) -> set[int]:
    """Return the depths to leave out. A few heavy tables are not worth the extra solves."""
    most = HEAVY_FROM + constraint_rules // 50
    heavy = [
        (node.depth, rules)
        for node in hierarchy.nodes
        if (rules := len(node.table.statements) * (len(node.table.variable.values) - 1)) > most
    ]
    return {depth for depth, _ in heavy} if sum(r for _, r in heavy) > 10 * most else set()


def _reached(hierarchy: Hierarchy, circuit: Circuit) -> Iterator[tuple[Node, list[int]]]:
    """Yield each node with the literals, one or none, under which an outcome passes it."""
    if len(hierarchy.nodes) == hierarchy.height:
        yield from ((node, []) for node in hierarchy.nodes)
        return
    widths = Counter(node.depth for node in hierarchy.nodes)
    entries: list[list[list[int]]] = [[] for _ in hierarchy.nodes]
    for node, ways_in in zip(hierarchy.nodes, entries, strict=True):
        reached = [] if widths[node.depth] == 1 else [circuit.any_of(map(circuit.all_of, ways_in))]
        for mask, child in node.branches:
            entries[child].append([*reached, circuit.among(node.table.variable, mask)])
        yield node, reached


def _by_sign(
    circuit: Circuit, table: Table, signed: dict[str, tuple[int, ...]], level: int, switch: int
) -> None:
    """Decide a binary variable directly: one sign by default, and the other as an exception.

    This is the bulk of a feature model, and takes a third of the calls that the other way does.
    """
    add, atom = circuit.rules.heuristics.append, signed[table.variable.name][2]
    exceptions = [s for s in table.statements if s.chains[0][0]]
    sign = 1
    if 2 * len(exceptions) > len(table.statements):
        exceptions, sign = [s for s in table.statements if not s.chains[0][0]], -1
    add((atom, FALSE if sign > 0 else TRUE, level, 0, (switch,)))
    if table.fallback:
        for _, body in missed.conditions(circuit, table, exceptions, [switch]):
            add((atom, SIGN, sign, 1, body))
        return
    for statement in exceptions:
        body = [switch]
        for test in statement.when:
            body.append(signed[test.variable.name][test.mask])
        add((atom, SIGN, sign, 1, body))
