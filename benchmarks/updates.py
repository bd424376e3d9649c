"""Changing one of a PC's eight part lists: `Solver.update` beside a fresh load, and its memory."""

import argparse
import gc
import time
import warnings
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, shared


def changed(path, folder, number):
    """Write a copy of a list in which the first product has another price."""
    header, first, rest = path.read_text("utf-8").split("\n", 2)
    name, price, others = first.split(",", 2)
    copy = Path(folder, path.name)
    copy.write_text(f"{header}\n{name},{float(price) + number:.2f},{others}\n{rest}", "utf-8")
    return copy


def timed(work, *arguments):
    """Return what some work gives, and its processor time."""
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def speed(model, lists, folder, repeat):
    """Time an update of each list and a solve, and the same from nothing."""

    def afresh(data):
        return pp.solve(pp.load(model, data=data))

    def updating(solver, data):
        solver.update(data)
        return solver.solve()

    print_header("list", "update and solve (s)", "load and solve (s)", "ratio")
    for path in lists:
        solver, times = pp.Solver(pp.load(model)), []
        solver.solve()
        for number in range(1, repeat + 1):
            data = {path.name: changed(path, folder, number)}
            (one, own), (other, whole) = timed(updating, solver, data), timed(afresh, data)
            assert one == other
            times.append((own, whole))
        own, whole = map(median, zip(*times, strict=True))
        print_row(path.name, own, whole, own / whole)


def memory(model, lists, folder, updates):
    """Print the resident memory at each fifth of many updates."""
    solver, path = pp.Solver(pp.load(model)), min(lists, key=lambda path: path.stat().st_size)
    print_header("updates", "MB")
    for number in range(1, updates + 1):
        solver.update({path.name: changed(path, folder, number)})
        solver.solve()
        if number % (updates // 5) == 0:
            gc.collect()
            print_row(number, psutil.Process().memory_info().rss >> 20)


def main():
    """Run one of the two."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["speed", "memory"])
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--updates", type=int, default=1000)
    options = parser.parse_args()
    warnings.simplefilter("ignore", pp.PrefWarning)
    model = shared() / "quantities/pc-build.pref"
    lists = sorted(shared().glob("data/catalogues/pc-*.csv"))
    with TemporaryDirectory() as folder:
        if options.what == "speed":
            speed(model, lists, folder, options.repeat)
        else:
            memory(model, lists, folder, options.updates)


if __name__ == "__main__":
    main()
