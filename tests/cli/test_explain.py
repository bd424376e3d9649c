"""`why-not` and `explain`. The manual's examples check their sentences."""

import json
import re
import shlex

import pytest

from tests.support import INSTANCES, run

DINNER = INSTANCES / "dinner.pref"


def document(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def test_an_infeasible_wish():
    found = document("why-not", DINNER, "main=fish,soup=fish", "wine=red")
    text = 'require "not fish twice": main = fish -> soup != fish'
    rule = {"label": "not fish twice", "text": text, "file": str(DINNER), "line": 11}
    assert found["constraints"] == found["mend"] == [rule]
    assert (found["feasible"], found["wishes"]) == (False, {"main": "fish", "soup": "fish"})


def test_a_wish_that_loses():
    loss = document("why-not", DINNER, "soup=fish")["loss"]
    assert (loss["best"]["main"], loss["winner"]["main"], loss["variable"]) == (
        "meat",
        "fish",
        "main",
    )
    assert loss["preferences"][0]["text"] == "prefer main: fish > meat"


def test_an_infeasible_model(write):
    path = write("m.pref", "var x: 1, 2\nrequire x = 1\nrequire x = 2")
    assert "every outcome is ruled out by" in run("why-not", path).stdout
    assert run("explain", path).exit_code == 1


def test_explain_some_variables():
    [shortfall] = document("explain", DINNER, "soup", "main")["shortfalls"]
    assert shortfall["obstacles"][0]["choices"] == {"main": "fish"}
    assert run("explain", DINNER, "main").stdout == "main = fish is its first choice\n"
    assert "did you mean soup" in run("explain", DINNER, "sup").stderr


@pytest.mark.parametrize(
    "formula", ["ram>=32", "ram != 8", "ram=32 and disk=512", "ram in {32, 64}", "ram <= 16"]
)
@pytest.mark.parametrize("command", [["why-not"], ["solve", "--given"]])
def test_a_formula_in_place_of_values_is_sent_to_require(command, formula):
    start = command[0], INSTANCES / "laptop.pref"
    refused = run(*start, *command[1:], formula)
    assert refused.exit_code == 2
    advice = shlex.split(re.search("fix: write (.*) instead", refused.stderr)[1])
    assert advice == ["--require", formula]
    assert run(*start, *advice).exit_code == 0


def test_a_value_that_the_model_lacks_is_no_formula():
    assert "7 is not a value of ram" in run("why-not", INSTANCES / "laptop.pref", "ram=7").stderr
