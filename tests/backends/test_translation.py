"""Constraints stay small, and their numbers stay exact."""

import pytest

import pyasp_pref as pp


def test_wide_constraints_are_not_multiplied_out():
    xs = [pp.Variable(f"x{i}", range(40)) for i in range(40)]
    rules = [
        pp.require(pp.total(xs) >= 700),
        pp.require(pp.alldifferent(*xs)),
        pp.allow(xs, [[3, *[...] * 39], [*[...] * 39, 5]]),
        pp.require(pp.count(*(x > 30 for x in xs)) <= 12),
    ]
    problem = pp.Problem(xs, constraints=rules)
    assert len(pp.dumps(problem, "facts")) < 1_000_000
    found = list(pp.solve(problem).values())
    assert sorted(found) == list(range(40))
    assert found[0] == 3 or found[-1] == 5


def test_large_values_with_a_small_span_are_exact():
    problem = pp.loads("""
        var x: 2147483645..2147483647
        var y: 2147483645..2147483647
        require 1000 * x + 1000 * y > 4294967292000
    """)
    assert pp.count_feasible(problem) == 3


def test_a_sum_that_would_wrap_is_refused():
    problem = pp.loads("""
        var x: 0, 1, 2000000000
        var y: 0, 1, 2000000001
        var z: 0, 1, 2000000003
        require x + y + z >= 3000000000
    """)
    with pytest.raises(pp.SizeLimitReached) as caught:
        pp.solve(problem)
    assert caught.value.source.line == 5


def test_nul_in_a_name_is_solved_but_not_exported():
    problem = pp.loads('var x: "a\\u0000b", "a\\u0000c"\nprefer x: "a\\u0000c" > ...')
    assert pp.solve(problem) == {"x": "a\0c"}
    with pytest.raises(pp.PrefError, match="NUL"):
        pp.dumps(problem, "facts")
