"""Many requests on one `Solver`: beside loading again and beside a MiniSat that is kept."""

import argparse
import sys
from functools import partial
from itertools import islice
from random import Random
from statistics import geometric_mean, median

import psutil

import pyasp_pref as pp
from benchmarks import minisat
from benchmarks.common import print_header, print_row, shared, timed


class Requests:
    """Random requests that can be met."""

    def __init__(self, problem):
        self.random, self.solver = Random(0), pp.Solver(problem)
        self.possible = {x: v for x, v in self.solver.possible().items() if len(v) > 1}
        self.variables = list(map(problem.variable, self.possible))
        self.solver.solve()

    def given(self):
        """Return one choice."""
        name = self.random.choice(self.variables).name
        return {name: self.random.choice(self.possible[name])}

    def preferences(self):
        """Return a CPR-net over 20 variables."""
        order = self.random.sample(self.variables, 20)
        rows = [pp.prefer(x, self.random.sample(x.values, len(x.values))) for x in order]
        return pp.CPRNet(rows, order)

    def formula(self):
        """Return a bound on how many of five choices are made."""
        tests = [
            self.solver.problem.variable(x).equals(v)
            for _ in range(5)
            for x, v in self.given().items()
        ]
        return pp.count(tests) >= 2


def speed(name, problem, _):
    """Print the medians of 30 requests of each kind, and return the two gains."""
    requests, peer, runs = Requests(problem), minisat.Loaded(problem), []
    for _ in range(30):
        given, net = requests.given(), requests.preferences()
        other = problem.with_preferences(net)
        calls = [
            (pp.solve, problem, given),
            (requests.solver.solve, given),
            (peer.solve, given),
            (pp.solve, other),
            (partial(requests.solver.solve, preferences=net),),
            (peer.solve, {}, net),
        ]
        outcomes, seconds = zip(*(timed(*call) for call in calls), strict=True)
        for model, found in ((problem.preferences, outcomes[:3]), (net, outcomes[3:])):
            if any(model.compare(found[0], each).relation != "equal" for each in found):
                sys.exit("the solvers found different optima")
        runs.append(seconds)
    times = [1000 * median(column) for column in zip(*runs, strict=True)]
    gains = times[0] / times[1], times[3] / times[4]
    print_row(name, *times[:3], gains[0], *times[3:], gains[1])
    return gains


def endurance(name, problem, number):
    """Print the time and the memory over the first and the last tenth of many mixed requests."""
    requests, times, memory = Requests(problem), [], []
    solver = requests.solver
    kinds = [
        lambda: solver.solve(requests.given()),
        lambda: solver.solve(require=requests.formula()),
        lambda: solver.solve(requests.given(), preferences=requests.preferences()),
        lambda: list(islice(solver.ranked(preferences=requests.preferences()), 3)),
        lambda: next(solver.feasible(requests.given(), require=requests.formula()), None),
    ] * 10 + [
        lambda: solver.possible(requests.given()),
        lambda: solver.why_not(requests.given() | requests.given()),
    ]
    for at in range(number):
        times.append(timed(kinds[at % len(kinds)])[1])
        memory.append(psutil.Process().memory_info().rss / 1e6)
    ends = slice(number // 10), slice(-number // 10, None)
    first, last = (1000 * sum(times[end]) / len(times[end]) for end in ends)
    print_row(name, first, last, *(max(memory[end]) for end in ends))


def main():
    """Run one of the two measurements."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed", "endurance"])
    parser.add_argument("cases", nargs="*", default=["renault-big", "automotive01", "linux"])
    parser.add_argument("--requests", type=int, default=5000)
    options = parser.parse_args()
    if options.what == "speed":
        three = "loading again (ms)", "Solver (ms)", "MiniSat kept (ms)", "gain"
        print_header(
            "case", *(f"{kind}: {title}" for kind in ("given", "preferences") for title in three)
        )
    else:
        print_header("case", "first (ms)", "last (ms)", "first (MB)", "last (MB)")
    measure = speed if options.what == "speed" else endurance
    gains = [
        measure(x, pp.load(shared() / f"cases/{x}.pref"), options.requests) for x in options.cases
    ]
    if options.what == "speed":
        given, preferences = map(geometric_mean, zip(*gains, strict=True))
        print_row("geometric mean", *[""] * 3, given, *[""] * 3, preferences)


if __name__ == "__main__":
    main()
