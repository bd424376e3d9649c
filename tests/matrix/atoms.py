"""Plans whose variables are the atoms of a random program. Plain clingo lists their outcomes."""

import json
import re
from operator import itemgetter

from tests.matrix.plans import Plan
from tests.matrix.specifications import answer_sets

_DERIVED = [
    "reach(X) :- on(X). reach(Y) :- reach(X), at(X,Y).",
    "reach(X) :- at(X,_), not on(X).",
    "reach(X) :- X = 1..3, X <= #count { Y : on(Y); Y,Z : at(Y,Z) }.",
    "reach(X) :- X = 1..3, 0 < #sum { Y : on(Y); -X : at(_,X) }.",
]
_RULES = [
    ":- on(X), at(X,X).",
    ":- not reach(2), on(3).",
    ":- at(1,X), at(2,X).",
    ":- 3 #sum { Y,X : at(X,Y) } 3.",
    "on(1); on(2) :- at(1,_).",
    "on(3) :- on(2), at(2,_). on(2) :- on(3).",
    "#edge (X,Y) : at(X,Y), X != Y.",
]


def _program(rng):
    low, size = rng.choice(["", "1"]), rng.randint(2, 3)
    lines = ["{ on(1..3) }.", f"{low} {{ at(X,1..{size}) }} 1 :- X = 1..2.", rng.choice(_DERIVED)]
    lines.append("load(N) :- N = #count { X : on(X) }. pay(X,2*X-3) :- reach(X).")
    return [*lines, *rng.sample(_RULES, rng.randint(0, 3)), "#show on/1. #show at/2."]


def _numbers(atoms, pattern):
    return [int(found[1]) for atom in atoms if (found := re.fullmatch(pattern, atom))]


def plan(rng):
    """Return a plan. A value that no answer set has may be missing from its domains."""
    answers = []
    while not answers:
        rules = _program(rng)
        answers = [atoms for atoms, _ in answer_sets("\n".join(rules))]
    lines = ["program " + ", ".join(map(json.dumps, rules)), "atoms on(_), at(_, *), load(*)"]
    made = Plan(lines, outcomes=[])
    for atoms in answers:
        outcome = {f"on({x})": str(f"on({x})" in atoms).lower() for x in (1, 2, 3)}
        for x in (1, 2):
            outcome[f"at({x})"] = [*_numbers(atoms, rf"at\({x},(\d)\)"), "none"][0]
        outcome["load"] = _numbers(atoms, r"load\((\d)\)")[0]
        outcome["reached"] = len(_numbers(atoms, r"reach\((\d)\)"))
        outcome["paid"] = sum(_numbers(atoms, r"pay\(\d,(-?\d)\)"))
        made.outcomes.append(outcome)
    made.lines += ["let reached = count(reach(_))", "let paid = sum(pay(_, *))"]
    made.domains = {f"on({x})": ["false", "true"] for x in (1, 2, 3)}
    sizes = range(1, int(re.search(r"at\(X,1\.\.(\d)", rules[1])[1]) + 1)
    for name in ("at(1)", "at(2)"):
        made.domains[name] = [*sizes, *["none"] * any(o[name] == "none" for o in made.outcomes)]
    made.domains["load"] = [0, 1, 2, 3]
    made.lets, made.numeric = ["reached", "paid"], ["load", "reached", "paid"]
    made.numbers = {name: itemgetter(name) for name in made.numeric}
    for _ in range(rng.randint(0, 2)):
        made.requirements.append(made.comparison(rng, 0))
    return made
