"""`dominates`, `compare`, `undominated`, and `solve` on models with several optima."""

import json

import pytest

import pyasp_pref as pp
from pyasp_pref.formats.cpnet_xml import write_query
from tests.support import INSTANCES, figure, run, short

NET = INSTANCES / "paper" / "figure3.pref"


def test_yes_comes_with_a_sequence():
    result = run("dominates", NET, "A=a1,B=b1,C=c1", "A=a2,B=b1,C=c2", "--method", "paper")
    assert result.stdout == "yes, by 2 flips:\n  A: a2 -> a1\n  C: c2 -> c1\n"


def test_no_comes_with_a_reason(write):
    worse = write("worse.json", json.dumps(short("a1b1c1")))
    result = run("dominates", NET, "A=a2,B=b2,C=c2", f"@{worse}", "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["dominates"], document["flips"]) == (0, False, [])
    assert document["reason"]["text"] == "A cannot improve from a1 to a2"


def test_query_files(write):
    write("net.xml", pp.dumps(figure(3), "xml"))
    text = write_query(r"D:\nets\net.xml", short("a1b1c2"), short("a2b1c1"))
    one = write("one.xml", text.replace("BETTER", "better"))
    other = write("other.xml", text.replace("DOMINANCE", "CONSISTENCY"))
    first, second = map(json.loads, run("dominates", one, other, "--json").stdout.splitlines())
    assert (first["dominates"], first["flips"][0], second["consistent"]) == (
        True,
        short("a2b1c1"),
        True,
    )


def test_running_out_of_time_is_not_no():
    result = run("dominates", NET, "A=a1,B=b1,C=c1", "A=a2,B=b1,C=c2", "--json", "--time-limit", 0)
    assert (result.exit_code, json.loads(result.stdout)) == (3, {"status": "timeout"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["A=a1", "A=a2,B=b1,C=c2"], "no value is given for B, C"),
        (["A=a1"], "a model and two outcomes"),
        ([], "two outcomes"),
    ],
)
def test_bad_input(arguments, message):
    result = run("dominates", NET, *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_compare_and_undominated():
    assert run("compare", NET, "A=a2,B=b1,C=c1", "A=a1,B=b1,C=c2").stdout == "worse\n"
    document = json.loads(run("undominated", NET, "A=a1,B=b1,C=c2", "--json").stdout)
    assert (document["undominated"], document["better"]) == (False, short("a1b1c1"))


def test_solve_says_whether_other_optima_may_exist(write):
    model = write(
        "m.pref", "var a: 0, 1\nvar b: 0, 1\nprefer a: 1 > 0\nprefer b: 1 > 0\nrequire a + b < 2"
    )
    assert "may have other undominated outcomes" in run("solve", model).stdout
    document = json.loads(run("solve", model, "--all", "--json").stdout)
    assert (len(document["outcomes"]), document["complete"]) == (2, True)


def test_pairwise_gives_a_cyclic_cpr_net_a_meaning(write):
    model = write("m.pref", pp.dumps(figure(3)) + "importance C > A")
    assert "--pairwise" in run("check", model).stderr
    document = json.loads(run("check", model, "--pairwise", "--json").stdout)
    assert (document["consistent"], document["cycle"][0]) == (False, document["cycle"][-1])
    assert run("solve", model, "--pairwise").exit_code == 0


def test_generated_queries_are_answered(write):
    net = write("net.pref", run("generate", "cp-net", "-n", 8).stdout)
    lines = run("generate", "queries", "--file", net, "--queries", 5).stdout
    pairs = [(query["better"], query["worse"]) for query in map(json.loads, lines.splitlines())]
    expected = [bool(pp.dominates(pp.load(net), *pair)) for pair in pairs]
    for source in (write("queries.jsonl", lines), "-"):
        printed = run("dominates", net, source, "--json", stdin=lines).stdout
        assert [json.loads(line)["dominates"] for line in printed.splitlines()] == expected
    assert (
        "bad.jsonl:6: this line" in run("dominates", net, write("bad.jsonl", lines + "[]")).stderr
    )
