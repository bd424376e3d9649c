"""The best completion of a visitor's choices, and the best few."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice

from pyasp_pref.engine import optima
from pyasp_pref.engine.optima import ranking
from pyasp_pref.errors import PrefError, TimeLimitReached
from pyasp_pref.fronts import undominated
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.usage import number_of
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock
from pyasp_pref.web.bodies import Json
from pyasp_pref.web.page.shop import Shop
from pyasp_pref.web.page.state import State

SIDE_BY_SIDE = 4
MOST_TRADE_OFFS = 1_000
_PATIENCE = 3.0
"""Seconds after which the page would rather have what is found than wait for the rest."""
_MOST_VALUES = 500_000
_MOST_AXES = 12
_LEADING = 30


def best(shop: Shop, body: State, clock: Clock) -> object:
    """Answer with an optimum, or with the best outcome seen when the time is up."""
    request, status = shop.request(body, clock), "optimal"
    model = request.problem.preferences
    try:
        with shop.pool.turn(clock):
            found = optima.best(request)
    except TimeLimitReached as error:
        if error.best is None:
            raise
        found, status = request.problem.positions(error.best), "unproven"
    if found is None:
        return {"status": "infeasible"}
    return {
        "status": status,
        "ranked": model.is_total,
        "leading": [table.variable.name for table in islice(model.tables_of(found), _LEADING)],
        "outcome": shop.written(found),
        "keys": _keys(shop, found),
    }


def compare(shop: Shop, body: State, clock: Clock) -> object:
    """Answer with the best few, or with the trade-offs: the first, and how each differs from it."""
    request = shop.request(body, clock)
    problem, is_ranked = request.problem, request.problem.preferences.is_total
    room = max(2, _MOST_VALUES // (len(problem.variables) + 1))
    wanted = SIDE_BY_SIDE if is_ranked else min(MOST_TRADE_OFFS, room)
    found: list[Positions] = []
    is_complete = False
    outcomes = ranking(request, "default", None) if is_ranked else undominated.optima(request)
    with suppress(TimeLimitReached), shop.pool.turn(clock), closing(outcomes):
        for outcome in islice(outcomes, wanted):
            found.append(outcome)
            clock.shorten(_PATIENCE)
        is_complete = is_ranked or len(found) < wanted
    if not found:
        clock.check()
    axes = [] if is_ranked else islice(_axes(problem, found), _MOST_AXES)
    written = list(map(shop.written, found))
    changes = ([(at, v) for at, v in enumerate(each) if v != written[0][at]] for each in written)
    return {
        "ranked": is_ranked,
        "complete": is_complete,
        "first": written[0] if found else [],
        "changes": list(changes),
        "keys": [_keys(shop, outcome) for outcome in found],
        "axes": sorted(axes, key=lambda axis: -len(set(axis["numbers"]))),
    }


def positions_of(shop: Shop, values: Sequence[str]) -> Positions:
    """Read an outcome that the page sends back."""
    if len(values) != len(shop.problem.variables):
        raise PrefError("this is no outcome of the model", "reload the page")
    return shop.problem.positions(dict(zip(shop.problem.variables, values, strict=True)))


def _keys(shop: Shop, outcome: Positions) -> list[dict[str, str]]:
    return [products.key(products.row_in(outcome)) for products in shop.lists]


def _axes(problem: Problem, found: Sequence[Positions]) -> Iterator[Json]:
    """Yield the numbers of each variable that is preferred by them."""
    directions = {s.variable: s.by for s in problem.preferences.statements if s.by}
    for variable, by in directions.items():
        values = ({variable.name: variable.values[each[variable.name]]} for each in found)
        numbers = [number_of(variable, value) for value in values]
        unit = None if isinstance(variable, Quantity) else variable.numbers.unit
        yield {"name": variable.name, "by": by, "numbers": numbers, "unit": unit and unit.name}
