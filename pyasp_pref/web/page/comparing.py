"""Several outcomes side by side: the best few, a varied few, the trade-offs, or some that tie."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from typing import Any

from pyasp_pref import plan
from pyasp_pref.backends.protocol import OutOfConflicts
from pyasp_pref.engine import variety
from pyasp_pref.engine.feasibility import tied_with
from pyasp_pref.engine.optima import ranking
from pyasp_pref.engine.request import Request
from pyasp_pref.errors import TimeLimitReached
from pyasp_pref.explanation.trades import Trades
from pyasp_pref.fronts import undominated
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.usage import number_of
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock
from pyasp_pref.web.bodies import Index, Json
from pyasp_pref.web.page.shop import Shop
from pyasp_pref.web.page.state import State

SIDE_BY_SIDE = 4
MOST_TRADE_OFFS = 1_000
MOST_TIES = 100
PATIENCE = 3.0
"""Seconds after which the page would rather have what is found than wait for the rest."""
_MOST_VALUES = 500_000
_MOST_AXES = 12


class Comparison(State):
    """A request for the usual list, a `varied` one, or the ties of one outcome of such a list."""

    varied: bool = False
    ties_of: Index | None = None


def compare(shop: Shop, body: Comparison, clock: Clock) -> object:
    """Answer with the first outcome, and with how each differs from it."""
    request = shop.request(body, clock)
    problem, order = request.problem, request.problem.preferences
    is_few = order.is_ranked or body.varied
    wanted = SIDE_BY_SIDE if is_few else min(MOST_TRADE_OFFS, _room(problem))
    outcomes: Any = ranking(request) if order.is_ranked else undominated.optima(request)
    found, is_complete = gathered(
        shop, request, variety.diverse(request, wanted) if body.varied else outcomes, wanted
    )
    ties = _ties(shop, request, found if is_few and shop.lists else [])
    if body.ties_of is not None and body.ties_of < len(ties):
        found, ties = [found[body.ties_of], *ties[body.ties_of]], []
    written = list(map(shop.written, found))
    changes = ([(at, v) for at, v in enumerate(each) if v != written[0][at]] for each in written)
    axes = [] if is_few else islice(_axes(problem, found), _MOST_AXES)
    trades = Trades(order) if body.varied and body.ties_of is None else None
    return {
        "ranked": is_few,
        "complete": is_few or is_complete,
        "first": written[0] if found else [],
        "changes": list(changes),
        "keys": list(map(shop.keys, found)),
        "axes": sorted(axes, key=lambda axis: -len(set(axis["numbers"]))),
        "ties": list(map(len, ties)),
        "mostTies": MOST_TIES,
        "trades": [trades.between(each, found[0]).lines() for each in found] if trades else [],
    }


def _room(problem: Problem) -> int:
    return max(2, _MOST_VALUES // (len(problem.variables) + 1))


def gathered(
    shop: Shop, request: Request, outcomes: Generator[Positions, None, None], most: int
) -> tuple[list[Positions], bool]:
    """Return as many outcomes as come soon after the first, and whether they are all."""
    found: list[Positions] = []
    with suppress(TimeLimitReached), shop.pool.turn(request.clock), closing(outcomes):
        for outcome in islice(outcomes, most):
            found.append(outcome)
            request.clock.shorten(PATIENCE)
        return found, len(found) < most
    if not found:
        request.clock.check()
    return found, False


def _ties(shop: Shop, request: Request, found: Sequence[Positions]) -> list[list[Positions]]:
    ties: list[list[Positions]] = []
    with suppress(TimeLimitReached, OutOfConflicts), shop.pool.turn(request.clock):
        for outcome in found:
            with closing(tied_with(request, outcome, plan.TIE_CONFLICTS)) as others:
                ties.append(list(islice(others, MOST_TIES)))
    return ties


def _axes(problem: Problem, found: Sequence[Positions]) -> Iterator[Json]:
    """Yield the numbers of each variable that is preferred by them."""
    directions = {s.variable: s.by for s in problem.preferences.statements if s.by}
    for variable, by in directions.items():
        values = ({variable.name: variable.values[each[variable.name]]} for each in found)
        numbers = [number_of(variable, value) for value in values]
        unit = None if isinstance(variable, Quantity) else variable.numbers.unit
        yield {"name": variable.name, "by": by, "numbers": numbers, "unit": unit and unit.name}
