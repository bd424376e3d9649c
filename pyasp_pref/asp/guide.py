"""Guidance: making the solver's first answer set the best one.

Each node of the hierarchy has atoms for the values *missed*, of which a better value makes strictly
fewer true. clingo's domain heuristic decides them false, from the top down. Whatever is true in the
first answer set then follows from more important decisions, so no feasible outcome is better.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from math import gcd

from pyasp_pref.asp import missed
from pyasp_pref.asp.circuit import Circuit
from pyasp_pref.asp.control import Backend, HeuristicType
from pyasp_pref.asp.session import Session
from pyasp_pref.model.preferences.hierarchy import Hierarchy, Node
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.tables import Table

PAGE = 32_000
"""The most depths that one solve can guide: clingo's levels wrap silently above 32,767."""

HEAVY_FROM = 300
"""A table of more rules than this, plus a share of the constraints' rules, costs more than probes.

Its rules also slow every later solve down, so it is left out.
"""

OPTIONS = ("--heuristic=Domain,92",)  # the decay of clingo's own default heuristic
_USUAL, _SIGN = (HeuristicType.False_, HeuristicType.True_), HeuristicType.Sign


class Guide:
    """Switches guidance on for one stretch of depths at a time."""

    def __init__(self, session: Session, hierarchy: Hierarchy) -> None:
        self._session, self._hierarchy = session, hierarchy
        self._height = hierarchy.height
        # Depths share a switch in blocks, whose size divides a page.
        self._block = gcd(PAGE, 1 << (self._height // 200).bit_length())
        self._on: set[int] = set()
        heavy = _heavy(hierarchy, session.circuit.size if session.circuit else 0)
        self.gaps = sorted(heavy)
        """The depths that are not guided."""
        with session.solver.backend() as backend:
            self._switches = [backend.add_atom() for _ in self._blocks(0, self._height)]
            for switch in self._switches:
                backend.add_external(switch)
        self._add(set(range(self._height)) - heavy)

    def fill_gaps(self) -> None:
        """Guide the heavy tables too."""
        self._add(set(self.gaps))
        self.gaps = []

    def steer(self, start: int, length: int) -> int:
        """Guide up to `length` depths from `start`, and return the depth at which that ends.

        The depths above `start` must be fixed by assumptions.
        """
        gap = bisect_left(self.gaps, start)
        ends = start + length, self._height, (start // PAGE + 1) * PAGE, *self.gaps[gap : gap + 1]
        stop = min(ends)
        wanted = set(self._blocks(start, stop)) if stop > start else set()
        for block in wanted ^ self._on:
            self._session.solver.switch(self._switches[block], block in wanted)
        self._on = wanted
        return stop

    def _add(self, depths: set[int]) -> None:
        if not depths:
            return
        with self._session.extended() as (backend, circuit):
            levels = _Levels(backend, circuit)
            for node, reached in _reached(self._hierarchy, circuit):
                if node.depth in depths:
                    switch = self._switches[node.depth // self._block]
                    levels.add(node.table, reached, PAGE - node.depth % PAGE, switch)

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


class _Levels:
    """Tells the heuristic how to decide the variable of a table."""

    def __init__(self, backend: Backend, circuit: Circuit) -> None:
        self._circuit = circuit
        self._backend = backend
        self._add_heuristic = backend.add_heuristic
        self._signed: dict[str, tuple[int, ...]] = {}
        """For each variable that is decided by its sign, the literal of each mask."""

    def add(self, table: Table, reached: list[int], level: int, switch: int) -> None:
        """Guide `table` at `level`, where it is `reached` and while `switch` is on."""
        values = self._circuit.values[table.variable.name]
        # A sign is read when its variable is decided, so the parents must have their values by
        # then. Atoms for missed values may leave the value itself to a later decision.
        if len(values) == 2 and not reached and table.is_explicit:
            for parent in table.parents:
                if parent.name not in self._signed:
                    break
            else:
                self._signed[table.variable.name] = -self._circuit.true, *values, self._circuit.true
                self._by_sign(table, values[1], level, switch)
                return
        define = missed.by_rank if table.ranks_all else missed.by_value
        # Under the switch, these rules cost the solves without guidance less.
        for atom in define(self._backend, self._circuit, table, [*reached, switch]):
            self._add_heuristic(atom, HeuristicType.False_, level, 0, [switch])

    def _by_sign(self, table: Table, atom: int, level: int, switch: int) -> None:
        """Decide a binary variable directly: one sign by default, and the other as an exception.

        This is the bulk of a feature model, and takes a third of the calls that the other way does.
        """
        by_first: tuple[list[Preference], list[Preference]] = [], []
        for statement in table.statements:
            by_first[statement.chains[0][0]].append(statement)
        usual = len(by_first[1]) > len(by_first[0])
        self._add_heuristic(atom, _USUAL[usual], level, 0, [switch])
        sign, signed = -1 if usual else 1, self._signed
        if table.fallback:
            for _, body in missed.conditions(self._circuit, table, by_first[not usual], [switch]):
                self._add_heuristic(atom, _SIGN, sign, 1, body)
            return
        for statement in by_first[not usual]:
            body = [switch]
            for test in statement.when:
                body.append(signed[test.variable.name][test.mask])
            self._add_heuristic(atom, _SIGN, sign, 1, body)
