"""A planner's models: each engine beside CP-SAT models that were written by hand.

python -m benchmarks.plans proofs|rosters|clingo
"""

import argparse
import runpy
from statistics import median

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, shared, timed


def penalty(problem, seconds, **options):
    """Return the best penalty in time, and whether it is proven."""
    try:
        return pp.solve(problem, time_limit=seconds, **options)["penalty"], True
    except pp.TimeLimitReached as error:
        return error.best and error.best["penalty"], False


def roster(number):
    """Return our problem, and a function that runs the model by hand."""
    peers = runpy.run_path(str(shared() / "plans" / "peers.py"))
    case = peers["read"]((shared() / "data" / "rosters" / f"Instance{number}.txt").read_text())
    problem = pp.load(shared() / "plans" / f"roster-{number}.pref")
    return problem, lambda *arguments: peers["cp_sat"](case, *arguments)


def proofs(runs, threads):
    """Time the default engine to its proofs, once OR-Tools is imported."""
    pp.solve(pp.loads("var x: 1..2"), engine="cp-sat")
    print_header("model", "ours", "by hand")
    for name in ("glasgow", "allocation-30", "rota-fair"):
        problem = pp.load(shared() / "plans" / f"{name}.pref")
        print_row(
            name, median(timed(pp.solve, problem, threads=threads)[1] for _ in range(runs)), ""
        )
    for number in (1, 2):
        problem, by_hand = roster(number)
        ours = [timed(penalty, problem, None, threads=threads) for _ in range(runs)]
        theirs = [timed(by_hand, 60, threads) for _ in range(runs)]
        assert ours[0][0] == theirs[0][0]
        print_row(f"roster {number}", *(median(t for _, t in own) for own in (ours, theirs)))


def rosters(runs, threads):
    """Compare the median penalties after 20 s."""
    print_header("roster", "ours", "by hand")
    for number in (4, 7):
        problem, by_hand = roster(number)
        ours = median(penalty(problem, 20, threads=threads)[0] for _ in range(runs))
        print_row(number, ours, median(by_hand(20, threads)[0] for _ in range(runs)))


def clingo(runs, threads):
    """Give the median penalties after 10 s on clingo alone, and the fair rota's numbers."""
    print_header("model", "after 10 s")
    for number in (2, 4, 7):
        problem, _ = roster(number)
        own = (penalty(problem, 10, threads=threads, engine="clingo")[0] for _ in range(runs))
        print_row(f"roster {number}", median(own))
    try:
        best = pp.solve(pp.load(shared() / "plans" / "rota-fair.pref"), None, 10, engine="clingo")
    except pp.TimeLimitReached as error:
        best = error.best
    print_row("rota-fair", [best[name] for name in ("maxload", "maxnights", "worst", "missed")])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["proofs", "rosters", "clingo"])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    globals()[given.what](given.runs, given.threads)
