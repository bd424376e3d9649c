"""Run the matrix for some minutes, and list the seeds that fail."""

import argparse
import sys
import time
import traceback
from itertools import count

from tests.matrix.asking import QUESTIONS
from tests.matrix.cases import ALL_KINDS, check_case


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=1)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--kinds", nargs="+", choices=ALL_KINDS, default=ALL_KINDS)
    parser.add_argument("--questions", nargs="+", choices=QUESTIONS, default=list(QUESTIONS))
    options = parser.parse_args()
    end, failed = time.monotonic() + 60 * options.minutes, 0
    for seed in count(options.first):
        for kind in options.kinds:
            try:
                check_case(kind, seed, options.questions)
            except Exception:
                failed += 1
                print(traceback.format_exc(-3), flush=True)
        if time.monotonic() > end:
            print(f"{(seed - options.first + 1) * len(options.kinds):,} models, {failed} failed")
            sys.exit(bool(failed))


if __name__ == "__main__":
    main()
