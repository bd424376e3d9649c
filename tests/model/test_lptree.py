"""LP-trees."""

import pytest

import pyasp_pref as pp
from tests import worlds
from tests.oracle import frozen
from tests.support import refusal
from tests.worlds import randomly


def order_given(world, given, names):
    ordered = sorted(world.feasible(given), key=world.ranks)
    return list(dict.fromkeys(frozen(outcome, names) for outcome in ordered))


@randomly
def test_reduction_keeps_the_order_given_its_values(rng):
    world = worlds.lp_tree(rng)
    tree = worlds.loaded(world).preferences
    given = {x: v for x, v in worlds.wish(rng, world, 3).items() if x in world.mentioned}
    reduced = tree.reduce(given)
    names = [name for name in world.mentioned if name not in given]
    assert [frozen(o, names) for o in pp.ranked(reduced)] == order_given(world, given, names)
    assert reduced.is_compatible_with(tree, given)
    assert reduced.is_compatible_with(tree)


@randomly
def test_compatibility_follows_definition_12(rng):
    world = worlds.lp_tree(rng, 3)
    tree = worlds.loaded(world).preferences
    name, *names = worlds.shuffled(rng, world.mentioned)
    chain = [tree.index[each] for each in names]
    small = pp.LPTree([pp.prefer(x, worlds.shuffled(rng, x.values)) for x in chain])
    order = [frozen(outcome, names) for outcome in pp.ranked(small)]
    fits = [order == order_given(world, {name: v}, names) for v in world.domains[name]]
    assert [small.is_compatible_with(tree, {name: v}) for v in world.domains[name]] == fits
    assert small.is_compatible_with(tree) == any(fits)


def test_shared_subtrees_stay_shared():
    """Written out, this tree would have 2^200 leaves."""
    xs = [pp.Variable(f"x{i}", [0, 1]) for i in range(200)]
    subtrees = [[pp.prefer(xs[-1], [v, ...])] for v in (0, 1)]
    for x in reversed(xs[:-1]):
        cases = [pp.case(x, value, subtrees[value]) for value in (0, 1)]
        subtrees = [[pp.prefer(x, [v, ...]), *cases] for v in (0, 1)]
    tree = pp.LPTree(subtrees[0])
    assert tree.size == 399
    assert list(pp.solve(tree, {"x100": 1}).values()) == [0] * 100 + [1] * 100
    pp.limits.written_lines = 1000
    with pytest.raises(pp.SizeLimitReached, match="written_lines"):
        pp.dumps(tree)


def test_deep_nesting_does_not_recurse():
    size = 3000
    lines = [f"var x{i}: 0" for i in range(size)] + ["tree {"]
    lines += [f"x{i}: 0\ncase x{i} = 0 {{" for i in range(size)] + ["}"] * (size + 1)
    problem = pp.loads("\n".join(lines))
    assert problem.preferences.size == size
    assert pp.loads(pp.dumps(problem)) == problem


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("a: 0 > 1\ncase a = 0 {\nb: 0 > 1\n}", 5, "no case covers a = 1"),
        ("a: 0 > 1\ncase a = 0 {\nb: 0 > 1\n}\ncase a = 1 {\n}", 4, "leave out b"),
        ("a: 0 > 1\ncase a = 0 {\n}\ncase a in {0, 1} {\n}", 7, "two cases cover a = 0"),
        ("a: 0 > 1\ncase b = 0 {\n}", 5, "not the node just above"),
        ("a: 0 > 1\nb: 0 > 1\na: 1 > 0", 6, "twice on one branch"),
        ("a if b = 0: 0 > 1\nb: 0 > 1", 4, "not above it"),
        ("a: 0", 4, "not a total order"),
        ("a: 0 > 1 regardless of b", 4, "cannot have 'regardless of'"),
        ("a: 0 > 1\nrequire a = 0", 5, "cannot stand in a tree"),
        ("a: 0 > 1\n}\nprefer b: 0 > 1\ntree {", 7, "one tree"),
    ],
)
def test_errors(body, line, cause):
    error = refusal(f"var a: 0, 1\nvar b: 0, 1\ntree {{\n{body}\n}}")
    assert (error.source.line, cause in error.cause) == (line, True)
