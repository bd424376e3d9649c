"""Guidance: making the solver's first answer set the best one.

Each node of the hierarchy has atoms for the values *missed*, of which a better value makes strictly
fewer true. clingo's domain heuristic decides them false, from the top down. Whatever is true in the
first answer set then follows from more important decisions, so no feasible outcome is better.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import repeat
from math import gcd
from operator import attrgetter, getitem
from typing import Any

from pyasp_pref import plan
from pyasp_pref.backends.clingo import missed
from pyasp_pref.backends.clingo.bulk import FALSE, OFF, ON, SIGN, TRUE
from pyasp_pref.backends.clingo.circuit import Circuit
from pyasp_pref.backends.clingo.loaded import Loaded
from pyasp_pref.model.constraints.formulas import Listed, Variable
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cp_net import cp_net_of
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.resources import collector_paused

_NAME = attrgetter("name")


def guide_for(loaded: Loaded, order: Preferences, hierarchy: Hierarchy) -> Guide:
    """Return a guide for a hierarchy of a request: that of an earlier one, if it fits."""
    guides: dict[int, tuple[Hierarchy, bool, Guide]] = loaded.kept.setdefault("guides", {})
    if id(hierarchy) not in guides:
        is_own = order is loaded.problem.preferences
        for key in [key for key, (_, own, _) in guides.items() if not own][: -plan.GUIDES_KEPT]:
            del guides[key]
        with collector_paused(), loaded.lasting() if is_own else nullcontext():
            guides[id(hierarchy)] = hierarchy, is_own, Guide(loaded, hierarchy, order, rank=1)
    return guides[id(hierarchy)][2]


def tie_guide_for(loaded: Loaded, order: Preferences, variables: Sequence[Variable]) -> Guide:
    """Return a guide to the first values of some variables. It yields to that of preferences."""
    key = "ties", *map(_NAME, variables)
    if key not in loaded.kept:
        is_own = order is loaded.problem.preferences
        is_whole = len(variables) + len(loaded.columns) == len(loaded.problem.chosen_variables)
        with collector_paused(), loaded.lasting() if is_own or is_whole else nullcontext():
            chain = Hierarchy.chain(map(Table.declared, variables))
            loaded.kept[key] = Guide(loaded, chain, None, rank=0)
    return loaded.kept[key]  # type: ignore[no-any-return]


class Guide:
    """Switches guidance on for one stretch of depths at a time."""

    def __init__(
        self, loaded: Loaded, hierarchy: Hierarchy, model: Preferences | None, rank: int
    ) -> None:
        """Where two guides are on, the one of the higher `rank` decides first."""
        self._circuit = circuit = loaded.circuit
        self._hierarchy, self._columns = hierarchy, loaded.columns
        self._height, self._on_close = hierarchy.height, loaded.on_close
        self._page, self._rank = plan.GUIDE_PAGE, rank
        # Depths share a switch in blocks, whose size divides a page.
        self._block = gcd(plan.GUIDE_PAGE, 1 << (self._height // plan.GUIDE_BLOCKS).bit_length())
        heavy, scales = _heavy(hierarchy, loaded.size), model.scales if model else {}
        self._linear: dict[int, Table | None] = {}
        """For the depths of partial rows: a table of total ones, if that is small."""
        if model and model.goes_by_flips and (net := cp_net_of(model)) and not net.is_complete:
            partial = (n for n in hierarchy.nodes if n.table.variable.name not in scales)
            self._linear = {n.depth: n.table.linear(plan.HEAVY_FROM) for n in partial}
        scaled = [n for n in hierarchy.nodes if n.table.variable.name in scales] if scales else []
        heavy.update(node.depth for node in scaled)
        self._never = {
            n.depth
            for n in scaled
            if isinstance(v := n.table.variable, Quantity)
            or (model and v.name in model.ties)
            or len(v.values) > plan.FILLED_UP_TO
        }
        self._never.update(depth for depth, table in self._linear.items() if table is None)
        self._never.update(() if loaded.is_guided else range(self._height))
        heavy |= self._never
        self.gaps = sorted(heavy)
        """The depths that are not guided."""
        self._switches = [circuit.new_atom() for _ in self._blocks(0, self._height)]
        circuit.rules.externals |= dict.fromkeys(self._switches, OFF)
        self._may_wait, self._waits = circuit.new_atom(), circuit.new_atom()
        circuit.rules.externals[self._may_wait] = OFF
        circuit.rules.choices.append(self._waits)
        circuit.rules.nogoods.append((self._waits, -self._may_wait))
        circuit.rules.heuristics.append(
            (self._waits, TRUE, 2 * plan.GUIDE_PAGE + 1, 0, (self._may_wait,))
        )
        self._conditions = [(circuit.all_of((on, -self._waits)),) for on in self._switches]
        self._add(heavy)

    @property
    def is_one_stretch(self) -> bool:
        """Whether one solve can be guided through all depths."""
        return not self.gaps and self._height <= self._page

    def fill_gaps(self) -> None:
        """Guide the heavy tables too, and the scales whose values can be ranked one by one."""
        gaps, self.gaps = set(self.gaps) - self._never, sorted(self._never)
        self._add(set(range(self._height)) - gaps)

    def steer(self, start: int, length: int) -> int:
        """Guide up to `length` depths from `start`, and return the depth at which that ends.

        The depths above `start` must be fixed by assumptions.
        """
        gap, page = bisect_left(self.gaps, start), self._page
        ends = start + length, self._height, (start // page + 1) * page, *self.gaps[gap : gap + 1]
        stop = min(ends)
        wanted = self._blocks(start, stop) if stop > start else ()
        for block, switch in enumerate(self._switches):
            if block in wanted and switch not in self._on_close:
                self._circuit.rules.externals[switch], self._on_close[switch] = ON, OFF
            elif block not in wanted and switch in self._on_close:
                self._circuit.rules.externals[switch] = self._on_close.pop(switch)
        return stop

    @contextmanager
    def deferred(self) -> Iterator[int]:
        """Give a literal that holds guidance back, and that the solver makes true while it can.

        Minimised after some sums, it has the guide choose among the outcomes that are best by them.
        """
        self._circuit.rules.externals[self._may_wait] = ON
        try:
            yield self._waits
        finally:
            self._circuit.rules.externals[self._may_wait] = OFF

    def _add(self, left_out: set[int]) -> None:
        circuit, page, rank = self._circuit, self._page, self._rank
        add, literals = circuit.rules.heuristics.append, circuit.values
        conditions, block = self._conditions, self._block
        # A sign is read when its variable is decided, so the parents must have their values by
        # then. Atoms for missed values may leave the value itself to a later decision.
        decided: dict[str, Any] = {}  # the literal of each mask
        for (table, depth, _), reached in zip(
            self._hierarchy.nodes, _reached(self._hierarchy, circuit), strict=True
        ):
            if depth in left_out:
                continue
            table = self._linear.get(depth) or table
            name, signs, level = table.variable.name, table.signs, page * (rank + 1) - depth % page
            values, switched = literals[name], conditions[depth // block]
            has_own_atom = isinstance(table.variable, Listed) and name not in self._columns
            if signs is not None and not reached and has_own_atom:
                # This is the bulk of a feature model: one sign, and the other as an exception.
                parents: list[Any] = [*map(decided.get, map(_NAME, table.parents))]
                if None not in parents:
                    usual, exceptions = signs
                    add((values[1], TRUE if usual else FALSE, level, rank, switched))
                    for masks in exceptions:
                        body = (*switched, *map(getitem, parents, masks))
                        add((values[1], SIGN, -1 if usual else 1, rank + 1, body))
                    decided[name] = 0, *values, circuit.true
                    continue
            define = missed.by_rank if table.ranks_all else missed.by_value
            # Under the switch, these rules cost the solves without guidance less.
            for atom in define(circuit, table, [*reached, *switched]):
                add((atom, FALSE, level, rank, switched))

    def _blocks(self, start: int, stop: int) -> range:
        return range(start // self._block, -(-stop // self._block))


def _heavy(hierarchy: Hierarchy, constraint_rules: int) -> set[int]:
    """Return the depths to leave out. A few heavy tables are not worth the extra solves."""
    most = plan.HEAVY_FROM + constraint_rules // 50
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
