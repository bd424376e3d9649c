"""The calls that ask for feasible outcomes, under a `Clock` that the caller owns."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing
from math import prod
from typing import Literal, get_args

from pyasp_pref.asp import guide
from pyasp_pref.asp.session import Session
from pyasp_pref.errors import PrefError, check_callable, check_choice
from pyasp_pref.model.outcomes import Outcome, outcome_of
from pyasp_pref.model.preferences.base import Preferences, TotalOrder
from pyasp_pref.model.preferences.cp_net import CPNet
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock
from pyasp_pref.search import declarative
from pyasp_pref.search.base import Search
from pyasp_pref.search.guided import GuidedSearch
from pyasp_pref.search.search_cpr_lp import SearchCprLp, Step

Strategy = Literal["default", "paper", "declarative"]
Trace = Callable[[Step], object]


def chosen_strategy(strategy: Strategy | None, trace: Trace | None) -> Strategy:
    """Check the caller's choice. Asking for a trace implies the paper's strategy."""
    check_choice("strategy", strategy, get_args(Strategy))
    if trace is not None:
        check_callable(trace, "trace")
    if trace and strategy not in (None, "paper"):
        raise PrefError(f"the {strategy} strategy has no search tree to trace", "use 'paper'")
    return strategy or ("paper" if trace else "default")


def best(
    problem: Problem, given: Positions, clock: Clock, strategy: Strategy, trace: Trace | None = None
) -> Outcome | None:
    """Return the best feasible outcome, or None if there is none."""
    positions = _search(problem, given, clock, strategy, trace).best()
    return None if positions is None else outcome_of(problem.variables, positions)


def ranked(
    problem: Problem, given: Positions, clock: Clock, strategy: Strategy, trace: Trace | None = None
) -> Iterator[Outcome]:
    """Yield the feasible outcomes, best first."""
    for positions in _search(problem, given, clock, strategy, trace).ranked():
        yield outcome_of(problem.variables, positions)


def feasible(problem: Problem, given: Positions, clock: Clock) -> Iterator[Outcome]:
    """Yield every feasible outcome."""
    session = _counting_session(problem, given, clock)
    with closing(session.solver.answers()) as answers:
        for truth in answers:
            yield outcome_of(problem.variables, session.read(truth))


def is_feasible(problem: Problem, given: Positions, clock: Clock) -> bool:
    """Tell whether any outcome is feasible."""
    return Session(problem, given, clock).solver.first([], bool) is not None


def count(problem: Problem, given: Positions, clock: Clock) -> int:
    """Count the feasible outcomes. A variable in no constraint is a factor, and is not listed."""
    session = _counting_session(problem, given, clock)
    used = {v.name for constraint in problem.packed for v in constraint.scope()} | set(given)
    loose = [] if session.has_programs else [v for v in problem.variables if v.name not in used]
    clock.status = "counting"
    found = session.solver.count([session.values[variable.name][0] for variable in loose])
    return found * prod(len(variable.values) for variable in loose)


def check_ranks_all(model: Preferences) -> None:
    """Refuse a model unless it is known to order all outcomes."""
    if isinstance(model, CPNet) and model.is_acyclic and model.is_totally_dependent:
        total = model.is_total_order()
    else:
        total = isinstance(model, TotalOrder)
    if not total:
        raise PrefError(
            f"this {model.kind} does not rank all outcomes",
            "ask for its Pareto set; or make every row a total order, and add importance lines",
        )


def _counting_session(problem: Problem, given: Positions, clock: Clock) -> Session:
    session = Session(problem, given, clock)
    if session.has_programs:  # which may have several answer sets for one outcome
        session.project(problem.variables)
    return session


def _hierarchy(model: Preferences) -> Hierarchy:
    hierarchy = model.hierarchy()
    if hierarchy is None:
        raise PrefError(
            f"this {model.kind} has no order of importance for that strategy to follow",
            "use the default strategy",
        )
    return hierarchy


def _search(
    problem: Problem, given: Positions, clock: Clock, strategy: Strategy, trace: Trace | None
) -> Search:
    hierarchy = _hierarchy(problem.preferences)
    if strategy == "paper":
        return SearchCprLp(Session(problem, given, clock), hierarchy, trace)
    if strategy == "declarative":
        session = Session(problem, given, clock, encoding=declarative.ENCODING)
        return declarative.DeclarativeSearch(session, hierarchy)
    return GuidedSearch(Session(problem, given, clock, guide.OPTIONS), hierarchy)
