"""The methods that an experiment can time, and their answers in a form that can be compared."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from hashlib import sha256
from importlib import import_module
from typing import Any, cast

from pyasp_pref.dominance.numeric import tester_for
from pyasp_pref.dominance.tester import Method
from pyasp_pref.errors import PrefError
from pyasp_pref.experiments.recipes import Recipe
from pyasp_pref.model.outcomes import Assignment
from pyasp_pref.model.problem import Problem
from pyasp_pref.plan import Strategy
from pyasp_pref.resources import Clock
from pyasp_pref.solver import ClockedSolver, Solver

QUESTIONS = {
    **dict.fromkeys(["default", "paper", "declarative"], "optimum"),
    "feasibility": "feasibility",
    "pareto": "pareto",
    **dict.fromkeys(["dominance-default", "dominance-paper", "dominance-search"], "dominance"),
    "dominance-printed": "dominance",
}
"""What each method answers. A custom one answers "optimum"."""

INEXACT = "dominance-printed"
INFEASIBLE = "infeasible"


def prepared(method: str, recipe: Recipe, seed: int) -> Callable[[Clock], str]:
    """Do all that is not to be timed, and return the rest. A custom method is `module:function`."""
    problem = recipe.problem(seed)
    question = QUESTIONS.get(method)
    if question == "dominance":
        pairs = list(recipe.pairs(problem, seed))
        return partial(_dominance, problem, pairs, method.removeprefix("dominance-"))
    solver = partial(ClockedSolver, Solver(problem))
    if question == "feasibility":
        return lambda clock: "feasible" if any(solver(clock).feasible()) else INFEASIBLE
    if question == "pareto":
        return lambda clock: _digest(problem, solver(clock).pareto())
    if question == "optimum":
        strategy = cast(Strategy, method)
        return lambda clock: _optimum(problem, solver(clock).solve(strategy=strategy))
    solve = _imported(method)
    return lambda clock: _optimum(problem, solve(problem, clock.seconds))


def _optimum(problem: Problem, outcome: Assignment | None) -> str:
    if outcome is None:
        return INFEASIBLE
    # Without a total order, two methods may rightly find different optima.
    return _digest(problem, [outcome]) if problem.preferences.is_total else "feasible"


def _imported(target: str) -> Any:
    module, _, name = target.partition(":")
    try:
        return getattr(import_module(module), name)
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        fix = "install what it needs; a module may also lie beside the spec"
        raise PrefError(f"cannot import the method {target}: {error}", fix) from None


def _dominance(
    problem: Problem, pairs: Sequence[tuple[Assignment, Assignment]], method: str, clock: Clock
) -> str:
    tester, answers = tester_for(problem), []
    for pair in pairs:
        better, worse = map(problem.positions, pair)
        if method == "printed":
            answers.append(tester.as_printed(better, worse, clock))
        else:
            answers.append(bool(tester.dominates(better, worse, clock, cast(Method, method))))
    return "".join("ny"[answer] for answer in answers)


def _digest(problem: Problem, outcomes: Iterable[Assignment]) -> str:
    """Give the number of outcomes, and a hash of their ranked variables."""
    ranked = problem.preferences.variables
    found = sorted([v.position(o[v.name]) for v in ranked] for o in outcomes)
    return f"{len(found)} #{sha256(str(found).encode()).hexdigest()[:12]}" if found else INFEASIBLE
