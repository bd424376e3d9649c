"""The independent checks, run on every answer that a test gets from the package."""

from functools import wraps

import pyasp_pref as pp
from pyasp_pref.dominance.judge import Judge
from pyasp_pref.optima import queries as optima
from pyasp_pref.search import queries


def _checked(problem, outcome):
    assert outcome is None or not pp.violations(problem, outcome)
    return outcome


def _one(function):
    return wraps(function)(lambda problem, *rest: _checked(problem, function(problem, *rest)))


def _each(function):
    return wraps(function)(
        lambda problem, *rest: (_checked(problem, found) for found in function(problem, *rest))
    )


def _proven(dominates):
    def checked(self, better, worse, *rest, **options):
        verdict = dominates(self, better, worse, *rest, **options)
        ends = map(self.problem._outcome, (better, worse))
        if verdict:
            assert pp.is_improving(self.problem, verdict.flips)
        else:
            assert pp.is_refutation(self.problem, *ends, verdict.reason)
        return verdict

    return checked


def install():
    queries.best = _one(queries.best)
    queries.ranked, queries.feasible = _each(queries.ranked), _each(queries.feasible)
    optima.optima = _each(optima.optima)
    Judge.dominates = _proven(Judge.dominates)
