"""The independent checks, run on every answer that a test gets from the package."""

from functools import wraps

import pyasp_pref as pp
from pyasp_pref.dominance.tester import Tester
from pyasp_pref.pareto_sets import undominated as optima
from pyasp_pref.search import strategies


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
    strategies.best = _one(strategies.best)
    strategies.ranked, strategies.feasible = _each(strategies.ranked), _each(strategies.feasible)
    optima.optima = _each(optima.optima)
    Tester.dominates = _proven(Tester.dominates)
