"""Elicitation, with answers that stand for a hidden order."""

import math
from dataclasses import replace
from itertools import pairwise, permutations
from random import Random

import networkx as nx
import pytest

import pyasp_pref as pp
from pyasp_pref import generators
from tests import worlds
from tests.support import figure
from tests.worlds import randomly


def arcs_of(world):
    graph = nx.DiGraph([(parent, line.variable) for line in world.lines for parent in line.when])
    graph.add_nodes_from(world.order)
    return graph


def answering(order, known, check=lambda one, other: None):
    """Answer by `order`, refusing a question that the graph `known` already settles."""

    def ask(one, other):
        assert not nx.has_path(known, one, other)
        assert not nx.has_path(known, other, one)
        check(one, other)
        more, less = sorted((one, other), key=order.index)
        known.add_edge(more, less)
        return more

    return ask


@randomly
def test_the_whole_order(rng):
    world = worlds.cp_net(rng, rng.randint(1, 8))
    earlier = [pair for pair in pairwise(world.order) if rng.random() < 0.2]
    known = arcs_of(world)
    known.add_edges_from(earlier)
    ranked = pp.elicit(worlds.loaded(world), answering(world.order, known), known=earlier)
    assert [variable.name for variable in ranked.preferences.order] == world.order


@randomly
def test_only_what_changes_the_optimum(rng):
    world = worlds.cp_net(rng, rng.randint(2, 5), widths=(2, 2, 2, 3))
    worlds.add_nogoods(rng, worlds.constrained(rng, world, 2), rng.randint(0, 12))
    known, feasible = arcs_of(world), world.feasible()

    def optimum(order):
        ranks = replace(world, order=list(order)).ranks
        return world.point(min(feasible, key=ranks)) if feasible else None

    def orders():
        every = permutations(world.order)
        return [o for o in every if all(o.index(a) < o.index(b) for a, b in known.edges)]

    def swapping_them_changes_it(one, other):
        swap = {one: other, other: one}
        neighbouring = [order for order in orders() if (one, other) in pairwise(order)]
        assert any(optimum(o) != optimum(swap.get(x, x) for x in o) for o in neighbouring)

    hidden = list(rng.choice(orders()))
    ask = answering(hidden, known, swapping_them_changes_it)
    best = pp.solve(pp.elicit(worlds.loaded(world), ask, decisive=True))
    assert {optimum(order) for order in orders()} == {best and world.point(best)}


def test_n_log_n_questions():
    problem = generators.cp_net(generators.variables(200), 0)
    order = worlds.shuffled(Random(0), [variable.name for variable in problem.variables])
    known = nx.empty_graph(order, nx.DiGraph)
    ranked = pp.elicit(problem, answering(order, known))
    assert [variable.name for variable in ranked.preferences.order] == order
    assert len(known.edges) <= 200 * math.log2(200)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("var x: 1..3\nprefer x: 1 > 2", "not a total order"),
        ("var x: 1, 2\nprefer x: 1 > 2\nimportance x", "this is a CPR-net"),
    ],
)
def test_a_model_that_answers_cannot_complete_is_refused_before_any_question(text, cause):
    with pytest.raises(pp.PrefError, match=cause):
        pp.elicit(pp.loads(text), pytest.fail)


def test_an_answer_must_be_one_of_the_two():
    with pytest.raises(pp.PrefError, match="is no answer"):
        pp.elicit(figure(1), lambda one, other: True)
