"""How far a bound would have to move for a wish to be met."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from pyasp_pref.asp.request import Pool, Request
from pyasp_pref.documents import Documented
from pyasp_pref.errors import SizeLimitReached
from pyasp_pref.explanation.conflicts import bound_in
from pyasp_pref.model.bounds import Bounds
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.kinds import Constraint, Requirement
from pyasp_pref.model.constraints.quantities import Definition, Quantity
from pyasp_pref.model.numbers import Number, decimal, places_of
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.preferences.statements import prefer
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import quote
from pyasp_pref.pareto_sets.undominated import best

EXACT_UP_TO = 10_000
"""The most values of a sum for which one bound is moved up to another that contradicts it.

The other bound says nearly all already, and the last cents are a hard subset sum.
"""


@dataclass(frozen=True)
class Nearest(Documented):
    """How near a sum gets to its bound, under the wish and all other constraints."""

    constraint: Constraint
    quantity: str
    value: int | Decimal
    bound: int | Decimal
    by: str
    """"lowest" for an upper bound, and "highest" for a lower one."""

    def __str__(self) -> str:
        label = self.constraint.label
        bound = "the bound" if label is None else quote(label)
        verb = "allows" if self.by == "lowest" else "asks for"
        if (formula := bound_in(self.constraint)) is not None and "=" not in formula.relation:
            verb += " less than" if self.by == "lowest" else " more than"
        return (
            f"the {self.by} such {self.quantity} is {self.value:,}; {bound} {verb} {self.bound:,}"
        )


def nearest(
    request: Request, constraint: Constraint, conflict: Sequence[Constraint]
) -> Nearest | None:
    """Optimise what one constraint of a conflict bounds, without that constraint.

    None if it is no bound, or if moving it is no help.
    """
    if (formula := bound_in(constraint)) is None:
        return None
    left, right, is_upper = formula.left, formula.right, "<" in formula.relation
    if not left.terms:
        left, right, is_upper = right, left, not is_upper
    unit = left.unit[0]
    if unit and unit.is_temporal:
        return None
    name = "bounded"
    while name in request.problem._variables:
        name += "_"
    try:
        quantity = Quantity(name, left)
    except SizeLimitReached:
        return None
    if len(quantity.values) > EXACT_UP_TO and _is_arithmetic(request, conflict):
        return None
    by = "lowest" if is_upper else "highest"
    found = extreme(request, quantity, by, without=constraint)
    if found is None:
        return None
    return Nearest(constraint, str(left), quantity.values[found], _plain(right.constant), by)


def _is_arithmetic(request: Request, conflict: Sequence[Constraint]) -> bool:
    bounds = Bounds[int]()
    for rule in (*conflict, *map(Requirement, request.tests(request.given))):
        if isinstance(rule, Requirement):
            bounds.add(rule.formula)
    return bounds.conflict(()) is not None


def extreme(request: Request, variable: Variable, by: str, without: Constraint) -> int | None:
    """Return the position of the best number that a request allows once a constraint is gone."""
    model, whole = CPRNet([prefer(variable, by=by)], [variable]), request.problem
    rest = [c for c in (*request.pool.problem.packed, *request.required) if c is not without]
    if variable.name not in whole._variables:
        assert isinstance(variable, Quantity)
        rest.append(Definition(variable))
    problem = Problem._trusted({**whole._variables, variable.name: variable}, model, tuple(rest))
    request.clock.keeps_unproven = False
    try:
        found = best(Request(Pool(problem), problem, request.given, (), request.clock, False))
    finally:
        request.clock.keeps_unproven = True
    return None if found is None else found[variable.name]


def _plain(number: Number) -> int | Decimal:
    places = places_of(Fraction(number))
    return decimal(int(number * 10**places), places)
