"""The example models, and the files that users of earlier releases have stored."""

from decimal import Decimal

import pytest

import pyasp_pref as pp
from tests.support import EXPORTED, ROOT, answer_sets, clingos, repeated

STORED = ROOT / "tests" / "stored"
"""Files as each format version wrote them. They are never regenerated."""


@pytest.mark.filterwarnings("ignore:.*no number")
@pytest.mark.parametrize("path", EXPORTED, ids=lambda path: path.stem)
def test_fact_files_are_current(path):
    """To renew one: pyasp-pref export NAME.pref --to facts > NAME.lp"""
    assert path.with_suffix(".lp").read_text("utf-8") == pp.dumps(pp.load(path), "facts")


@clingos
@pytest.mark.parametrize("name", ["laptop", "trip", "courses"])
def test_version_1_still_opens(binary, name):
    problem = pp.load(STORED / f"v1-{name}.pref")
    assert pp.load(STORED / f"v1-{name}.lp") == problem
    answers, _ = answer_sets(binary, "optimize.lp", (STORED / f"v1-{name}.lp").read_text("utf-8"))
    stored = dict(answers[-1]["holds"])
    assert problem.preferences.compare(stored, pp.solve(problem)).relation == "equal"
    assert pp.solve(problem, stored) == stored


@clingos
@pytest.mark.filterwarnings("ignore:.*no number")
@pytest.mark.parametrize(("name", "total"), [("laptop", "1449.90"), ("bike", "1433.30")])
def test_version_2_still_opens(binary, name, total):
    problem = pp.load(STORED / f"v2-{name}.pref")
    assert pp.load(STORED / f"v2-{name}.lp") == problem
    answers, _ = answer_sets(binary, "optimize.lp", (STORED / f"v2-{name}.lp").read_text("utf-8"))
    assert pp.solve(problem, dict(answers[-1]["holds"]))["total"] == Decimal(total)
    assert pp.solve(problem)["total"] == Decimal(total)


@clingos
@pytest.mark.parametrize("name", ["flight", "flats", "chores", "covered"])
def test_version_3_still_opens(binary, name):
    problem = pp.load(STORED / f"v3-{name}.pref")
    assert pp.load(STORED / f"v3-{name}.lp").preferences == problem.preferences
    answer, _ = repeated(binary, (STORED / f"v3-{name}.lp").read_text("utf-8"))
    stored = pp.solve(problem, dict(answer["holds"]))
    assert pp.compare(problem, stored, pp.solve(problem)).relation == "equal"
