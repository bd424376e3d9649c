"""How far a bound would have to move for a wish to be met."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from pyasp_pref.asp.request import Pool, Request
from pyasp_pref.documents import Documented
from pyasp_pref.errors import SizeLimitReached
from pyasp_pref.explanation.conflicts import bound_in
from pyasp_pref.model.constraints.kinds import Constraint
from pyasp_pref.model.constraints.quantities import Definition, Quantity
from pyasp_pref.model.numbers import Number, decimal, places_of
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.preferences.statements import prefer
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import quote
from pyasp_pref.pareto_sets.undominated import best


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
        return (
            f"the {self.by} such {self.quantity} is {self.value:,}; {bound} {verb} {self.bound:,}"
        )


def nearest(request: Request, constraint: Constraint) -> Nearest | None:
    """Optimise what `constraint` bounds, without it. None if it is no bound, or that is no help."""
    if (formula := bound_in(constraint)) is None:
        return None
    left, right, is_upper = formula.left, formula.right, "<" in formula.relation
    if not left.terms:
        left, right, is_upper = right, left, not is_upper
    unit = left.unit[0]
    if unit and unit.dimension == "date":
        return None
    name = "bounded"
    while name in request.problem._variables:
        name += "_"
    try:
        quantity = Quantity(name, left)
    except SizeLimitReached:
        return None
    by, whole = "lowest" if is_upper else "highest", request.problem
    rest = tuple(
        c for c in (*request.pool.problem.packed, *request.required) if c is not constraint
    )
    model = CPRNet([prefer(quantity, by=by)], [quantity])
    problem = Problem._trusted(
        {**whole._variables, quantity.name: quantity}, model, (*rest, Definition(quantity))
    )
    request.clock.keeps_unproven = False
    found = best(replace(request, pool=Pool(problem), problem=problem, required=()))
    request.clock.keeps_unproven = True
    if found is None:
        return None
    return Nearest(
        constraint, str(left), quantity.values[found[quantity.name]], _plain(right.constant), by
    )


def _plain(number: Number) -> int | Decimal:
    places = places_of(Fraction(number))
    return decimal(int(number * 10**places), places)
