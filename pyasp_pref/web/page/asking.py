"""Questions on two real outcomes, which end in ordinary preferences."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from pyasp_pref.errors import PrefError
from pyasp_pref.fronts import undominated
from pyasp_pref.model.preferences.cp_net import CPNet
from pyasp_pref.model.preferences.statements import Preference, prefer
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock
from pyasp_pref.web.bodies import Body, Json, Text
from pyasp_pref.web.page.comparing import gathered
from pyasp_pref.web.page.guessing import Costs, guess
from pyasp_pref.web.page.layout import as_bound
from pyasp_pref.web.page.shop import Shop
from pyasp_pref.web.page.state import Chosen, Direction

MOST_OUTCOMES = 300
MOST_GOALS = 8
MOST_ANSWERS = 50


class Answer(Body):
    """Two outcomes, each by its values of the goals."""

    better: list[Text]
    worse: list[Text]


class Asking(Chosen):
    """The numbers that a visitor cares about, and the answers so far."""

    goals: Annotated[dict[Text, Direction], Field(min_length=2, max_length=MOST_GOALS)]
    answers: Annotated[list[Answer], Field(max_length=MOST_ANSWERS)] = Field(default_factory=list)


def ask(shop: Shop, body: Asking, clock: Clock) -> object:
    """Answer with the next pair, if any, and with the edits that choose the likeliest best."""
    rows = [prefer(shop.problem.variable(name), by=by) for name, by in body.goals.items()]
    request = shop.request(body, clock)
    request = replace(request, problem=shop.problem.with_preferences(CPNet(rows)))
    found, is_complete = gathered(shop, request, undominated.optima(request), MOST_OUTCOMES)
    costs = [row.cost() for row in rows]

    def costs_of(outcome: Positions) -> Costs:
        return tuple(float(cost.number(cost.of(outcome))) for cost in costs)

    def read(values: Sequence[str]) -> Costs:
        if len(values) != len(rows):
            raise PrefError("these answers are about other goals", "start the questions again")
        return costs_of(shop.problem.positions(dict(zip(body.goals, values, strict=True))))

    found = [each for each in found if all(c.of(each) != c.unknown for c in costs)]
    if not found:
        return {"pair": None, "best": None}
    answers = [(read(each.better), read(each.worse)) for each in body.answers]
    best, pair, weights = guess(list(map(costs_of, found)), answers)
    is_asked = pair is not None and len(answers) < MOST_ANSWERS
    rows = [row for _, row in sorted(zip(weights, rows, strict=True), key=lambda each: -each[0])]
    return {
        "pair": [_shown(shop, found[at]) for at in pair or ()] if is_asked else None,
        "best": _shown(shop, found[best]),
        "among": len(found),
        "complete": is_complete,
        "edits": {"clear": True, "steps": _steps(rows, found[best])},
    }


def _shown(shop: Shop, outcome: Positions) -> Json:
    return {"outcome": shop.written(outcome), "keys": shop.keys(outcome)}


def _steps(rows: Sequence[Preference], best: Positions) -> list[Json]:
    """On each goal but the last, what the best has is enough. Since nothing beats it, it wins."""
    steps: list[Json] = []
    for row in rows:
        variable, goal = row.variable, {"by": row.by}
        if row is not rows[-1]:
            goal["number"] = as_bound(variable, best[variable.name], str(row.by))
        steps.append({"name": variable.name, "goal": goal})
    return steps
