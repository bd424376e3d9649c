"""The least of a cost: by halving where bounds propagate, and else by clingo's own searches."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import closing, suppress
from fractions import Fraction
from itertools import pairwise
from math import ceil, gcd
from typing import NamedTuple

from pyasp_pref import plan
from pyasp_pref.backends.clingo.bulk import Weighted
from pyasp_pref.backends.clingo.loaded import Loaded
from pyasp_pref.backends.clingo.reading import Reader
from pyasp_pref.backends.protocol import Note, Optimum, OutOfConflicts
from pyasp_pref.model.constraints.formulas import Formula
from pyasp_pref.model.constraints.quantities import flattened
from pyasp_pref.model.preferences.costs import Cost
from pyasp_pref.model.values import Positions

STRATEGIES = "usc,oll,disjoint", "bb,lin", "usc,oll,stratify"
"""clingo's searches by unsatisfiable cores, and its branch and bound."""


class _Objective(NamedTuple):
    """A cost as `least + factor * the weights of the true addends`."""

    least: Fraction
    addends: Weighted
    factor: Fraction


def is_summed(cost: Cost) -> bool:
    """Tell whether bounds on a cost propagate so poorly that halving would be slow."""
    terms = () if cost.linear is None else flattened(cost.linear).terms
    return cost.linear is not None and (len(terms) != 1 or isinstance(terms[0][1], Formula))


class Optimiser:
    """Bounds and minimises costs for one request."""

    def __init__(self, loaded: Loaded, read: Reader) -> None:
        self._control, self._circuit, self.read = loaded.control, loaded.circuit, read
        self._objectives: dict[Cost, _Objective] = {}
        """The costs that clingo's own searches have had to minimise."""
        self._floors: dict[Cost, int] = {}
        """What they have proven under no assumption, which a bound could not easily show again."""
        self.strategy = STRATEGIES[0]
        """The one that found the last proof."""

    def within(self, cost: Cost, most: int) -> int:
        """Return the literal that a cost is within a bound."""
        if most < self._floors.get(cost, most):
            return -self._circuit.true
        return self._circuit.literal(cost.at_most(most))

    def parted(self, optima: Sequence[Optimum]) -> tuple[list[int], list[Weighted]]:
        """Return the bounds of the optima that were easy to find, and the sums of the others.

        A tight bound on a sum makes any solve hard. The search by cores finds it again instead.
        """
        known = self._objectives
        sums = [known[each.cost].addends for each in optima if each.cost in known]
        bounds = [self.within(*each) for each in optima if each.cost not in known]
        return bounds, [addends for addends in sums if addends]

    def least(
        self,
        cost: Cost,
        assumptions: Sequence[int],
        optima: Sequence[Optimum],
        witness: Positions,
        note: Note,
    ) -> Positions:
        """Return an outcome of least cost."""
        if not is_summed(cost):
            with suppress(OutOfConflicts):
                return self._halved(cost, assumptions, optima, witness, note)
        witness = self._minimised(cost, assumptions, optima, witness, note)
        if not (assumptions or optima):
            self._floors[cost] = cost.of(witness)
        return witness

    def objective(self, cost: Cost) -> _Objective:
        """Return a cost as weighted literals."""
        if cost not in self._objectives:
            self._objectives[cost] = self._new_objective(cost)
        return self._objectives[cost]

    def _new_objective(self, cost: Cost) -> _Objective:
        if cost.linear is None:
            pairs = pairwise(cost.steps)
            constant, scale = cost.steps[0], 1
            addends = [(-self.within(cost, step), 1) for step, _ in pairs]
        else:
            constant, addends, scale = self._circuit.linear(cost.linear)
        more, addends = self._circuit.positive(addends)
        divisor = gcd(*(weight for _, weight in addends)) or 1
        addends = [(literal, weight // divisor) for literal, weight in addends]
        return _Objective(Fraction(constant + more, scale), addends, Fraction(divisor, scale))

    def _minimised(
        self,
        cost: Cost,
        assumptions: Sequence[int],
        optima: Sequence[Optimum],
        best: Positions,
        note: Note,
    ) -> Positions:
        """Take turns between the strategies, with ever larger budgets, until one has a proof."""
        control, budget, lower = self._control, plan.FIRST_BUDGET, 0
        bounds, held = self.parted(optima)
        least, addends, factor = self.objective(cost)

        def status() -> str:
            proven = max([lower, *control.lower[len(held) :]])
            return cost.progress(cost.of(best), ceil(least + proven * factor))

        control.clock.status, control.lower = status, []
        while addends:
            for strategy in STRATEGIES:
                if by_cores := strategy.startswith("usc"):
                    sums, more = [*held, addends], bounds
                else:
                    tighter = *optima, Optimum(cost, cost.of(best) - 1)
                    sums, more = [addends], [self.within(*each) for each in tighter]
                found, each = None, not by_cores or control.clock.seconds is not None
                answers = control.minimising(
                    sums, [*assumptions, *more], strategy, budget, each=each
                )
                try:
                    with closing(answers):
                        for found in map(self.read, answers):
                            note(found)
                            best = best if by_cores else found
                except OutOfConflicts:
                    lower = max([lower, *control.lower[len(held) :]]) if by_cores else lower
                else:
                    self.strategy = strategy
                    return best if found is None else found
            budget *= 3
        return best

    def _halved(
        self,
        cost: Cost,
        assumptions: Sequence[int],
        optima: Sequence[Optimum],
        best: Positions,
        note: Note,
    ) -> Positions:
        """Try the best cost, and then halve the gap. Where that is hard, improve step by step."""
        control, steps, refuted = self._control, cost.steps, {-self._circuit.true}
        low, middle, high = 0, 0, bisect_left(steps, cost.of(best))
        fixed = [*assumptions, *(self.within(*each) for each in optima)] if high else []
        can_be_summed = cost.linear is not None or len(steps) <= plan.STEPS_UP_TO
        is_held = can_be_summed and any(each.cost in self._objectives for each in optima)
        while low < high:
            control.clock.status = cost.progress(cost.of(best), steps[low])
            bound = self.within(cost, steps[middle])
            budget = None if middle == high - 1 and not is_held else plan.FIRST_BUDGET
            try:
                found = (
                    None if bound in refuted else control.first([*fixed, bound], self.read, budget)
                )
            except OutOfConflicts:
                if is_held:
                    raise
                middle = (middle + high) // 2
                continue
            if found is None:
                low = middle + 1
                refuted.add(bound)
            else:
                note(found)
                best, high = found, bisect_left(steps, cost.of(found))
            middle = (low + high) // 2
        return best
