"""The calls that explain answers and ask for importance."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from pyasp_pref.errors import PrefError, check_callable, items_of
from pyasp_pref.explanation.elicitation import Ask, elicited
from pyasp_pref.explanation.shortfalls import Explanation
from pyasp_pref.explanation.wishes import WhyNot
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.outcomes import Assignment, find
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cpr_net import Importance
from pyasp_pref.model.problem import Problem, as_problem
from pyasp_pref.pareto_sets import undominated as optima
from pyasp_pref.resources import Clock


def why_not(
    problem: Problem | Preferences, wish: Assignment | None = None, time_limit: float | None = None
) -> WhyNot:
    """Tell which constraints rule out a wish, or else what beats it.

    Without a wish, tell why the model is infeasible.

    >>> from pyasp_pref import loads
    >>> problem = loads('''
    ...     var main: meat, fish
    ...     var wine: red, white
    ...     require "no red with fish": main = fish -> wine != red
    ... ''')
    >>> [c.label for c in why_not(problem, {"main": "fish", "wine": "red"}).constraints]
    ['no red with fish']
    """
    problem = as_problem(problem)
    return WhyNot(problem, problem.positions(wish), partial(Clock, time_limit))


def explain(
    problem: Problem | Preferences, given: Assignment | None = None, time_limit: float | None = None
) -> Explanation | None:
    """Solve, and tell what kept each variable from its first choice; None if infeasible.

    `time_limit` holds for the solve, and again for each variable that is looked up.
    """
    problem = as_problem(problem)
    fixed = problem.positions(given)
    outcome = optima.best(problem, fixed, Clock(time_limit))
    if outcome is None:
        return None
    return Explanation(problem, outcome, fixed, partial(Clock, time_limit))


def elicit(
    problem: Problem | Preferences,
    ask: Ask,
    *,
    known: Iterable[Sequence[Variable | str]] = (),
    decisive: bool = False,
) -> Problem:
    """Turn a CP-net into a CPR-net. `ask(a, b)` returns the name that matters more.

    `known` holds earlier answers, as chains with the more important first. With `decisive`, only
    pairs that change the optimum are asked, and the rest of the order is arbitrary.
    """
    problem = as_problem(problem)
    chains = []
    check_callable(ask, "ask")
    for chain in items_of(known, "chains"):
        if not isinstance(chain, list | tuple):
            raise PrefError(f"{chain!r} is not a chain", "write known=[(more, less), ...]")
        chains.append(Importance(tuple(find(problem._variables, name) for name in chain)))
    return elicited(problem, chains, ask, decisive)
