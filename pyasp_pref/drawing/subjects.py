"""The calls that draw."""

from __future__ import annotations

from collections.abc import Sequence

from pyasp_pref.dominance.verdicts import Consistency, Standing, Verdict
from pyasp_pref.drawing import fronts, models, results
from pyasp_pref.drawing.dot import Picture
from pyasp_pref.errors import PrefError
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.outcomes import Assignment, find
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.problem import Problem, as_problem
from pyasp_pref.resources import TimeLimit
from pyasp_pref.search.search_cpr_lp import Step
from pyasp_pref.solver import Require, Solver


def draw(
    subject: Problem | Preferences | Verdict | Consistency | Standing | Sequence[Step],
    *,
    around: Variable | str | None = None,
    radius: int = 1,
) -> Picture:
    """Draw a model, the improving sequence of an answer, or the steps of a traced solve.

    `around` keeps only what lies within `radius` arrows of one variable of a model.
    """
    if not isinstance(radius, int) or radius < 0:
        raise PrefError(f"{radius!r} is not a radius", "give a number of arrows, 0 or more")
    if isinstance(subject, Consistency | Standing):
        if subject.proof is None:
            raise PrefError(f"there is no sequence to draw; it is {subject}")
        subject = subject.proof
    if isinstance(subject, Verdict):
        return results.draw_sequence(subject)
    if isinstance(subject, list | tuple) and all(isinstance(step, Step) for step in subject):
        return results.draw_search(subject)
    return models.draw_model(as_problem(subject).preferences, around, radius)


def draw_outcomes(
    problem: Problem | Preferences,
    given: Assignment | None = None,
    time_limit: TimeLimit = None,
    *,
    require: Require = None,
) -> Picture:
    """Draw the preference graph of a small model, marking infeasible and optimal outcomes."""
    return results.draw_outcomes(Solver(problem)._request(given, time_limit, require))


def draw_front(
    problem: Problem | Preferences,
    x: Variable | str,
    y: Variable | str,
    given: Assignment | None = None,
    time_limit: TimeLimit = None,
    *,
    require: Require = None,
) -> Picture:
    """Plot the Pareto set over two numbers. A CPR-net is taken without its importance."""
    problem = as_problem(problem)
    model, axes = problem.preferences, [find(problem._variables, name) for name in (x, y)]
    if not model.statements:
        fix = f"add lines such as 'prefer {axes[0]}: by lowest'"
        raise PrefError("a model without preferences has no trade-offs", fix)
    net = model.net if isinstance(model, CPRNet) else None
    optima = Solver(problem).pareto(given, time_limit, require=require, preferences=net)
    return fronts.draw_front(problem, optima, *axes)
