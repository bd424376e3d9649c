"""Learned models on public sales and rankings, scored on what they were not learned from."""

import argparse
import csv
import gzip
import tempfile
import warnings
from functools import cache
from itertools import combinations, permutations
from pathlib import Path
from random import Random

import numpy as np

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, shared, timed


def rows_of(path):
    """Return the header and the rows of a CSV file."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        header, *rows = csv.reader(file)
    return header, rows


def written(path, header, rows):
    """Write a CSV file, and return its path."""
    with Path(path).open("w") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def foreseen(complete, cars):
    """Visit each car's variables in a random order, and guess each from those before it."""
    rng, right = Random(0), []
    for car in cars:
        known, best = {}, complete({})
        for name in rng.sample(list(car), len(car)):
            right.append(best is not None and best[name] == car[name])
            known[name] = car[name]
            best = best if right[-1] else complete(known)
    return 100 * sum(right) / len(right)


def sales():
    """Score through the solver, which shares no code with the learner."""
    titles = "statements", "seconds", "10 x rows", "commonest", "all cars", "unseen cars"
    print_header("sales", *titles, "feasible cars", "under constraints")
    for name in ("small", "medium"):
        train, test = (
            shared() / f"data/sales/renault-{name}-{x}.csv.gz" for x in ("train", "test")
        )
        (header, sold), (_, asked) = rows_of(train), rows_of(test)
        problem, seconds = timed(pp.learn, train)
        with tempfile.TemporaryDirectory() as folder:
            _, longer = timed(pp.learn, written(Path(folder, "more.csv"), header, sold * 10))
        seen = set(map(tuple, sold))
        cars = [dict(zip(header, map(int, row), strict=True)) for row in asked]
        unseen = [car for car, row in zip(cars, asked, strict=True) if tuple(row) not in seen]
        usual = {x: int(max(set(c), key=c.count)) for x, *c in zip(header, *sold, strict=True)}
        model = pp.learn(train, model=pp.load(shared() / f"data/renault/{name}.xml"))
        bound, free = pp.Solver(model), pp.Solver(model.preferences)
        feasible = [car for car in cars if _is_feasible(bound, car)]
        scores = [
            foreseen(lambda _, usual=usual: usual, cars),
            *(foreseen(_completer(problem), some) for some in (cars, unseen)),
            foreseen(free.solve, feasible),
            foreseen(bound.solve, feasible),
        ]
        cells = [f"{score:.1f}" for score in scores]
        cells[2] += f" ({len(unseen)} cars)"
        cells[3] += f" ({len(feasible):,} cars)"
        print_row(name, len(problem.preferences.statements), seconds, longer, *cells)


def _completer(problem):
    """Complete without the values that were never sold, which the model does not have."""
    solver = pp.Solver(problem)
    domains = {variable.name: set(variable.values) for variable in problem.variables}
    return lambda known: solver.solve({x: v for x, v in known.items() if v in domains[x]})


def _is_feasible(solver, car):
    try:
        return solver.solve(car) is not None
    except pp.PrefError:  # a value that the model lacks
        return False


def kept(problem, header, rows, pairs):
    """Return the per cent of pairs whose better row comes first in the solver's ranking."""
    places = {tuple(map(str, o.values())): at for at, o in enumerate(pp.ranked(problem))}
    place = np.array([places[tuple(row[: len(header) - 1])] for row in rows])
    return 100 * (place[pairs[:, 0]] < place[pairs[:, 1]]).mean()


def ceiling(rows):
    """Return the per cent of all pairs that the best LP-tree keeps, by trying every tree."""
    *cells, rank = (np.unique(column, return_inverse=True)[1] for column in zip(*rows, strict=True))
    beats = np.triu(np.ones((rank.max() + 1,) * 2), 1)

    @cache
    def fewest_errors(path):
        inside = np.all([rank >= 0, *(cells[x] == value for x, value in path)], axis=0)
        costs = []
        for x in set(range(len(cells))) - dict(path).keys() if len({*rank[inside]}) > 1 else ():
            counts = np.zeros((cells[x].max() + 1, len(beats)))
            np.add.at(counts, (cells[x][inside], rank[inside]), 1)
            wins, values = counts @ beats @ counts.T, range(len(counts))
            own = min(sum(wins[b, a] for a, b in combinations(o, 2)) for o in permutations(values))
            if own < min(costs, default=np.inf):
                costs.append(own + sum(fewest_errors(path | {(x, value)}) for value in values))
        return min(costs, default=0)

    return 100 - 100 * fewest_errors(frozenset()) / (rank[:, None] < rank).sum()


def ranks():
    """Learn from 70% of the pairs, and from the pairs of 70% of the items, in ten splits each."""
    titles = "statements", "seconds", "other pairs", "any tree", "unseen items"
    print_header("items", *titles, "by rank (s)", "10 x rows")
    for name in ("cars", "nursery", "tictactoe"):
        path, runs = shared() / f"data/ranked/{name}.csv", []
        header, rows = rows_of(path)
        rank = np.array([int(row[-1]) for row in rows])
        for rng in map(np.random.default_rng, range(10)):
            pairs = rng.permutation(np.argwhere(rank[:, None] < rank))
            known, others = np.split(pairs, [int(0.7 * len(pairs))])
            problem, seconds = timed(pp.learn, path, pairs=known, ignore=["rank"])
            is_seen = (rng.random(len(rows)) < 0.7)[pairs]
            of_some = pp.learn(path, pairs=pairs[is_seen.all(axis=1)], ignore=["rank"])
            unseen = kept(of_some, header, rows, pairs[~is_seen.any(axis=1)])
            size = len(problem.preferences.statements)
            runs.append((size, seconds, kept(problem, header, rows, others), unseen))
        with tempfile.TemporaryDirectory() as folder:
            more = written(Path(folder, "more.csv"), header, rows * 10)
            times = [timed(pp.learn, file, rank="rank")[1] for file in (path, more)]
        size, seconds, score, unseen = np.mean(runs, axis=0).tolist()
        spread = f"{score:.2f} ({min(r[2] for r in runs):.2f} to {max(r[2] for r in runs):.2f})"
        print_row(name, round(size), seconds, spread, f"{ceiling(rows):.2f}", unseen, *times)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["sales", "ranks"])
    warnings.simplefilter("ignore", pp.PrefWarning)
    {"sales": sales, "ranks": ranks}[parser.parse_args().what]()
