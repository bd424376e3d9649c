"""The way down an order: what is held so far, and one feasible way to go on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from copy import copy

from pyasp_pref.backends.protocol import Condition, Note, Optimum, Session
from pyasp_pref.model.constraints.formulas import Formula, variables_in
from pyasp_pref.model.preferences.costs import Cost
from pyasp_pref.model.values import Positions

NOTHING: Set[str] = frozenset()


class Descent:
    """The outcomes that the levels so far have kept."""

    def __init__(self, session: Session, note: Note = lambda _: None) -> None:
        self.session, self._note = session, note
        self.assumptions: list[Condition] = []
        self.optima: list[Optimum] = []
        self.settled: Positions = {}
        """The variables whose values are final, as far as the order can see."""
        self.witness: Positions = {}
        """One of the outcomes, once one is known."""
        self.is_first = False
        """Whether the witness is known to be the first of them in declared order."""

    def branch(self, *more: Condition) -> Descent:
        """Return a copy that goes its own way. With more assumptions, it has no witness yet."""
        other = copy(self)
        other.assumptions, other.optima = [*self.assumptions, *more], self.optima.copy()
        other.settled, other.witness = self.settled.copy(), {} if more else self.witness
        return other

    def held(self) -> list[Condition]:
        """Return all that is held, as conditions."""
        return [*self.assumptions, *(self.session.at_most(*each) for each in self.optima)]

    def find(self, more: Sequence[Condition] = (), conflicts: int | None = None) -> bool:
        """Make the witness meet more assumptions, if any outcome does."""
        found = self.session.solve([*self.held(), *more], conflicts)
        if found is not None:
            self.witness = found
            self._note(found)
        return found is not None

    def is_feasible(self) -> bool:
        """Tell whether any outcome is left, and if so see to a witness."""
        return bool(self.witness) or self.find()

    def least(self, cost: Cost) -> int:
        """Return the least cost that is left, and give the witness that. There must be one."""
        if not cost.sides:
            held = self.assumptions, self.optima
            self.witness = self.session.minimise(cost, *held, self.witness, self._note)
        elif cost.of(self.witness) > (inside := cost.steps[0]) and not self.find(
            [self.session.stated(cost.at_most(inside))]
        ):
            self._least_by_sides(cost)
        return cost.of(self.witness)

    def _least_by_sides(self, cost: Cost) -> None:
        for where, plain in cost.sides:
            no_worse = self.session.stated(cost.at_most(cost.of(self.witness)))
            side = self.branch(self.session.stated(where))
            if side.find([no_worse]):
                side.least(plain)
                self.witness = side.witness

    def hold(self, cost: Cost) -> int:
        """Keep the outcomes of least cost, and return that."""
        least = self.least(cost)
        if len(cost.sides) == 1 and least > cost.steps[0]:  # a total that cannot reach its cap
            cost = cost.sides[0][1]
        self.optima.append(Optimum(cost, cost.of(self.witness)))
        return least

    def settle(self, cost: Cost) -> None:
        """Hold the cost of one variable."""
        self.hold(cost)
        self.settled[cost.variable.name] = self.witness[cost.variable.name]

    def first(self, decided: Set[str] | None = None) -> Positions:
        """Return the first outcome that is left. All agree on `decided`, by default the order's."""
        if self.is_first:
            return self.witness
        decided = self.session.problem.preferences.decided if decided is None else decided
        return self.session.first(self.assumptions, self.optima, self.witness, decided)


def first_like(session: Session, outcome: Positions, optima: Sequence[Optimum] = ()) -> Positions:
    """Return the first of the outcomes that the order cannot tell from one."""
    order, held = session.problem.preferences, {each.cost.variable.name for each in optima}
    same = (test for test in order.same_as(outcome) if held.isdisjoint(_names(test)))
    return session.first(list(map(session.condition, same)), optima, outcome, order.decided)


def _names(formula: Formula) -> Iterator[str]:
    return (variable.name for variable in variables_in(formula))
