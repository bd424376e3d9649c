"""Variables that are settled by bounds on their numbers: quantities, and long or tied columns."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from fractions import Fraction
from math import gcd

from pyasp_pref.asp.backend import Weighted
from pyasp_pref.asp.control import OutOfConflicts
from pyasp_pref.asp.session import Session
from pyasp_pref.model.constraints.formulas import Extreme, Formula, Sum, Variable
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.runs import runs
from pyasp_pref.model.values import Positions, spell

FIRST_BUDGET = 4_000
"""The conflicts that each way of optimising gets at first. No one way is best on all problems."""
STRATEGIES = "usc,oll,disjoint", "bb,lin", "usc,oll,stratify"
"""clingo's searches by unsatisfiable cores, and its branch and bound."""


class Scale:
    """A variable under one direction. The *cost* of a value is an integer, and less is better."""

    def __init__(self, session: Session, variable: Variable, by: str | None) -> None:
        """Without a direction, no value is better than another."""
        self._session, self._circuit = session, session.circuit
        self.variable, self.by, self._sign = variable, by, -1 if by == "highest" else 1

    @classmethod
    def of(cls, session: Session, table: Table, outcome: Positions) -> Scale:
        """Return the scale of the row that holds for an outcome."""
        return cls(session, table.variable, next((s.by for s in table.holding(outcome)), None))

    def cost(self, outcome: Positions) -> int:
        """Return the cost of an outcome's value."""
        position = outcome[self.variable.name]
        if isinstance(self.variable, Quantity):
            return self._sign * position
        amount = self.variable.numbers.amounts[position]
        return self._unknown if amount is None else self._sign * amount

    @property
    def _unknown(self) -> int:
        return self._sign * self.variable.numbers.levels[-(self._sign > 0)] + 1

    def within(self, cost: int) -> int:
        """Return the literal that the value costs no more."""
        variable, circuit = self.variable, self._circuit
        if cost < self._session.floors.get((variable.name, self._sign), cost):
            return -circuit.true
        if isinstance(variable, Quantity):
            span = range(cost + 1) if self._sign > 0 else range(max(0, -cost), len(variable.values))
            return circuit.among(variable, runs([span]))
        if cost >= self._unknown:
            return circuit.true
        bound = Fraction(-cost, 10**variable.numbers.places)
        reached = circuit.reaches(Sum(((-self._sign, variable),)), bound)
        return circuit.all_of((reached, circuit.ladder(variable).reached[0]))

    def note_floor(self, outcome: Positions) -> None:
        """Note that nothing feasible costs less. As a bound, that could be hard to prove again."""
        self._session.floors[self.variable.name, self._sign] = self.cost(outcome)

    def better_than(self, outcome: Positions) -> int:
        """Return the literal that the value is better than an outcome's."""
        return self.within(self.cost(outcome) - 1) if self.by else -self._circuit.true

    def same_as(self, outcome: Positions) -> int:
        """Return the literal that the value has the number of an outcome's."""
        cost = self.cost(outcome)
        return self._circuit.all_of((self.within(cost), -self.within(cost - 1)))

    def costs(self) -> Sequence[int] | None:
        """Return the costs that can occur, ascending, if each bound on them propagates fully."""
        variable = self.variable
        if not isinstance(variable, Quantity):
            return [
                self._sign * level for level in self._circuit.ladder(variable).levels[:: self._sign]
            ]
        weight, item = variable.flat.terms[0] if len(variable.flat.terms) == 1 else (0, None)
        if item is None or isinstance(item, Formula):
            return None
        if isinstance(item, Extreme):
            return (
                range(len(variable.values))
                if self._sign > 0
                else range(1 - len(variable.values), 1)
            )
        levels, _, scale = self._circuit.ladder(item)
        factor = int(weight * 10**variable.values.places // scale)
        offset = int(variable.at(variable.flat.constant))
        return sorted(self._sign * (factor * level + offset) for level in levels)

    def objective(self) -> tuple[int, Weighted, Fraction]:
        """Return (constant, addends, factor), which make the cost of a quantity."""
        variable = self.variable
        assert isinstance(variable, Quantity)
        constant, addends, scale = self._circuit.linear(Sum(((self._sign, variable),)))
        more, addends = self._circuit.positive(addends)
        divisor, unit = (
            gcd(*(weight for _, weight in addends)) or 1,
            Fraction(10**variable.values.places, scale),
        )
        least = int((constant + more) * unit) - self._sign * variable.values.amounts.start
        return least, [(literal, weight // divisor) for literal, weight in addends], divisor * unit

    def spelled(self, cost: int) -> str:
        """Write the value of a cost of a quantity."""
        values = self.variable.values
        return spell(values[min(max(self._sign * cost, 0), len(values) - 1)])


class Optimiser:
    """Finds the best value of scales, one after another, and holds each."""

    def __init__(self, session: Session, note: Callable[[Positions], None]) -> None:
        """`note` is told of each feasible outcome that is seen."""
        self._session, self._solver, self._note = session, session.solver, note
        self.held: dict[int, Weighted] = {}
        """The sums that are settled, each under the literal that holds it at its optimum."""
        self.sums: dict[str, Weighted] = {}
        """The same sums, by the names of their variables."""
        self.strategy = STRATEGIES[0]
        """The one that found the last proof."""

    def any_outcome(
        self, assumptions: Sequence[int], conflicts: int | None = None
    ) -> Positions | None:
        """Return a feasible outcome under some assumptions, if there is one."""
        found = self._solver.first(assumptions, self._session.read, conflicts)
        if found is not None:
            self._note(found)
        return found

    def settle(
        self, scale: Scale, assumptions: list[int], witness: Positions, *, last: bool = False
    ) -> tuple[Positions, int]:
        """Return an outcome with the best value, and a literal that holds that. `witness` fits.

        The `last` sum is not held, since each bound on a sum slows all later solves down.
        """
        if not scale.by:  # any number will do, but it must be the same each time
            lowest = Scale(self._session, scale.variable, "lowest")
            return self.settle(lowest, assumptions, witness, last=last)
        if (costs := scale.costs()) is not None:
            with suppress(OutOfConflicts):
                witness = self._bisected(scale, costs, assumptions, witness)
                return witness, scale.within(scale.cost(witness))
        if isinstance(scale.variable, Quantity):
            least, addends, factor = scale.objective()
        else:
            least, factor = 0, Fraction(1)
            addends = [(-scale.within(cost), 1) for cost in costs or ()]

        def describe(best: Positions, lower: int) -> str:
            if not isinstance(scale.variable, Quantity):
                return f"settling {scale.variable}"
            bound = scale.spelled(least + int(lower * factor))
            return f"{scale.variable}: {scale.spelled(scale.cost(best))} so far, {bound} at best"

        witness = self.minimised(addends, assumptions, witness, scale.better_than, describe)
        if not assumptions:
            scale.note_floor(witness)
        literal = self._session.circuit.true if last else scale.within(scale.cost(witness))
        self.held[literal] = self.sums[scale.variable.name] = addends
        return witness, literal

    def minimised(
        self,
        addends: Weighted,
        assumptions: list[int],
        best: Positions,
        better_than: Callable[[Positions], int],
        describe: Callable[[Positions, int], str],
    ) -> Positions:
        """Take turns between the strategies, with ever larger budgets, until one has a proof."""
        solver, budget, lower = self._solver, FIRST_BUDGET, 0
        # A tight bound on a sum makes any solve hard. The search by cores finds it again instead.
        loose = [literal for literal in assumptions if literal not in self.held]

        def status() -> str:
            mine = solver.lower[len(self.held) :] if len(solver.lower) > len(self.held) else [0]
            return describe(best, max(lower, mine[0]))

        self._session.clock.status, solver.lower = status, []
        while addends:
            for strategy in STRATEGIES:
                by_cores = strategy.startswith("usc")
                sums = [*self.held.values(), addends] if by_cores else [addends]
                assumed = loose if by_cores else [*assumptions, better_than(best)]
                found, each = None, not by_cores or self._session.clock.seconds is not None
                answers = solver.minimising(sums, assumed, strategy, budget, each=each)
                try:
                    with closing(answers):
                        for found in map(self._session.read, answers):
                            self._note(found)
                            best = best if by_cores else found
                except OutOfConflicts:
                    lower = max([lower, *solver.lower[len(self.held) :]]) if by_cores else lower
                else:
                    self.strategy = strategy
                    return best if found is None else found
            budget *= 3
        return best

    def _bisected(
        self, scale: Scale, costs: Sequence[int], assumptions: list[int], best: Positions
    ) -> Positions:
        """Try the best cost, and then halve the gap. Where that is hard, improve step by step."""
        low, high = 0, bisect_left(costs, scale.cost(best))
        middle, budget = 0, FIRST_BUDGET
        while low < high:
            if isinstance(scale.variable, Quantity):
                ends = scale.spelled(scale.cost(best)), scale.spelled(costs[low])
                self._session.clock.status = (
                    f"{scale.variable}: {ends[0]} so far, {ends[1]} at best"
                )
            last = middle == high - 1 and not self.held
            try:
                found = self.any_outcome(
                    [*assumptions, scale.within(costs[middle])], None if last else budget
                )
            except OutOfConflicts:
                if self.held:
                    raise
                middle = (middle + high) // 2
                continue
            if found is None:
                low = middle + 1
            else:
                best, high = found, bisect_left(costs, scale.cost(found))
            middle = (low + high) // 2
        return best
