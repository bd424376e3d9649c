"""The levels of an order. Each keeps some of the outcomes that are left."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from math import inf

from pyasp_pref.model.constraints.formulas import And, Compare, Formula, Not, Sum
from pyasp_pref.model.preferences.costs import Combined, Cost
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.preferences.shapes import Tolerance
from pyasp_pref.model.values import Positions


@dataclass(frozen=True)
class Near:
    """Keeps the outcomes whose cost is within a tolerance of the least."""

    cost: Cost
    within: Tolerance

    def limit(self, least: int) -> int:
        """Return the highest cost that is kept. No unknown cell is near a number."""
        number = self.cost.number(least)
        return least if number == inf else self.cost.up_to(self.within.above(number))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Group:
    """Keeps each vector of costs that no other dominates, or for one optimum the most even."""

    costs: Sequence[Cost]
    in_turn: Sequence[Hierarchy | Cost]
    """The members as levels, in their written order."""


class Fair(Combined):
    """Keeps the outcomes whose costs, sorted from the worst, come first.

    As a cost, it is the worst of them once the `skipped` worst are left aside.
    """

    skipped = 0

    @property
    def key(self) -> object:
        return self.variable.name, "after", self.skipped

    def sorted(self, outcome: Positions) -> list[int]:
        """Return the costs of an outcome in a common scale, from the worst."""
        return sorted((self.of_part(part, outcome) for part in self.parts), reverse=True)

    def skipping(self, skipped: int) -> Fair:
        """Return the cost of the worst that follows so many."""
        other = copy(self)
        other.skipped = skipped
        return other

    def of(self, outcome: Positions) -> int:
        return self.sorted(outcome)[self.skipped]

    def at_most(self, cost: int) -> Formula:
        if not self.skipped:
            return And(tuple(self.part_within(part, cost) for part in self.parts))
        return Reaching(self, cost + 1).at_most(self.skipped)

    def progress(self, best: int, lower: int) -> str:
        return f"{self.skipped:,} of {len(self.parts):,} members treated as fairly as can be"

    def steps_from(self, outcome: Positions) -> list[tuple[Formula, Formula]]:
        """Return pairs (better, no worse) of formulas, which compare with an outcome in turn."""
        steps, above = list[tuple[Formula, Formula]](), 0
        for cost, number in Counter(self.sorted(outcome)).items():
            no_worse, reaching = self.skipping(above).at_most(cost), Reaching(self, cost)
            above += number
            fewer, as_few = reaching.at_most(above - 1), reaching.at_most(above)
            steps.append((And((no_worse, fewer)), And((no_worse, as_few))))
        return steps


class Reaching(Cost):
    """The number of the members of `fair` that cost so much or more."""

    def __init__(self, fair: Fair, cost: int) -> None:
        self._fair, self._cost, self.variable = fair, cost, fair.variable
        self.steps = range(len(fair.parts) + 1)
        self.linear = Sum(tuple((1, Not((fair.part_within(p, cost - 1),))) for p in fair.parts))

    @property
    def key(self) -> object:
        return self.variable.name, "reaching", self._cost

    def of(self, outcome: Positions) -> int:
        return sum(cost >= self._cost for cost in self._fair.sorted(outcome))

    def at_most(self, cost: int) -> Formula:
        assert self.linear is not None
        return Compare(self.linear, "<=", Sum((), cost))

    def progress(self, best: int, lower: int) -> str:
        return f"members at the worst cost that is left, or worse: {best} so far, {lower} at best"


Level = Hierarchy | Cost | Near | Group
"""Tables in turn, the least of a cost (which may be `Fair`), a tolerance, or a group."""


def members_of(level: Level) -> Sequence[Cost]:
    """Return the cost of each variable of a level, unless that is a hierarchy."""
    if isinstance(level, Group | Fair):
        return level.costs if isinstance(level, Group) else level.parts
    return (
        [] if isinstance(level, Hierarchy) else [level.cost if isinstance(level, Near) else level]
    )
