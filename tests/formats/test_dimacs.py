"""DIMACS CNF."""

import pytest

import pyasp_pref as pp
from tests.oracle import frozen
from tests.worlds import randomly


def test_names_split_clauses_and_the_closing_mark(write):
    problem = pp.load(write("m.cnf", "c 1 Sun roof\nc a remark\np cnf 2 2\n1\n2 0 -2 0\n%\n0\n"))
    assert list(pp.feasible(problem)) == [{"Sun roof": "true", "x2": "false"}]
    assert [constraint.source.line for constraint in problem.constraints] == [4, 5]


@randomly
def test_clauses_mean_what_they_say(rng, write):
    size = rng.randint(1, 5)
    literals = [sign * i for i in range(1, size + 1) for sign in (1, -1)]
    clauses = [rng.choices(literals, k=rng.choice([0, *[1, 2, 3] * 9])) for _ in range(5)]
    clauses *= rng.choice([1, 100])  # enough for the backend
    body = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    write("m.cnf", f"p cnf {size} {len(clauses)}\n{body}")
    first = rng.choice(["", "var x1: true, false\n", "var other: 0\n"])
    problem = pp.load(write("m.pref", first + 'include "m.cnf"'))
    names = [f"x{i}" for i in range(1, size + 1)]
    expected = {
        tuple(["false", "true"][bits >> i & 1] for i in range(size))
        for bits in range(2**size)
        if all(any((bits >> abs(i) - 1 & 1) == (i > 0) for i in clause) for clause in clauses)
    }
    assert {frozen(outcome, names) for outcome in pp.feasible(problem)} == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("1 2 0", 1, "expected the DIMACS header"),
        ("p cnf 2 1\n1 3 0", 2, "'3' is not a literal"),
        ("p cnf 2 1\n1 2", 2, "does not end"),
        ("p cnf 2 2\n1 2 0", 1, "promises 2 clauses"),
    ],
)
def test_errors(write, text, line, cause):
    with pytest.raises(pp.PrefError, match=cause) as caught:
        pp.load(write("m.dimacs", text))
    assert caught.value.source.line == line


@pytest.mark.parametrize(
    "odd", ["", "1 0 -2 0\n", "1\n-2 0\n", "c so far\n", "\n", "0\n", " 3  0\n"]
)
def test_long_files_are_read_alike_in_any_layout(odd, write):
    lines = [f"{n % 9 + 1} -{n % 7 + 1} 0\n" for n in range(3000)]
    body = "".join([*lines[:2000], odd, *lines[2000:]])
    text = f"p cnf 9 {body.split().count('0')}\n{body}"
    quick, slow = (pp.load(write("f.cnf", text + end)).constraints for end in ("", "c end\n"))
    assert [(c, c.source) for c in quick] == [(c, c.source) for c in slow]
