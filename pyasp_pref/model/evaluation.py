"""Formulas and sums on one outcome, as they were written. No search uses this to decide."""

from __future__ import annotations

from fractions import Fraction

from pyasp_pref.model.constraints.formulas import (
    RELATIONS,
    AllDifferent,
    Among,
    And,
    Attribute,
    Between,
    Compare,
    Extreme,
    Formula,
    Iff,
    Implies,
    Not,
    Or,
    Sum,
    Term,
)
from pyasp_pref.model.constraints.quantities import Derived, Indicator
from pyasp_pref.model.numbers import Number
from pyasp_pref.model.values import Positions


class Evaluation:
    """A quantity that `positions` lacks is unknown."""

    def __init__(self, positions: Positions) -> None:
        self._positions = positions
        self._known: dict[int, bool] = {}  # by `id`, as formulas may share parts

    def position(self, variable: Derived) -> int | None:
        """Return what the definition of a variable gives, or None if it needs an unknown cell."""
        if isinstance(variable, Indicator):
            return int(self.holds(variable.definition))
        number = self.number(variable.definition)
        return None if number is None else int(variable.at(number))

    def holds(self, formula: Formula) -> bool:
        """Tell whether a formula is true."""
        if id(formula) not in self._known:
            self._known[id(formula)] = self._truth(formula)
        return self._known[id(formula)]

    def number(self, addends: Sum) -> Number | None:
        """Return the value of a sum, or None if it needs an unknown cell."""
        whole = addends.constant
        for weight, item in addends.terms:
            if (number := self._term(item)) is None:
                return None
            whole += weight * number
        return whole

    def _truth(self, formula: Formula) -> bool:
        positions = self._positions
        match formula:
            case Among(variable, mask):
                return variable.name in positions and bool(mask >> positions[variable.name] & 1)
            case Between(variable):
                return formula.accepts(variable.numbers.amounts[positions[variable.name]])
            case AllDifferent(variables):
                return len({v.values[positions[v.name]] for v in variables}) == len(variables)
            case Not((part,)):
                return not self.holds(part)
            case And(parts):
                return all(map(self.holds, parts))
            case Or(parts):
                return any(map(self.holds, parts))
            case Implies((premise, conclusion)):
                return not self.holds(premise) or self.holds(conclusion)
            case Iff((one, other)):
                return self.holds(one) == self.holds(other)
        assert isinstance(formula, Compare)
        left, right = self.number(formula.left), self.number(formula.right)
        return left is not None and right is not None and RELATIONS[formula.relation](left, right)

    def _term(self, item: Term) -> Number | None:
        if isinstance(item, Formula):
            return int(self.holds(item))
        if isinstance(item, Extreme):
            known = [number for number in map(self.number, item.parts) if number is not None]
            return (max if item.sign > 0 else min)(known) if len(known) == len(item.parts) else None
        position = self._positions.get(
            (item.variable if isinstance(item, Attribute) else item).name
        )
        numbers = item.numbers
        amount = None if position is None else numbers.amounts[position]
        return (
            amount if amount is None or not numbers.places else Fraction(amount, 10**numbers.places)
        )
