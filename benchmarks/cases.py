"""The default strategy beside its peers on real models, from a parsed problem to its optimum."""

import argparse
import json
import sys
from statistics import geometric_mean, median

import pyasp_pref as pp
from benchmarks import cpsat, minisat
from benchmarks.common import print_header, print_row, shared, timed

RANDOM = "frb35"
"""The one case that is no real model. It takes CP-SAT a minute, and so is run once."""


def main():
    """Print the median times of each case, and fail if any two optima differ."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="names of cases (default: all)")
    parser.add_argument("--repeat", type=int, default=5)
    parser.add_argument("--time-limit", type=float, default=120)
    options = parser.parse_args()
    folder = shared() / "cases"
    titles = "reading (s)", "default (s)", "MiniSat (s)", "CP-SAT (s)"
    print_header("case", "variables", *titles, "MiniSat / default", "CP-SAT / default")
    ratios = []
    for name in options.cases or sorted(path.stem for path in folder.glob("*.pref")):
        expected = json.loads((folder / f"{name}.best.json").read_text())
        runs = []
        for _ in range(1 if name == RANDOM else options.repeat):
            problem, reading = timed(pp.load, folder / f"{name}.pref")
            solvers = pp.solve, minisat.solve, cpsat.solve
            runs.append(
                (reading, *(_checked(s, problem, expected, options.time_limit) for s in solvers))
            )
        _, ours, *peers = times = [*map(median, zip(*runs, strict=True))]
        cells = [f"over {t:g}" if t == options.time_limit else t for t in times]
        print_row(name, f"{len(problem.variables):,}", *cells, *(peer / ours for peer in peers))
        if name != RANDOM:
            ratios.append([peer / ours for peer in peers])
    means = map(geometric_mean, zip(*ratios, strict=True))
    print_row(f"geometric mean, without {RANDOM}", *[""] * 5, *means)


def _checked(solve, problem, expected, time_limit):
    try:
        outcome, seconds = timed(solve, problem, time_limit=time_limit)
    except (TimeoutError, pp.TimeLimitReached):
        return time_limit
    if outcome is None or any(outcome[name] != value for name, value in expected.items()):
        sys.exit(f"{solve.__module__} found another optimum than the recorded one")
    return seconds


if __name__ == "__main__":
    main()
