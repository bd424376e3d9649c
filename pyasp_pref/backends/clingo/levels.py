"""A soft order as the facts that `encodings/soft/` reads: levels, and their costs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from math import ceil
from typing import Literal

from pyasp_pref.backends.clingo.control import term
from pyasp_pref.backends.clingo.formulas import Translator
from pyasp_pref.backends.clingo.weights import Whole, in_units, rows_of, unit_of, weighed
from pyasp_pref.errors import PrefError, SizeLimitReached
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.levels import Fair
from pyasp_pref.model.preferences.people import People
from pyasp_pref.model.preferences.priorities import Priorities
from pyasp_pref.model.preferences.steps import Step
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import INT_MAX

Kind = Literal["least", "counts", "fair", "within", "group"]
"""How a step is encoded. "counts" is `fair` over few costs, and is written as "least"."""

_WIDEST = 2**29 - 1  # `soft/runs.lp` adds up three such numbers
_COUNTED_UP_TO = 100  # the different costs of `fair`, each of which takes a priority


def orders_of(order: Preferences) -> Sequence[Priorities]:
    """Return each person's order, or else the one soft order."""
    if isinstance(order, People):
        return list(order.orders.values())
    if not isinstance(order, Priorities):
        raise PrefError(f"this {order.kind} has no facts", "keep it in Python")
    return [order]


def kind_of(step: Step) -> Kind:
    """Tell how a step of a model without people is encoded."""
    if len(step.tables) == 1:
        is_near = any(s.shape and s.shape.within for s in step.tables[0].statements)
        return "within" if is_near else "least"
    costs = [table.cost() for table in step.tables]
    if step.kind == "fair":
        return "counts" if len(Fair(costs).steps) <= _COUNTED_UP_TO else "fair"
    # With shortfalls of 0 and 1 only, the first vector in written order is the most even.
    return "least" if all(len(c.steps) <= 2 and c.unknown is None for c in costs) else "group"


def needs_runs(order: Preferences) -> str | None:
    """Name what takes `optimize.lp` several runs in a soft order, if anything does."""
    if order.people:
        return "several people"
    for step in orders_of(order)[0].steps:
        if (kind := kind_of(step)) in ("within", "group"):
            return f"the {'tolerance of' if kind == 'within' else 'group'} {step.tier}"
    return None


def passed(circuit: Translator, steps: Sequence[Step]) -> list[int]:
    """Return for each step the literal that it is on an outcome's path."""
    entries: list[list[int]] = [[circuit.true], *([] for _ in steps[1:])]
    literals = []
    for step, own in zip(steps, entries, strict=False):
        literals.append(here := circuit.any_of(own))
        for tests, to in step.ways:
            entries[to].append(circuit.all_of([here, *map(circuit.literal, tests)]))
    return literals


def counts_of(circuit: Translator, step: Step) -> list[Whole]:
    """Return how many members of `fair` reach each cost, from the worst to the second best."""
    fair, counts = Fair([table.cost() for table in step.tables]), []
    for most in reversed(fair.steps[:-1]):
        above = [(-circuit.literal(fair.part_within(part, most)), 1) for part in fair.parts]
        counts.append(Whole(dict(circuit.positive(above)[1])))
    return counts


def check_width(table: Table, width: int, most: int = INT_MAX) -> None:
    """Refuse a cost that clingo's integers cannot hold."""
    if width > most:
        raise SizeLimitReached(
            f"the cost of {table.variable} takes numbers up to {width:,},"
            f" and the encodings can calculate with {most:,}",
            "use a larger unit or fewer decimals, so that the numbers are smaller",
            next((statement.source for statement in table.statements), None),
        )


def level_facts(problem: Problem, circuit: Translator) -> Iterator[str]:
    """Yield the levels of a soft order, or of all people in turn."""
    order, levels, costs = problem.preferences, count(1), count(1)
    yield from (f"person({p},{term(name)})." for p, name in enumerate(order.people, 1))
    leaves_ties = bool(order.people)
    for p, own in enumerate(orders_of(order), 1):
        for step, literal, s in zip(own.steps, passed(circuit, own.steps), levels, strict=False):
            kind = "least" if order.people else kind_of(step)
            leaves_ties |= kind in ("counts", "fair")
            owner = f" owner({s},{p})." * bool(order.people)
            yield f"level({s},{'least' if kind == 'counts' else kind},{literal}).{owner}"
            for (cost, more), k in zip(_costs(circuit, step, kind), costs, strict=False):
                facts = [f"cost({k},{s}).", *(f"{name}({k},{rest})." for name, rest in more)]
                facts += [f"unknown({k},{cost.top})."] * (cost.top is not None)
                facts += [f"weight({k},{x},{w})." for x, w in cost.weights.items()]
                yield "  " + " ".join(facts)
    if leaves_ties:  # between outcomes of different costs
        yield " ".join(f"tie({x})." for x, _ in enumerate(problem.chosen_variables, 1))


_More = list[tuple[str, str]]
"""Further facts on a cost: each predicate, and the arguments after the cost's number."""


def _costs(circuit: Translator, step: Step, kind: Kind) -> Iterator[tuple[Whole, _More]]:
    if kind == "counts":
        yield from ((cost, []) for cost in counts_of(circuit, step))
        return
    for tables in [step.tables] if kind == "fair" else [[table] for table in step.tables]:
        costs = [weighed(circuit, rows_of(table), exact=kind != "least") for table in tables]
        rows = [row for row in tables[0].statements if row.shape and row.shape.within]
        has_share = any(row.shape and row.shape.within and row.shape.within[1] for row in rows)
        origin = Fraction() if has_share else costs[0].least
        unit = unit_of(x for c in costs for x in (c.least - origin, *(w for _, w in c.addends)))
        for table, cost in zip(tables, in_units(circuit, costs, unit), strict=True):
            width = sum(cost.weights.values())
            check_width(table, width, INT_MAX if kind == "least" else _WIDEST)
            yield cost, list(_tolerances(circuit, table, unit, costs[0].least // unit, width))


def _tolerances(
    circuit: Translator, table: Table, unit: Fraction, base: int, width: int
) -> Iterator[tuple[str, str]]:
    for row in table.statements:
        if row.shape is None or (within := row.shape.within) is None:
            continue
        where = circuit.literal(table.where(row))
        if within.is_share:
            share = Fraction(within.amount.constant) / 100
            check_width(table, max(share.numerator, (abs(base) + width) * ceil(1 + share)))
            check_width(table, share.denominator, _WIDEST)
            yield "share", f"{where},{base},{share.numerator},{share.denominator}"
        else:
            yield "tolerance", f"{where},{min(within.amount.constant // unit, width)}"
