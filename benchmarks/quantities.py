"""Prices and totals: beside CP-SAT, from the file, as catalogues grow, and under a time limit."""

import argparse
import json
import os
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, shared, timed

CASES = "pc-build", "diamonds", "costs-automotive01", "costs-linux", "rota"


def numbers(problem, outcome, names):
    """Return the numbers of some variables in an outcome."""
    variables = map(problem.variable, names)
    return [
        v.numbers.amounts[v.position(outcome[v.name])] / 10**v.numbers.places
        if v.notation
        else float(outcome[v.name])
        for v in variables
    ]


def command(*arguments):
    """Run Python in a new process. Return its seconds, its peak in MB, and what it prints."""
    start = time.perf_counter()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, *map(str, arguments)], **pipes) as process:
        printed = process.stdout.read()
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    return time.perf_counter() - start, peak // 1024, printed


def cases(repeat):
    """Time each case. CP-SAT tries every set-up, and the quickest is then timed like ours."""
    folder = shared() / "quantities"
    whole = {name: command("-m", "pyasp_pref", "solve", folder / f"{name}.pref") for name in CASES}
    from benchmarks import cpsat_numbers

    answers = json.loads((folder / "answers.json").read_text())
    print_header("case", "solve (s)", "CP-SAT (s)", "its set-up", "ratio", "command (s)", "MB")
    for name in CASES:
        problem, [expected] = pp.load(folder / f"{name}.pref"), answers[name]["optima"]

        def peer(set_up, limit, problem=problem, expected=expected):
            try:
                found, seconds = timed(
                    lambda: cpsat_numbers.Model(problem, set_up, limit).optimum()
                )
            except TimeoutError:
                return float("inf")
            if found != expected:
                sys.exit(f"CP-SAT found {found}, and not {expected}")
            return seconds

        tried = {}
        for set_up in [*cpsat_numbers.SET_UPS] * 3:  # one try is too noisy to choose by
            seconds = peer(set_up, min([10, *tried.values()]))
            tried[set_up] = min(seconds, tried.get(set_up, seconds))
        best, runs = min(tried, key=tried.get), []
        for _ in range(repeat):
            outcome, seconds = timed(pp.solve, problem)
            if numbers(problem, outcome, answers[name]["names"]) != expected:
                sys.exit(f"solve found another optimum of {name}")
            runs.append((seconds, peer(best, 60)))
        ours, theirs = map(median, zip(*runs, strict=True))
        print_row(name, ours, theirs, best, theirs / ours, *whole[name][:2])


def rows(repeat):
    """Time the command on two part lists under a budget, of which one grows."""
    print_header("rows", "seconds", "MB")
    model = """include "a.csv" as a\ninclude "b.csv" as b\nlet total = sum(price)
        require total <= 1500 and a.socket = b.socket
        prefer a.speed: by highest\nprefer b.speed: by highest\nprefer total: by lowest
        importance a.speed > b.speed > total"""
    for size in (5_000, 50_000, 500_000):
        with TemporaryDirectory() as folder:
            for file, length in (("a.csv", size), ("b.csv", 500)):
                rng, lines = Random(size), ["name,price,speed,socket"]
                for at in range(length):
                    speed = rng.randint(1, 5000)
                    price = speed * rng.uniform(0.3, 0.5)
                    lines.append(f"part {at},{price:.2f},{speed},s{rng.randint(1, 5)}")
                Path(folder, file).write_text("\n".join(lines))
            Path(folder, "m.pref").write_text(model)
            runs = [
                command("-m", "pyasp_pref", "solve", Path(folder, "m.pref")) for _ in range(repeat)
            ]
        if b"total" not in runs[0][2]:
            sys.exit("the command found no outcome")
        print_row(f"{size:,}", median(run[0] for run in runs), runs[0][1])


