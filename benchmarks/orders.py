"""Soft orders: each kind on the diamonds beside a pandas script, and a PC's goals as a group."""

import argparse
import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, shared

BUDGET = 3000
GRADES = {
    "color": [*"DEFGHIJ"],
    "clarity": ["IF", "VVS1", "VVS2", "VS1", "VS2", "SI1", "SI2", "I1"],
    "cut": ["Ideal", "Premium", "Very Good", "Good", "Fair"],
}
"""The values of each graded column, best first."""
ROWS = {
    "carat": "by highest",
    "price": "by lowest",
    **{name: " > ".join(map(json.dumps, grades)) for name, grades in GRADES.items()},
}
FOUR = ["carat", "color", "clarity", "cut"]
BUYER = ["carat", "clarity", "color", "price"]
PEOPLE = {"ann": BUYER, "bob": ["clarity", "color", "carat", "price"]}


def text(levels, **rows):
    """Write an order. Each variable of its levels has its usual row, unless one is given."""
    lines = [f"prefer {name}: {row}" for name, row in (ROWS | rows).items() if name in levels]
    return "\n".join([*lines, f"importance {levels}"])


def costs(frame):
    """Return the costs of the diamonds within the budget. Carats count in hundredths."""
    rows = frame[frame.price <= BUDGET]
    places = {name: rows[name].cat.codes + 1 for name in GRADES}
    return pd.DataFrame({"carat": -(rows.carat * 100).round(), "price": rows.price, **places})


def in_turn(rows, names):
    """Keep the rows that are least on each column in turn."""
    for name in names:
        rows = rows[rows[name] == rows[name].min()]
    return rows


def undominated(rows, names):
    """Keep one row for each vector that no other dominates."""
    rows = rows.drop_duplicates(names).sort_values(names)
    vectors, left, kept = rows[names].to_numpy(), np.arange(len(rows)), []
    while len(left):
        kept.append(left[0])
        left = left[(vectors[left] < vectors[left[0]]).any(axis=1)]
    return rows.iloc[kept]


def within(rows):
    """Carat within 25%."""
    near = rows[rows.carat <= 0.75 * rows.carat.min()]
    return in_turn(near, [*BUYER[1:], "carat"]).head(1)


def nearest(rows):
    """From 0.9 to 1 carat."""
    off = (rows.carat - rows.carat.clip(-100, -90)).abs()
    return in_turn(rows[off == off.min()], BUYER[1:]).head(1)


def capped(rows):
    """Up to 1 carat."""
    return in_turn(rows.assign(carat=rows.carat.clip(lower=-100)), BUYER).head(1)


def equal_values(rows):
    """The three best colours are as good as each other."""
    return in_turn(rows.assign(color=rows.color > 3), ["color", "carat", "price"]).head(1)


def or_better(rows):
    """Clarity VS2 or better."""
    return in_turn(rows[rows.clarity <= 5], BUYER).head(1)


def most_even(rows, names=FOUR):
    """Some columns as a group."""
    corners = pd.concat([in_turn(rows, [name, *names]).head(1) for name in names])[names]
    best, span = corners.min(), corners.max() - corners.min()
    largest = ((rows[names] - best) / span).max(axis=1)
    return in_turn(rows[largest == largest.min()], names).head(1)


def fair(rows):
    """The worst grade first, then carat and price."""
    worst_first = np.sort(rows[[*GRADES]].to_numpy())[:, ::-1]
    rows = rows.assign(**dict(zip("abc", worst_first.T, strict=True)))
    return in_turn(rows, [*"abc", "carat", "price"]).head(1)


def conditional(rows):
    """Clarity before colour for an ideal cut, and else after it."""
    rows = in_turn(rows, ["cut"])
    middle = ["clarity", "color"] if rows.cut.iloc[0] == 1 else ["color", "clarity"]
    return in_turn(rows, [*middle, "carat"]).head(1)


def people(rows):
    """The best worst place of two people, in their Pareto set."""
    ranks = {person: rows.groupby(names).ngroup() for person, names in PEOPLE.items()}
    front = undominated(rows.assign(**ranks), [*PEOPLE])
    places = front[[*PEOPLE]].rank(method="min")
    front = front.assign(worst=places.max(axis=1), best=places.min(axis=1))
    return in_turn(front, ["worst", "best", *PEOPLE]).head(1)


def diverse(rows):
    """Four, each the best that gains a share of some range over all before it."""
    rows = rows[BUYER].sort_values(BUYER)
    corners = rows.loc[rows.idxmin()]
    span, chosen, share = corners.max() - corners.min(), [rows.index[0]], 0.5
    while len(chosen) < 4:
        left = rows
        for label in chosen:
            left = left[(left <= rows.loc[label] - np.ceil(share * span)).any(axis=1)]
        if left.empty:
            share /= 2
        else:
            chosen.append(left.index[0])
    return rows.loc[chosen]


class Question(NamedTuple):
    """An order, its script, and the columns on which their answers must agree."""

    preferences: str
    script: Callable
    columns: list[str]
    ask: Callable = lambda solver, **options: [solver.solve(**options)]


