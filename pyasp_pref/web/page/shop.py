"""One model as the page offers it, and a visitor's choices as a request on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from pyasp_pref.engine.request import Pool, Request
from pyasp_pref.errors import PrefError, listing
from pyasp_pref.explanation.conflicts import bound_in
from pyasp_pref.model.constraints.formulas import Among, Formula, Variable, all_of, compared
from pyasp_pref.model.constraints.kinds import Requirement
from pyasp_pref.model.constraints.quantities import Definition, Quantity, let, sum_of
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock
from pyasp_pref.solver import ClockedSolver, Solver
from pyasp_pref.web.page import edits
from pyasp_pref.web.page.lists import ProductList, text_of
from pyasp_pref.web.page.state import Choice, Chosen, Edits, Limit, Product, State, Value
from pyasp_pref.web.page.typed import typed_number

_MOST_TOTALS = 4


class Offering(NamedTuple):
    """How a model is put before visitors."""

    name: str | None = None
    """The file that a download includes, if any."""
    include: str = ""
    """What stands after `include` there."""
    lets: tuple[str, ...] = ()
    """The lines that make the model of that file."""
    texts: frozenset[str] = frozenset()
    """The columns that are not offered as numbers."""
    flexible: tuple[str, ...] = ()
    """The labels of the bounds that become the visitor's own limits."""


class Shop:
    """What all visitors share. No request changes it."""

    def __init__(self, solver: Solver, offering: Offering) -> None:
        self.offering, own = offering, solver.problem
        self.pool = ClockedSolver(solver, Clock()).request().pool
        rules = [rule for label in offering.flexible for rule in _labelled(own, label)]
        self.limits = list(map(_as_limit, rules))
        """What each visitor starts with, in the place of the flexible bounds."""
        if rules:
            rest = tuple(rule for rule in own.packed if all(rule is not each for each in rules))
            self.pool = Pool(own := Problem.trusted(own.index, own.preferences, rest))
        self.problem = own.with_preferences(own.preferences, _totals(own))
        """The model, with a total of each attribute if it has no quantities of its own."""
        self.lets = [c for c in self.problem.packed[len(own.packed) :] if isinstance(c, Definition)]
        self.lists = [ProductList(catalogue, own) for catalogue in own.catalogues]
        self._edited = lru_cache(4)(self._with_edits)
        request = self.request(State(), Clock())
        with self.pool.turn(request.clock):
            for purpose in ("search", "possible", "conflicts"):
                with request.session(purpose) as session:
                    session.prepare()

    def edited(self, own: Edits) -> Problem:
        """Return the model under a visitor's preferences."""
        return self.problem if own == Edits() else self._edited(own.model_dump_json())

    def _with_edits(self, text: str) -> Problem:
        return self.problem.with_preferences(
            edits.applied(Edits.model_validate_json(text), self.problem)
        )

    def request(self, state: Chosen, clock: Clock, more: Sequence[Requirement] = ()) -> Request:
        """Return the request for a visitor's state."""
        chosen = [Requirement(self.formula(choice)) for choice in state.choices]
        problem = self.edited(state.edits) if isinstance(state, State) else self.problem
        return Request(self.pool, problem, {}, (*self.lets, *chosen, *more), clock)

    def formula(self, choice: Choice) -> Formula:
        """Return what a choice requires."""
        if isinstance(choice, Product):
            if not choice.cells.keys() <= {*self.product_list(choice.list).names}:
                raise PrefError(f"list {choice.list} has no such product", "choose it again")
            return all_of([self._equal(*cell) for cell in choice.cells.items()])
        if isinstance(choice, Value):
            return self._equal(choice.name, choice.value)
        variable = self.problem.variable(choice.name)
        if choice.sign == "contains":
            return variable.contains(choice.value)
        return compared(variable, choice.sign, typed_number(choice.value))

    def product_list(self, number: int) -> ProductList:
        """Return a list by its number."""
        if number >= len(self.lists):
            raise PrefError(f"there is no list {number}", "start afresh")
        return self.lists[number]

    def written(self, positions: Positions) -> list[str]:
        """Return an outcome as the page takes it."""
        return [text_of(v.values[positions[v.name]]) for v in self.problem.variables]

    def keys(self, outcome: Positions) -> list[dict[str, str]]:
        """Return the key of an outcome's row in each list."""
        return [products.key(products.row_in(outcome)) for products in self.lists]

    def _equal(self, name: str, value: str) -> Formula:
        variable = self.problem.variable(name)
        return Among(variable, variable.mask(value))


def _labelled(problem: Problem, label: str) -> list[object]:
    labels = [getattr(rule, "label", None) for rule in problem.packed]
    if label not in labels:
        bounds = (own for own, x in zip(labels, problem.packed, strict=True) if own and bound_in(x))
        fix = f"use the label of a bound: {listing(bounds) or 'it has none'}"
        raise PrefError(f"the model has no rule labelled {label!r}", fix)
    return [rule for rule, own in zip(problem.packed, labels, strict=True) if own == label]


def _as_limit(rule: Any) -> Limit:
    bound = bound_in(rule)
    weight, item = bound.left.terms[0] if bound and len(bound.left.terms) == 1 else (0, None)
    is_plain = bound and weight == 1 and not bound.left.constant and bound.relation in ("<=", ">=")
    if not (bound and is_plain and isinstance(item, Variable)):
        fix = "write it as 'total <= 1500' or 'total >= 10', with a let for any sum"
        raise PrefError(f"the rule {rule.label!r} is not a plain bound", fix, rule.source)
    return Limit(name=item.name, sign=bound.relation, value=str(bound.right).strip('"'))  # type: ignore[arg-type]


def _totals(problem: Problem) -> Iterator[Variable]:
    if any(isinstance(variable, Quantity) for variable in problem.derived_variables):
        return
    carriers = [variable for variable in problem.variables if variable.attributes]
    counts = Counter(name for variable in carriers for name in variable.attributes)
    for name, number in counts.most_common(_MOST_TOTALS):
        if number > 1 and f"total {name}" not in problem.index:
            with suppress(PrefError):  # it may not fit 32 bits
                yield let(f"total {name}", sum_of(name, carriers))
