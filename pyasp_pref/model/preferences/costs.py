"""Costs: what a preference makes of an outcome, as a whole number of which less is better."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pyasp_pref.model.constraints.formulas import Among, Between, Formula, Sum, Variable
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.runs import runs
from pyasp_pref.model.values import Positions, mask_of, spell


class Cost:
    """A function of the outcome that a backend can bound, and so minimise."""

    variable: Variable
    steps: Sequence[int]
    """All the costs that can occur, and perhaps others, ascending."""
    linear: Sum | None = None
    """The cost as a sum, where it is one."""

    def of(self, outcome: Positions) -> int:
        """Return the cost of an outcome."""
        return self.by_value[outcome[self.variable.name]]

    @cached_property
    def by_value(self) -> Sequence[int]:
        """The cost of each position, where it depends on the variable alone."""
        raise NotImplementedError

    def at_most(self, cost: int) -> Formula:
        """Return the formula that an outcome costs no more."""
        accepted = (at for at, own in enumerate(self.by_value) if own <= cost)
        return Among(self.variable, mask_of(accepted))

    def exactly(self, cost: int) -> Formula:
        """Return the formula that an outcome costs just so much."""
        return self.at_most(cost) & ~self.at_most(cost - 1)

    def progress(self, best: int, lower: int) -> str:
        """Say how far a search has come that has seen one cost, and ruled out all below another."""
        return f"settling {self.variable}"


@dataclass(frozen=True, eq=False)
class Place(Cost):
    """The place of a value in one row, from 1."""

    variable: Variable
    row: Sequence[int]

    @cached_property
    def by_value(self) -> Sequence[int]:
        return [at + 1 for at in sorted(range(len(self.row)), key=self.row.__getitem__)]

    @cached_property
    def steps(self) -> Sequence[int]:  # type: ignore[override]
        """The places."""
        return range(1, len(self.row) + 1)

    def at_most(self, cost: int) -> Formula:
        return Among(self.variable, mask_of(self.row[: max(cost, 0)]))


@dataclass(frozen=True)
class Amount(Cost):
    """A listed variable's number in its last decimal place, times `sign`. Unknown ones are last."""

    variable: Variable
    sign: int

    @cached_property
    def unknown(self) -> int:
        """The cost of a cell without a number."""
        return self.sign * self.variable.numbers.levels[-(self.sign > 0)] + 1

    def of(self, outcome: Positions) -> int:
        amount = self.variable.numbers.amounts[outcome[self.variable.name]]
        return self.unknown if amount is None else self.sign * amount

    @cached_property
    def by_value(self) -> Sequence[int]:
        sign, unknown = self.sign, self.unknown
        return [unknown if a is None else sign * a for a in self.variable.numbers.amounts]

    @cached_property
    def steps(self) -> Sequence[int]:  # type: ignore[override]
        """The costs of the numbers, and then that of an unknown cell."""
        known = self.variable.numbers.levels[:: self.sign]
        return [*map(self.sign.__mul__, known), self.unknown]

    def at_most(self, cost: int) -> Formula:
        if cost >= self.unknown:
            return Among(self.variable, self.variable.everything)
        return Between(self.variable, *((None, cost) if self.sign > 0 else (-cost, None)))


@dataclass(frozen=True)
class Total(Cost):
    """A quantity in its last decimal place, times `sign`."""

    variable: Quantity
    sign: int

    @cached_property
    def by_value(self) -> range:
        amounts = self.variable.values.amounts
        return range(self.sign * amounts.start, self.sign * amounts.stop, self.sign)

    @cached_property
    def linear(self) -> Sum:  # type: ignore[override]
        """The quantity, scaled."""
        return Sum(((self.sign * 10**self.variable.values.places, self.variable),))

    @cached_property
    def steps(self) -> Sequence[int]:  # type: ignore[override]
        """The whole range, unless the quantity just scales the numbers of one variable."""
        flat, scale = self.variable.flat, self.sign * 10**self.variable.values.places
        weight, item = flat.terms[0] if len(flat.terms) == 1 else (0, None)
        if (numbers := getattr(item, "numbers", None)) is None:
            return self.by_value[:: self.sign]
        factor, offset = int(weight * scale // 10**numbers.places), int(flat.constant * scale)
        return sorted({factor * level + offset for level in numbers.levels})

    def at_most(self, cost: int) -> Formula:
        size, edge = (
            len(self.variable.values),
            self.sign * cost - self.variable.values.amounts.start,
        )
        span = range(min(edge + 1, size)) if self.sign > 0 else range(max(edge, 0), size)
        return Among(self.variable, runs([span]))

    def progress(self, best: int, lower: int) -> str:
        return f"{self.variable}: {self._spelled(best)} so far, {self._spelled(lower)} at best"

    def _spelled(self, cost: int) -> str:
        values = self.variable.values
        return spell(values[min(max(self.sign * cost - values.amounts.start, 0), len(values) - 1)])


def by_number(variable: Variable, by: str | None) -> Cost:
    """Return the cost of `by lowest`, or of `by highest`."""
    sign = -1 if by == "highest" else 1
    return Total(variable, sign) if isinstance(variable, Quantity) else Amount(variable, sign)
