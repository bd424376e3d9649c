"""The configurator's steps and `why_not`, on the shared cases."""

import argparse
from random import Random
from statistics import median

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, shared, timed


def measure(problem, steps):
    """Make random choices. After each, ask why not a value that it has just ruled out."""
    random = Random(0)
    configurator, start = timed(pp.Configurator, problem)
    choices, reasons = [], []
    for _ in range(steps):
        before = configurator.possible
        undecided = [name for name, values in before.items() if len(values) > 1]
        if not undecided:
            break
        name = random.choice(undecided)
        choices.append(timed(configurator.choose, name, random.choice(before[name]))[1])
        after = configurator.possible
        lost = [(x, v) for x in undecided if x != name for v in before[x] if v not in after[x]]
        if lost:
            wish = {**configurator.choices, **dict([random.choice(lost)])}
            reasons.append(timed(lambda w=wish: str(configurator.solver.why_not(w)))[1])
    ends = median(choices[:20]), median(choices[-20:])
    return len(choices), start, median(choices), *ends, median(reasons)


def main():
    """Print one row a case."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["renault-big", "linux"])
    parser.add_argument("--steps", type=int, default=100)
    options = parser.parse_args()
    print_header("case", "choices", "start (s)", "choice", "first 20", "last 20", "why_not")
    for name in options.cases:
        print_row(name, *measure(pp.load(shared() / f"cases/{name}.pref"), options.steps))


if __name__ == "__main__":
    main()
