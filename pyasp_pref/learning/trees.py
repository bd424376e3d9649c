"""Which variable matters next: one chain for all cases, or a tree where cases pay."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from pyasp_pref.learning.evidence import EXACT, Evidence, Parents
from pyasp_pref.learning.tables import Fitted, best_parents, estimate, fitted

_RIVALS = 4
_MOST_CASES = 12
_DEEPEST = 16


class Plan(NamedTuple):
    """Tables by importance, then the cases on the last of them."""

    tables: list[Fitted]
    cost: float
    """That of its errors and of its lines. Under `EXACT`, any error makes it infinite."""
    cases: Sequence[tuple[list[int], Plan]] = ()


def chain(evidence: Evidence, left: Sequence[int], above: Sequence[int] = ()) -> Plan:
    """Place next, again and again, the variable that loses least of what it decides."""
    columns, left, above = evidence.columns, list(left), list(above)
    tables, cost = [], 0.0
    parents: dict[int, Parents] = {}
    while left and cost < inf:
        columns.clock.check()
        x = _by_merit(evidence, left, above, parents)[0]
        tables.append(fitted(evidence, x, parents[x]))
        cost += _cost(evidence, tables[-1])
        evidence = evidence.below(x)
        left.remove(x)
        above += [x] * columns.testable[x]
    return Plan(tables, cost)


def tree(
    evidence: Evidence, line: Plan, left: Sequence[int], above: Sequence[int] = (), depth: int = 0
) -> Plan:
    """Return the chain `line`, or a tree that costs less.

    Of a few rivals for the root, the one is taken under whose values the chains cost least.
    """
    columns, price = evidence.columns, evidence.columns.price
    lines = sum(len(table.rows) for table in line.tables)
    spare = line.cost - price.line * len(left)
    is_exact = price is EXACT and line.cost < inf
    if (
        len(left) < 3
        or depth == _DEEPEST
        or is_exact
        or spare <= price.line * min(lines, len(left))
    ):
        return line
    parents: dict[int, Parents] = {}
    rivals = []
    for x in _by_merit(evidence, left, above, parents)[: 1 if price is EXACT else _RIVALS]:
        table = fitted(evidence, x, parents[x])
        if (cost := _cost(evidence, table)) < inf:
            rest, tested = [y for y in left if y != x], [*above, *[x] * columns.testable[x]]
            parts = [(v, evidence.below(x, v)) for v in _cases(evidence, x, rest)]
            chains = [chain(part, rest, tested) for _, part in parts]
            rivals.append(
                (cost + sum(c.cost for c in chains), cost, table, rest, tested, parts, chains)
            )
    if not rivals:
        return line
    _, cost, table, rest, tested, parts, chains = min(rivals, key=lambda rival: rival[0])
    del rivals
    cases = []
    for (values, part), own in zip(parts, chains, strict=True):
        cases.append((values, tree(part, own, rest, tested, depth + 1)))
        cost += cases[-1][1].cost + price.line
        if cost >= line.cost:
            return line
    return Plan([table], cost, cases)


def _by_merit(
    evidence: Evidence, left: Sequence[int], above: Sequence[int], parents: dict[int, Parents]
) -> list[int]:
    """Sort the variables, and bring their best `parents` up to date."""
    doubt = min(
        evidence.columns.price.line, 0.5
    )  # of two without errors, the one that decides more

    def loss(x: int) -> float:
        stake = evidence.stake(x)
        parents[x] = best_parents(evidence, x, above, parents.get(x, ())) if stake else ()
        return (estimate(evidence, x, parents[x]) + doubt) / stake if stake else inf

    return sorted(left, key=loss)


def _cost(evidence: Evidence, table: Fitted) -> float:
    price = evidence.columns.price
    if price is EXACT and table.cost:
        return inf
    return table.cost * evidence.worth(table.x) + price.line * len(table.rows)


def _cases(evidence: Evidence, x: int, rest: Sequence[int]) -> list[list[int]]:
    """Part a variable's values. Those with too little at stake to pay for a case share one."""
    columns, values = evidence.columns, range(evidence.columns.sizes[x])
    if not columns.testable[x] or (len(values) > _MOST_CASES and columns.price is not EXACT):
        return [list(values)]
    own, others = [], []
    for value in values:
        part = evidence.below(x, [value])
        if any(part.stake(y) * part.worth(y) > columns.price.line * len(rest) for y in rest):
            own.append([value])
        else:
            others.append(value)
    return own + [others] * bool(others)
