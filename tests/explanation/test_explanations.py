"""What explanations cite. The matrix checks them against brute force."""

import pickle

import pytest

import pyasp_pref as pp
from tests import worlds
from tests.support import INSTANCES


def test_a_clause_is_a_constraint_with_its_line(write):
    path = write("m.cnf", "c 1 a\nc 2 b\np cnf 3 3\n-1 2 0\n3 1 0\n-2 0\n")
    reason = pp.why_not(pp.load(path), {"a": "true", "x3": "true"})
    assert [constraint.source.line for constraint in reason.constraints] == [4, 6]
    assert reason.wishes == {"a": "true"}


def test_an_included_program_is_one_constraint(write):
    write("rules.lp", 'p :- holds("x",1).\n:- p.\n')
    reason = pp.why_not(pp.load(write("m.pref", 'var x: 1, 2\ninclude "rules.lp"')), {"x": 1})
    assert [constraint.label for constraint in reason.constraints] == ["rules.lp"]


def test_a_reason_can_be_pickled():
    reason = pp.why_not(pp.load(INSTANCES / "dinner.pref"), {"wine": "white"})
    assert str(pickle.loads(pickle.dumps(reason))) == str(reason)


def test_running_out_of_time_is_no_reason():
    with pytest.raises(pp.TimeLimitReached):
        pp.why_not(pp.loads(worlds.pigeons(15)), {}, 0.2)


def test_the_nearest_bound_beside_a_program():
    text = (
        'var bounded: 1..5\nvar y: 1..5\nprogram ":- holds(\\"y\\", 1)."\nrequire bounded + y <= 4'
    )
    [nearest] = pp.why_not(pp.loads(text), {"bounded": 4}).nearest
    assert (nearest.value, nearest.bound) == (6, 4)