STRICT, GROUP = " > ".join(BUYER), f"({', '.join(FOUR)})"
QUESTIONS = {
    "strict": Question(text(STRICT), lambda rows: in_turn(rows, BUYER).head(1), BUYER),
    "`within`": Question(text(STRICT, carat="by highest within 25%"), within, BUYER),
    "`nearest`": Question(text(STRICT, carat="by nearest 0.9..1"), nearest, BUYER[1:]),
    "`up to`": Question(text(STRICT, carat="by highest up to 1"), capped, BUYER[1:]),
    "equal values": Question(
        text("color > carat > price", color="{D, E, F} > {...}"), equal_values, ["carat", "price"]
    ),
    "or better": Question(
        text(STRICT),
        or_better,
        BUYER,
        lambda solver, **options: [solver.solve(require="clarity >= VS2", **options)],
    ),
    "a group": Question(text(GROUP), most_even, FOUR),
    "its Pareto set": Question(
        text(GROUP),
        lambda rows: undominated(rows, FOUR),
        FOUR,
        lambda solver, **options: list(solver.pareto(**options)),
    ),
    "`fair`": Question(text("fair(color, clarity, cut) > carat > price"), fair, ["carat", "price"]),
    "conditional importance": Question(
        text("cut > clarity > carat\nimportance cut > color > carat")
        + "\nimportance clarity > color if cut = Ideal\nimportance color > clarity otherwise",
        conditional,
        FOUR,
    ),
    "two people": Question(
        "\n".join(f"person {who} {{\n{text(' > '.join(own))}\n}}" for who, own in PEOPLE.items()),
        people,
        BUYER,
    ),
    "five, `distinct`": Question(
        text(STRICT),
        lambda rows: rows.sort_values(BUYER).drop_duplicates("clarity").head(5),
        BUYER,
        lambda solver, **options: list(islice(solver.ranked(distinct=["clarity"], **options), 5)),
    ),
    "four, `diverse`": Question(
        text(STRICT), diverse, BUYER, lambda solver, **options: solver.diverse(4, **options)
    ),
}


def processor_time(call, repeat):
    """Return a call's result, the seconds of its first run, and the median of `repeat` more."""
    times = []
    for _ in range(repeat + 1):
        start = time.process_time()
        result = call()
        times.append(time.process_time() - start)
    return result, times[0], median(times[1:])


def diamonds(repeat):
    """Ask each question of one loaded solver, and of one loaded frame."""
    path = shared() / "data" / "catalogues" / "diamonds.csv"
    solver = pp.Solver(pp.loads(f"include {json.dumps(str(path))}\nrequire price <= {BUDGET}"))
    solver.solve(preferences="prefer price: by lowest")
    frame = pd.read_csv(path, dtype={name: pd.CategoricalDtype(GRADES[name]) for name in GRADES})
    print_header("order", "first (ms)", "again (ms)", "pandas (ms)", "ratio", "answer")
    for name, (preferences, script, columns, ask) in QUESTIONS.items():
        found, first, again = processor_time(
            lambda ask=ask, order=preferences: ask(solver, preferences=order), repeat
        )
        rows, _, peer = processor_time(lambda script=script: script(costs(frame)), repeat)
        ours = pd.DataFrame(map(dict, found)).astype({"carat": float})[columns].values.tolist()
        if ours != (theirs := frame.loc[rows.index, columns].values.tolist()):
            sys.exit(f"{name}: pandas found {theirs}, and the solver {ours}")
        answer = " ".join(str(found[0][column]) for column in ("carat", "cut", "color", "clarity"))
        answer = answer if len(found) == 1 else f"{len(found)} outcomes"
        print_row(name, 1000 * first, 1000 * again, 1000 * peer, again / peer, answer)


def pc(repeat):
    """Time the whole command on eight part lists, with four goals as one group."""
    cases = shared().resolve() / "quantities"
    model = json.dumps(str(cases / "pc-front.pref"))
    recorded = json.loads((cases / "answers.json").read_text())["pc-front"]
    goals, times = recorded["names"], []
    front = pd.DataFrame(recorded["optima"], columns=goals)
    expected = front.loc[most_even(front * [-1, -1, -1, 1], goals).index[0]].tolist()
    with TemporaryDirectory() as folder:
        path = Path(folder, "group.pref")
        path.write_text(f"include {model}\nimportance ({', '.join(goals)})\n", "utf-8")
        command = [sys.executable, "-m", "pyasp_pref", "solve", path, "--json"]
        for _ in range(repeat):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            printed = subprocess.run(command, capture_output=True, check=True).stdout
            times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    [best] = json.loads(printed)["outcomes"]
    if [float(best[goal]) for goal in goals] != expected:
        sys.exit(f"the most even of the recorded optima is {expected}, and not {best}")
    print_header("median (s)", "most (s)", *goals)
    print_row(median(times), max(times), *(str(best[goal]) for goal in goals))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["diamonds", "pc"])
    parser.add_argument("--repeat", type=int, default=5)
    arguments = parser.parse_args()
    {"diamonds": diamonds, "pc": pc}[arguments.part](arguments.repeat)
