"""The solve whose decisions Python makes, through backjumps and restarts."""

from unittest.mock import patch

import pytest

import pyasp_pref as pp
from pyasp_pref import generators
from pyasp_pref.asp import control, guide, loaded
from pyasp_pref.search import direct
from tests import worlds
from tests.worlds import randomly


@pytest.fixture(scope="module", autouse=True)
def _never_guided():
    with (
        patch.multiple(direct, CONFLICTS=10**6, LOOKS_EACH=10**6),
        patch.object(guide, "Guide", side_effect=AssertionError("a guide was built")),
    ):
        yield


@pytest.mark.parametrize("kind", [worlds.cpr_net, worlds.lp_tree])
@randomly
def test_against_brute_force(rng, kind):
    world = kind(rng, {f"x{i}": list(range(rng.choice([2, 2, 3]))) for i in range(7)})
    worlds.add_nogoods(rng, world, rng.randint(10, 50))
    given = worlds.wish(rng, world, 1)
    with (
        patch.object(loaded, "FACTS_UP_TO", rng.choice([-1, 10**9])),
        patch.object(control, "CLAUSES_FROM", rng.choice([0, 200])),
    ):
        best = pp.solve(worlds.loaded(world), given)
    assert ([] if best is None else [world.point(best)]) == world.ranking(given)[:1]


@randomly
def test_through_hundreds_of_conflicts_and_restarts(rng):
    seed, ranked = rng.randrange(999), rng.choice([generators.cpr_net, generators.lp_tree])
    problem = ranked(generators.model_rb(14, p=rng.uniform(0.18, 0.25), seed=seed), seed=seed)
    first = problem.variables[rng.randrange(14)]
    given = {first.name: rng.choice(first.values)} if rng.random() < 0.5 else {}
    restarts = rng.choice([[], ["--restarts=F,3"]])
    with patch.dict(loaded._OPTIONS, direct=restarts):
        assert pp.solve(problem, given) == pp.solve(problem, given, strategy="paper")
