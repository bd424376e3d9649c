"""The calls on a problem. Each checks its arguments at once, even if it answers lazily.

`given` fixes some variables, as a constraint would. `time_limit` is in seconds from the call,
and raises `TimeLimitReached` when it runs out. `threads` are used only on hard solves.
"""

from __future__ import annotations

from collections.abc import Iterator

from pyasp_pref.dominance.verdicts import Standing
from pyasp_pref.model.outcomes import Assignment, Outcome
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.problem import Problem, as_problem
from pyasp_pref.pareto_sets import undominated as optima
from pyasp_pref.resources import Clock
from pyasp_pref.search import strategies
from pyasp_pref.search.strategies import Strategy, Trace
from pyasp_pref.streams import Stream


def solve(
    problem: Problem | Preferences,
    given: Assignment | None = None,
    time_limit: float | None = None,
    *,
    strategy: Strategy | None = None,
    trace: Trace | None = None,
    threads: int = 1,
) -> Outcome | None:
    """Return the best feasible outcome, or None if no outcome is feasible.

    On a CP-net or a CP-theory, this is one outcome of `pareto`. `strategy` is
    "default", "paper" or "declarative". `trace` is called with each `Step` of "paper".

    >>> from pyasp_pref import loads
    >>> problem = loads('''
    ...     var wine: red, white
    ...     prefer wine: red > white
    ...     require wine != red
    ... ''')
    >>> solve(problem)
    Outcome({'wine': 'white'})
    """
    problem, chosen = as_problem(problem), strategies.chosen_strategy(strategy, trace)
    return optima.best(problem, problem.positions(given), Clock(time_limit, threads), chosen, trace)


def ranked(
    problem: Problem | Preferences,
    given: Assignment | None = None,
    time_limit: float | None = None,
    *,
    strategy: Strategy | None = None,
    threads: int = 1,
) -> Iterator[Outcome]:
    """Yield the feasible outcomes of a CPR-net or an LP-tree, best first.

    No two differ in free variables alone.
    """
    problem, chosen = as_problem(problem), strategies.chosen_strategy(strategy, None)
    strategies.check_ranks_all(problem.preferences)
    clock = Clock(time_limit, threads)
    return Stream(strategies.ranked(problem, problem.positions(given), clock, chosen))


def pareto(
    problem: Problem | Preferences,
    given: Assignment | None = None,
    time_limit: float | None = None,
    *,
    threads: int = 1,
) -> Iterator[Outcome]:
    """Yield the feasible outcomes that no feasible outcome beats without being beaten back.

    None is ever withdrawn, and no two differ in free variables alone.
    """
    problem = as_problem(problem)
    return Stream(optima.optima(problem, problem.positions(given), Clock(time_limit, threads)))


def is_undominated(
    problem: Problem | Preferences,
    outcome: Assignment,
    given: Assignment | None = None,
    time_limit: float | None = None,
) -> Standing:
    """Decide whether no feasible outcome beats `outcome`, which need not be feasible itself."""
    problem = as_problem(problem)
    positions = problem.positions(outcome)
    return optima.standing(problem, positions, problem.positions(given), Clock(time_limit))


def feasible(
    problem: Problem | Preferences, given: Assignment | None = None, time_limit: float | None = None
) -> Iterator[Outcome]:
    """Yield every feasible outcome, in any order."""
    problem = as_problem(problem)
    return Stream(strategies.feasible(problem, problem.positions(given), Clock(time_limit)))


def count_feasible(
    problem: Problem | Preferences,
    given: Assignment | None = None,
    time_limit: float | None = None,
    *,
    threads: int = 1,
) -> int:
    """Return the number of feasible outcomes."""
    problem = as_problem(problem)
    return strategies.count(problem, problem.positions(given), Clock(time_limit, threads))
