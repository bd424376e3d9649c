"""The routes for programs: each answers what its command prints with `--json`."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from pyasp_pref.documents import listed, timed_out
from pyasp_pref.errors import TimeLimitReached
from pyasp_pref.model.outcomes import Outcome
from pyasp_pref.model.preferences.base import TotalOrder
from pyasp_pref.resources import Clock
from pyasp_pref.solver import Solver
from pyasp_pref.web.bodies import TEXTS, Body, Each, Record, Shape

_ASSIGNMENT = Each(dict, (str, int, Decimal, bool))
_COMMON: dict[str, Shape] = {"given": _ASSIGNMENT, "require": (str, TEXTS), "preferences": str}
POSSIBLE = Record(_COMMON)
WHY_NOT = Record(_COMMON | {"wish": _ASSIGNMENT})
SIMPLER = "ask for less, or start the server with a higher --time-limit"


def solve_shape(most: int) -> Shape:
    """Return the shape of a request for up to `most` outcomes."""
    return Record(_COMMON | {"k": range(1, most + 1)})


def solve(solver: Solver, body: Body, clock: Clock) -> object:
    """Answer with the best `k` outcomes. When time runs out, those found so far are kept."""
    wanted, how = body.get("k", 1), _arguments(body, clock)
    is_total = isinstance(solver._request(**how).problem.preferences, TotalOrder)
    found: list[Outcome] = []
    try:
        if wanted == 1:
            found += [best] if (best := solver.solve(**how)) is not None else []
        else:
            outcomes: Iterator[Outcome] = (solver.ranked if is_total else solver.pareto)(**how)
            found += islice(outcomes, wanted)
    except TimeLimitReached as error:
        return timed_out(found, error) | {"error": error.cause, "fix": SIMPLER}
    return listed(found, wanted, is_total)


def possible(solver: Solver, body: Body, clock: Clock) -> object:
    """Answer with the values that some feasible outcome has."""
    return {"possible": solver.possible(**_arguments(body, clock))}


def why_not(solver: Solver, body: Body, clock: Clock) -> object:
    """Answer with what rules out the wish, or what beats it."""
    return solver.why_not(body.get("wish"), **_arguments(body, clock))


def _arguments(body: Body, clock: Clock) -> dict[str, Any]:
    return {key: body.get(key) for key in _COMMON} | {"time_limit": clock}
