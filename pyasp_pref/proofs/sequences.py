"""Checking a "yes": whether a sequence is improving."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from pyasp_pref.errors import items_of
from pyasp_pref.model.outcomes import Assignment, complete
from pyasp_pref.model.preferences.base import Preferences, TotalOrder
from pyasp_pref.model.preferences.cp_net import CPTheory
from pyasp_pref.model.preferences.listing import Listing
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.problem import Problem, as_problem
from pyasp_pref.model.values import Positions


def is_improving(problem: Problem | Preferences, outcomes: Iterable[Assignment]) -> bool:
    """Tell whether there are two or more outcomes, each one improving flip after the last.

    In a CPR-net or an LP-tree, any step to a better outcome counts as a flip.
    """
    problem = as_problem(problem)
    model, outcomes = problem.preferences, items_of(outcomes, "outcomes")
    if isinstance(model, TotalOrder):
        if problem.derived_variables:
            outcomes = [problem._outcome(problem.completed(problem.positions(o))) for o in outcomes]
        steps = [model.compare(b, a).relation == "better" for a, b in pairwise(outcomes)]
    else:
        assert isinstance(model, CPTheory)
        states = (
            complete(problem.completed(problem.positions(o)), model.variables) for o in outcomes
        )
        steps = [_is_flip(model, worse, better) for worse, better in pairwise(states)]
    return bool(steps) and all(steps)


def _is_flip(model: CPTheory, worse: Positions, better: Positions) -> bool:
    if model.scales:
        model, (worse, better) = Listing(model).around(worse, better)
    changed = {v.name for v in model.variables if worse[v.name] != better[v.name]}
    for table in model.tables:
        name = table.variable.name
        matching = [s for s in table.specific if s.matches(worse)] or table.fallback
        sets = [{other.name for other in s.regardless} for s in matching]
        for freed in (set(), *sets):
            covering = [s for s, names in zip(matching, sets, strict=True) if freed <= names]
            if changed <= freed | {name} and _prefers(covering, better[name], worse[name]):
                return True
    return False


def _prefers(statements: Sequence[Preference], better: int, worse: int) -> bool:
    pairs = [pair for statement in statements for pair in statement.pairs()]
    above = {a for a, b in pairs if b == worse}
    while better not in above and (more := {a for a, b in pairs if b in above} - above):
        above |= more
    return better in above
