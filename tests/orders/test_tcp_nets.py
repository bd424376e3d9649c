"""Conditional importance, read pairwise, against the definition of a TCP-net."""

from itertools import permutations, product

import networkx as nx

import pyasp_pref as pp
from pyasp_pref import generators
from tests.worlds import randomly

NAMES = "abcd"


@randomly
def test_dominance_is_by_flips_and_trades(rng):
    """One step improves a variable, and may change one that matters less in that context."""
    liked = {name: rng.randrange(2) for name in NAMES}
    lines = [f"var {x}: 0, 1\nprefer {x}: {v} > {1 - v}" for x, v in liked.items()]
    tested, one, other, last = rng.sample(NAMES, 4)
    value = rng.randrange(2)
    lines += [f"importance {one} > {other} if {tested} = {value}"]
    lines += [f"importance {other} > {one} otherwise", f"importance {tested} > {last}"]
    problem = pp.loads("\n".join(lines), pairwise=True)

    outcomes = [dict(zip(NAMES, point, strict=True)) for point in product((0, 1), repeat=4)]
    graph = nx.DiGraph()
    for (at, worse), (to, better) in permutations(enumerate(outcomes), 2):
        changed = {x for x in NAMES if worse[x] != better[x]}
        trades = [(one, other) if worse[tested] == value else (other, one), (tested, last)]
        steps = [*trades, *((x, x) for x in NAMES)]
        if any(changed == {x, y} and better[x] == liked[x] for x, y in steps):
            graph.add_edge(at, to)
    for at, to in (rng.sample(range(16), 2) for _ in range(12)):
        assert bool(pp.dominates(problem, outcomes[to], outcomes[at])) == nx.has_path(graph, at, to)


@randomly
def test_a_generated_tree_extends_its_net(rng):
    base, seed = generators.variables(5), rng.randrange(1000)
    tree, net = (generators.tcp_net(base, pairwise=way, seed=seed) for way in (False, True))
    assert any(line.when for line in tree.preferences.importance)
    assert pp.loads(pp.dumps(tree), pairwise=True).preferences == net.preferences
    assert list(pp.pareto(net)) == [pp.solve(tree)]