def colours(repeat):
    """Colour random graphs of 70 nodes and density 0.5, for 3 seconds each."""
    print_header("seed", "colours", "seconds")
    for seed in range(repeat):
        rng, nodes = Random(seed), [pp.Variable(f"n{i}", range(1, 31)) for i in range(70)]
        edges = [pp.require(~a.equals(b)) for a, b in combinations(nodes, 2) if rng.random() < 0.5]
        used = pp.let("colours", pp.maximum(nodes))
        problem = pp.Problem(nodes, pp.CPRNet([pp.prefer(used, by="lowest")], [used]), edges)
        start = time.perf_counter()
        try:
            best = pp.solve(problem, time_limit=3, engine="clingo")
        except pp.TimeLimitReached as error:
            best = error.best
        if pp.violations(problem, best):
            sys.exit("the outcome is not feasible")
        print_row(seed, best["colours"], time.perf_counter() - start)


def fronts(repeat):
    """Time whole processes on the Pareto set of one catalogue."""
    print_header("catalogue", "optima", "command (s)", "plain Python (s)", "paretoset (s)", "ratio")
    rng, script = Random(0), Path(__file__).with_name("plain_front.py")
    with TemporaryDirectory() as folder:
        lines = [
            f"p{at}," + ",".join(f"{rng.uniform(0, 999):.2f}" for _ in "abcd")
            for at in range(20_000)
        ]
        (random := Path(folder, "random.csv")).write_text("\n".join(["name,a,b,c,d", *lines]))
        diamonds = shared().resolve() / "data/catalogues/diamonds.csv"
        for file, words in ((diamonds, "+carat -price -table"), (random, "-a -b +c +d")):
            by = {"+": "highest", "-": "lowest"}
            text = "".join(f"prefer {word[1:]}: by {by[word[0]]}\n" for word in words.split())
            (model := Path(folder, "m.pref")).write_text(f'include "{file}"\n{text}')
            ways = [
                ["-m", "pyasp_pref", "solve", model, "--all", "--csv"],
                [script, file, *words.split()],
                [script, file, *words.split(), "paretoset"],
            ]
            runs = [[command(*way) for way in ways] for _ in range(repeat)]
            ours, *peers = (printed for _, _, printed in runs[0])
            if {int(peer) for peer in peers} != {ours.count(b"\n") - 1}:
                sys.exit("the three found different numbers of optima")
            times = [median(run[0] for run in own) for own in zip(*runs, strict=True)]
            print_row(file.stem, int(peers[0]), *times, times[0] / times[1])


def parts(_):
    """Time the Pareto set across eight part lists, and give CP-SAT ten times as long."""
    from benchmarks import cpsat_numbers

    expected = json.loads((shared() / "quantities/answers.json").read_text())["pc-front"]
    start, found, times = time.perf_counter(), [], []
    problem = pp.load(shared() / "quantities/pc-front.pref")
    for outcome in pp.pareto(problem):
        found.append(numbers(problem, outcome, expected["names"]))
        times.append(time.perf_counter() - start)
    seconds = time.perf_counter() - start
    print_header("solver", "optima", "first (s)", "seconds")
    print_row("pareto, from the file", len(found), times[0], seconds)
    start, theirs, times = time.perf_counter(), [], []
    with suppress(TimeoutError):
        for point in cpsat_numbers.Model(problem, "default", 10 * seconds).front():
            theirs.append(point)
            times.append(time.perf_counter() - start)
    print_row("CP-SAT", len(theirs), times[0], time.perf_counter() - start)
    if sorted(found) != sorted(expected["optima"]) or any(point not in found for point in theirs):
        sys.exit("the sets differ")


if __name__ == "__main__":
    known = {part.__name__: part for part in (cases, rows, colours, fronts, parts)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=known)
    parser.add_argument("--repeat", type=int, default=5)
    options = parser.parse_args()
    warnings.simplefilter("ignore", pp.PrefWarning)
    known[options.part](options.repeat)
