"""The rules behind a conflict, each by its label and with the numbers that break it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from pyasp_pref.engine.request import Request
from pyasp_pref.errors import PrefError, listing
from pyasp_pref.explanation.bounds import at_extreme
from pyasp_pref.model.constraints.evaluation import Evaluation
from pyasp_pref.model.constraints.formulas import Among, Compare, Iff, with_parts
from pyasp_pref.model.constraints.kinds import Constraint, Relation, Requirement
from pyasp_pref.model.constraints.quantities import Quantity, let
from pyasp_pref.web.page.lists import ProductList
from pyasp_pref.web.page.shop import Shop
from pyasp_pref.web.page.state import Choice, Product
from pyasp_pref.web.page.wording import amount, as_rule, named

_MOST_COLUMNS = 6


def told(
    shop: Shop, request: Request, rules: Sequence[Constraint], own: Sequence[Choice]
) -> list[str]:
    """Return a sentence for each rule that rules out a request, which has some `own` choices."""
    cells = dict(pair for choice in own for pair in _cells(shop, choice))
    named_ones = (choice.name for choice in own if not isinstance(choice, Product))
    limited = [*with_parts(map(shop.problem.variable, named_ones))]
    lines = [*_blanks(shop, cells), *_facts(cells, [variable.name for variable in limited])]
    lists = [products for products in shop.lists if any(products.relation is x for x in rules)]
    lines += (_rule(request, x, cells) for x in rules if not getattr(x, "is_catalogue", False))
    if lists and not lines and any(isinstance(variable, Quantity) for variable in limited):
        return [f"the numbers in {listing(x.title for x in lists)} cannot add up to that"]
    return lines or [_no_row(products) for products in lists]


def _no_row(products: ProductList) -> str:
    return f"none of the {len(set(products.rows)):,} in {products.title} has all of that"


def _cells(shop: Shop, choice: Choice) -> Iterator[tuple[str, str]]:
    if isinstance(choice, Product):
        products = shop.product_list(choice.list)
        for row in products.matching(choice.cells)[:1]:
            yield from zip(products.names, products.cells(row), strict=True)


def _facts(cells: dict[str, str], names: Sequence[str]) -> list[str]:
    own = [name for name in dict.fromkeys(names) if name in cells]
    return [f"{name.strip()} is {cells[name].strip() or 'blank'} here" for name in own]


def _blanks(shop: Shop, cells: dict[str, str]) -> Iterator[str]:
    """Yield the cells of chosen rows that a quantity needs, and that have no number."""
    quantities = (v for v in shop.problem.derived_variables if isinstance(v, Quantity))
    for column in (v for v in with_parts(quantities) if v.name in cells):
        numbers = column.cell_numbers
        if numbers and numbers.amounts[column.position(cells[column.name])] is None:
            yield f"{column.name} has no number here"


def _rule(request: Request, rule: Constraint, cells: dict[str, str]) -> str:
    names = [variable.name for variable in rule.scope()]
    if not isinstance(rule, Relation | Requirement):
        return f"the rules of {rule.label or 'a program of the model'}"
    facts = listing(_facts(cells, names), _MOST_COLUMNS) if cells.keys() & names else ""
    if isinstance(rule, Relation):
        words = f"only some combinations of {listing(names, _MOST_COLUMNS)} go together"
    elif rule.edge:
        is_fixed = isinstance(rule.formula, Iff)
        words = f"{rule.edge[0]} is a {'fixed ' * is_fixed}part of {rule.edge[1]}"
    else:
        bound = rule.formula.comparison if isinstance(rule.formula, Among) else rule.formula
        words = as_rule(rule.formula)
        if isinstance(bound, Compare) and bound.relation not in ("=", "!="):
            if numbers := _numbers(request, rule, bound):
                return f"{rule.label or words}: {numbers}"
        elif rule.label and not facts:
            return rule.label
        words = f"the rule is that {words}" if facts else words
    return f"{rule.label}: " * bool(rule.label) + words + f", but {facts}" * bool(facts)


def _numbers(request: Request, rule: Constraint, bound: Compare) -> str | None:
    """Tell the two sides of a comparison where they come closest to meeting it."""
    need, have = (bound.left, bound.right)[:: 1 if "<" in bound.relation else -1]
    with suppress(PrefError):  # it may be no sum of 32 bits, or take too long
        if (found := at_extreme(request, let("#lack", need - have), "lowest", rule)) is not None:
            low, high = (Evaluation(found).number(side) for side in (need, have))
            if low is None or high is None or low < high:
                return None
            ends = (
                amount(low, need if need.terms else have),
                amount(high, have if have.terms else need),
            )
            if not (need.terms and have.terms):
                side, own, limit = (need, *ends) if need.terms else (have, *ends[::-1])
                return f"{named(side)} would be {own}, and the limit is {limit}"
            return f"needs {ends[0]} ({named(need)}), but {named(have)} is {ends[1]}"
    return None
