"""The optima found so far, and whether any of them dominates another outcome."""

from __future__ import annotations

from operator import ne

from pyasp_pref.dominance.net import State
from pyasp_pref.dominance.tester import Tester
from pyasp_pref.model.values import members
from pyasp_pref.resources import Clock


class Front:
    """A growing list of states. A set of them is a mask, so that one test serves them all."""

    def __init__(self, tester: Tester) -> None:
        self._tester = tester
        self._net = tester.net
        self.states: list[State] = []
        self._having = [[0] * moves.size for moves in self._net.moves]

    def add(self, state: State) -> None:
        """Add an optimum."""
        for having, position in zip(self._having, state, strict=True):
            having[position] |= 1 << len(self.states)
        self.states.append(state)

    def beats(self, state: State, clock: Clock) -> bool:
        """Tell whether flips lead from `state` to an optimum. The nearest are tried first."""
        rivals = [self.states[at] for at in members(self._rivals(state))]
        rivals.sort(key=lambda rival: sum(map(ne, rival, state)))
        return any(self._tester.reaches(state, rival, clock) for rival in rivals)

    def _rivals(self, state: State) -> int:
        """Return the optima that survive forward pruning, which runs on all of them at once."""
        alive = (1 << len(self.states)) - 1
        if not self._net.is_acyclic:
            return alive
        passing: list[list[int]] = []  # for each variable and value, those that may need it
        for moves, having, start in zip(self._net.moves, self._having, state, strict=True):
            contexts = {moves.all_rules: alive}
            for parent, accepts in moves.accepting:
                narrower: dict[int, int] = {}
                for rules, some in contexts.items():
                    for accepted, needing in zip(accepts, passing[parent], strict=True):
                        if (left := rules & accepted) and (both := some & needing):
                            narrower[left] = narrower.get(left, 0) | both
                contexts = narrower
            arcs = []
            for step in moves.steps:
                usable = 0
                for rules, some in contexts.items():
                    usable |= some if rules & step.rules else 0
                arcs += [(step.worse, step.better, usable)] if usable else []
            reached = _spread([alive * (p == start) for p in range(moves.size)], arcs)
            reaching = _spread(having.copy(), [(b, a, usable) for a, b, usable in arcs])
            passing.append(list(map(int.__and__, reached, reaching)))
            alive = passing[-1][start]
            if not alive:
                break
        return alive


def _spread(masks: list[int], arcs: list[tuple[int, int, int]]) -> list[int]:
    """Pass each bit on along the arcs (from, to, usable) that it may use."""
    leaving: list[list[tuple[int, int]]] = [[] for _ in masks]
    for source, target, usable in arcs:
        leaving[source].append((target, usable))
    pending = {at for at, mask in enumerate(masks) if mask}
    while pending:
        source = pending.pop()
        for target, usable in leaving[source]:
            if new := masks[source] & usable & ~masks[target]:
                masks[target] |= new
                pending.add(target)
    return masks
