"""Why a wish is ruled out, in the visitor's own choices, and which of those to take back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from pyasp_pref.asp.request import Request
from pyasp_pref.errors import TimeLimitReached
from pyasp_pref.explanation.bounds import nearest
from pyasp_pref.explanation.conflicts import conflicts_of, minimal
from pyasp_pref.model.constraints.formulas import Among, Formula, Or
from pyasp_pref.model.constraints.kinds import Constraint, Program, Relation, Requirement
from pyasp_pref.model.constraints.quantities import Definition, Quantity, with_parts
from pyasp_pref.resources import Clock
from pyasp_pref.web.bodies import Body, Record
from pyasp_pref.web.page.lists import text_of
from pyasp_pref.web.page.marks import slot
from pyasp_pref.web.page.shop import CHOICE, CHOICES, Shop

SHAPE = Record(CHOICES | {"wish": CHOICE})
_MOST_CONFLICTS = 3
_MOST_BOUNDS = 3
_PATIENCE = 3.0


def why(shop: Shop, body: Body, clock: Clock) -> object:
    """Answer with the conflicts, and with `undo`: a minimal set of choices that must go.

    Choices go by their numbers, and the later are kept first. `undo` is None if no set will do.
    """
    wish, choices = body.get("wish"), body.get("choices", [])
    wished = [Requirement(shop.formula(wish))] if wish else []
    rivals = {at for at, choice in enumerate(choices) if wish and slot(choice) == slot(wish)}
    own = {at: Requirement(shop.formula(c)) for at, c in enumerate(choices) if at not in rivals}
    request = shop.request({}, clock, wished)
    with shop.pool.turn(clock):
        undo, culprits = _blame(request, own)
        blamed = [{at: own[at] for at in each} for each in culprits]
        requests = [replace(request, required=(*request.required, *b.values())) for b in blamed]
        broken = list(map(_rules, requests))
        clock.shorten(_PATIENCE)
        conflicts = [
            {
                "choices": list(mine),
                "rules": [
                    *_blanks(shop, [wish or {}, *(choices[at] for at in mine)]),
                    *map(_rule, rules),
                ],
                "nearest": _nearest(narrowed, [*mine.items(), *((None, rule) for rule in rules)]),
            }
            for mine, narrowed, rules in zip(blamed, requests, broken, strict=True)
        ]
    return {"undo": undo, "conflicts": conflicts}


def _blame(
    request: Request, own: dict[int, Requirement]
) -> tuple[list[int] | None, list[list[int]]]:
    """Return the choices to take back, and for the first few a minimal set that they fail in."""
    with request.session("possible") as session:
        solver = session.solver
        numbers = {
            session.switch_for(session.circuit.literal(c.formula)): at for at, c in own.items()
        }
        if solver.first([], bool) is None:
            return None, [[]]
        kept: list[int] = []
        undo: list[int] = []
        culprits: list[list[int]] = []
        for switch in reversed(numbers):
            if solver.first([*kept, switch], bool) is not None:
                kept.append(switch)
                continue
            undo.append(numbers[switch])
            if len(culprits) < _MOST_CONFLICTS:
                culprits.append(
                    sorted(numbers[s] for s in [switch, *minimal(solver, [switch], kept)])
                )
    return sorted(undo), culprits


def _rules(request: Request) -> list[Constraint]:
    """Return a minimal set of the model's constraints under which a request is infeasible."""
    with conflicts_of(request) as conflicts:
        conflict = conflicts.find({})
        assert conflict is not None
        constraints = conflicts.constraints(conflict.numbers)
    visitors = {id(constraint) for constraint in request.required}
    return [c for c in constraints if id(c) not in visitors and not isinstance(c, Definition)]


def _blanks(shop: Shop, choices: Sequence[Body]) -> Iterator[Body]:
    """Yield the cells of chosen rows that a quantity needs, and that have no number."""
    quantities = (v for v in shop.problem.derived_variables if isinstance(v, Quantity))
    needed = {variable.name for variable in with_parts(quantities)}
    for choice in (choice for choice in choices if "list" in choice):
        products = shop.product_list(choice["list"])
        for row in products.matching(choice["cells"])[:1]:
            for column, at in zip(products.variables, row, strict=True):
                numbers = column.cell_numbers if column.name in needed else None
                if numbers and numbers.amounts[at] is None:
                    yield {"text": f"{column.name} has no number here"}


def _nearest(request: Request, suspects: Sequence[tuple[int | None, Constraint]]) -> list[Body]:
    """Tell how far the bounds among the suspects would have to move, if that is quickly found."""
    found: list[Body] = []
    with suppress(TimeLimitReached):
        for number, constraint in suspects:
            if len(found) < _MOST_BOUNDS and (near := nearest(request, constraint)):
                numbers = {"value": text_of(near.value), "bound": text_of(near.bound)}
                found.append({"choice": number, "quantity": near.quantity, "by": near.by} | numbers)
    return found


def _rule(rule: Constraint) -> Body:
    if isinstance(rule, Relation):
        columns = [] if rule.is_catalogue else [variable.name for variable in rule.variables]
        return {"label": rule.label, "columns": columns, "catalogue": rule.is_catalogue}
    if isinstance(rule, Program):
        return {"label": rule.label, "text": "a program of the model"}
    assert isinstance(rule, Requirement)
    text = Requirement(rule.formula).excerpt(200).removeprefix("require ")
    return {"label": rule.label, "text": text, "edge": rule.edge, "clause": _clause(rule.formula)}


def _clause(formula: Formula) -> Body | None:
    """Read a disjunction of features as: all that are `given` call for one that is `needed`."""
    sides: dict[str, list[str]] = {"given": [], "needed": []}
    for part in formula.parts if isinstance(formula, Or) else [formula]:
        if not (isinstance(part, Among) and part.variable._is_boolean() and part.mask in (1, 2)):
            return None
        is_true = part.mask == part.variable.mask("true")
        sides["needed" if is_true else "given"].append(part.variable.name)
    return sides if any(sides.values()) else None
