"""Guidance: making the solver's first answer set the best one.

Each node of the hierarchy has atoms for the values *missed*, of which a better value makes strictly
fewer true. clingo's domain heuristic decides them false, from the top down. Whatever is true in the
first answer set then follows from more important decisions, so no feasible outcome is better.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from contextlib import nullcontext
from itertools import repeat
from math import gcd
from operator import attrgetter, getitem
from typing import Any

from pyasp_pref.asp import missed
from pyasp_pref.asp.backend import FALSE, OFF, ON, SIGN, TRUE
from pyasp_pref.asp.circuit import Circuit
from pyasp_pref.asp.loaded import Loaded
from pyasp_pref.asp.session import Session
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.resources import collector_paused

PAGE = 32_000
"""The most depths that one solve can guide: clingo's levels wrap silently above 32,767."""

BLOCKS = 200
"""About how many switches a guide has."""

HEAVY_FROM = 300
"""A table of more rules than this, plus a share of the constraints' rules, costs more than probes.

Its rules also slow every later solve down, so it is left out.
"""

_NAME = attrgetter("name")

FILLED_UP_TO = 5_000
"""The most values of a scale that a long ranking guides."""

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
            guides[id(model)] = model, Guide(loaded, hierarchy, model)
    return guides[id(model)][1]


class Guide:
    """Switches guidance on for one stretch of depths at a time."""

    def __init__(self, loaded: Loaded, hierarchy: Hierarchy, model: Preferences) -> None:
        self._circuit = circuit = loaded.circuit
        self._hierarchy, self._columns = hierarchy, loaded.columns
        self._height = hierarchy.height
        self._page = PAGE
        # Depths share a switch in blocks, whose size divides a page.
        self._block = gcd(PAGE, 1 << (self._height // BLOCKS).bit_length())
        heavy, scales = _heavy(hierarchy, loaded.size), model.scales
        scaled = [n for n in hierarchy.nodes if n.table.variable.name in scales] if scales else []
        heavy.update(node.depth for node in scaled)
        self._never = {
            n.depth
            for n in scaled
            if isinstance(v := n.table.variable, Quantity)
            or v.name in model.ties
            or len(v.values) > FILLED_UP_TO
        }
        self.gaps = sorted(heavy)
        """The depths that are not guided."""
        self._switches = [circuit.new_atom() for _ in self._blocks(0, self._height)]
        circuit.rules.externals |= dict.fromkeys(self._switches, OFF)
        self._add(heavy)

    def fill_gaps(self) -> None:
        """Guide the heavy tables too, and the scales whose values can be ranked one by one."""
        gaps, self.gaps = set(self.gaps) - self._never, sorted(self._never)
        self._add(set(range(self._height)) - gaps)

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

    def _add(self, left_out: set[int]) -> None:
        circuit, page = self._circuit, self._page
        add, literals = circuit.rules.heuristics.append, circuit.values
        conditions, block = [(switch,) for switch in self._switches], self._block
        # A sign is read when its variable is decided, so the parents must have their values by
        # then. Atoms for missed values may leave the value itself to a later decision.
        decided: dict[str, Any] = {}  # the literal of each mask
        for (table, depth, _), reached in zip(
            self._hierarchy.nodes, _reached(self._hierarchy, circuit), strict=True
        ):
            if depth in left_out:
                continue
            name, signs, level = table.variable.name, table.signs, page - depth % page
            values, switched = literals[name], conditions[depth // block]
            has_own_atom = type(table.variable) is Variable and name not in self._columns
            if signs is not None and not reached and has_own_atom:
                # This is the bulk of a feature model: one sign, and the other as an exception.
                parents: list[Any] = [*map(decided.get, map(_NAME, table.parents))]
                if None not in parents:
                    usual, exceptions = signs
                    add((values[1], TRUE if usual else FALSE, level, 0, switched))
                    for masks in exceptions:
                        body = (*switched, *map(getitem, parents, masks))
                        add((values[1], SIGN, -1 if usual else 1, 1, body))
                    decided[name] = 0, *values, circuit.true
                    continue
            define = missed.by_rank if table.ranks_all else missed.by_value
            # Under the switch, these rules cost the solves without guidance less.
            for atom in define(circuit, table, [*reached, *switched]):
                add((atom, FALSE, level, 0, switched))

    def _blocks(self, start: int, stop: int) -> range:
        return range(start // self._block, -(-stop // self._block))


def _heavy(hierarchy: Hierarchy, constraint_rules: int) -> set[int]:
    """Return the depths to leave out. A few heavy tables are not worth the extra solves."""
    most = HEAVY_FROM + constraint_rules // 50
    heavy = [
        (node.depth, rules)
        for node in hierarchy.nodes
        if node.table.signs is None
        and not isinstance(node.table.variable, Quantity)
        and (rules := len(node.table.statements) * (len(node.table.variable.values) - 1)) > most
    ]
    return {depth for depth, _ in heavy} if sum(r for _, r in heavy) > 10 * most else set()


def _reached(hierarchy: Hierarchy, circuit: Circuit) -> Iterable[list[int]]:
    """Return for each node the literals, one or none, under which an outcome passes it."""
    if len(hierarchy.nodes) == hierarchy.height:
        return repeat([], hierarchy.height)
    found = []
    widths = Counter(node.depth for node in hierarchy.nodes)
    entries: list[list[list[int]]] = [[] for _ in hierarchy.nodes]
    for node, ways_in in zip(hierarchy.nodes, entries, strict=True):
        reached = [] if widths[node.depth] == 1 else [circuit.any_of(map(circuit.all_of, ways_in))]
        for mask, child in node.branches:
            entries[child].append([*reached, circuit.among(node.table.variable, mask)])
        found.append(reached)
    return found
