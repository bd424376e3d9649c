"""Models built in Python."""

import pytest

import pyasp_pref as pp

main, guests = pp.Variable("main", ["meat", "fish"]), pp.Variable("guests", range(1, 5))


def test_python_and_text_build_the_same_problem():
    net = pp.CPRNet(
        [
            pp.prefer(main, ["fish", ...]),
            pp.prefer(guests, by="highest", when={main: "meat"}),
            pp.prefer(guests, [2, ...], otherwise=True),
        ],
        [main, guests],
    )
    rules = [
        pp.require(main.equals("fish").implies(2 * guests + 1 >= 7), "enough"),
        pp.forbid([main, guests], [(..., 3)]),
    ]
    problem = pp.Problem([main, guests], net, rules)
    assert problem == pp.loads("""
        var main: meat, fish
        var guests: 1..4
        prefer main: fish > meat
        prefer guests if main = meat: 4 > 3 > 2 > 1
        prefer guests otherwise: 2 > 1 > 3 > 4
        importance main > guests
        require "enough": main = fish -> 2 * guests + 1 >= 7
        forbid (main, guests): (*, 3)
    """)
    assert pp.solve(problem) == {"main": "fish", "guests": 4}


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: pp.Variable("x", []), "no values"),
        (lambda: pp.Variable("x", "ab"), "not a list"),
        (lambda: pp.Variable("x", [1, "1"]), "twice"),
        (lambda: pp.Variable(3, [1]), "cannot name"),
        (lambda: pp.Variable("x", range(10**12)), "domain_size"),
        (lambda: pp.prefer(main, "meat"), "list of values"),
        (lambda: pp.prefer(main, by="lowest"), "not a number"),
        (lambda: pp.require(main == "fish"), "not a formula"),
        (lambda: pp.require(1 <= guests <= 2), "no truth value"),
        (lambda: guests**2, "there is no"),
        (lambda: main + 1, "cannot be used as a number"),
        (lambda: pp.allow([main], [("meat", "fish")]), "not a row"),
        (lambda: pp.Problem([main], constraints=[pp.require(guests > 1)]), "not among"),
        (lambda: pp.Problem([main, pp.Variable("main", [1])]), "different values"),
        (lambda: pp.solve("dinner.pref"), "not a Problem"),
    ],
)
def test_mistakes_are_refused_when_made(build, cause):
    with pytest.raises(pp.PrefError, match=cause):
        build()
