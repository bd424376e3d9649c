"""Turns a stall into a failure."""

import faulthandler
import signal
import sys
from contextlib import contextmanager

PATIENCE = 300
"""Seconds for a case, most of which take one or two. This is no measure of speed.

With budgets of one conflict, a case may hand thousands of solves to CP-SAT, and take over a minute.
"""


@contextmanager
def watched(what, seconds=PATIENCE):
    """Raise an error in the block once it has stalled. If it is deaf to that, end the process."""

    def bark(*_):
        print(f"STALLED: {what}", file=sys.__stderr__, flush=True)
        raise TimeoutError(f"stalled: {what}")

    before = signal.signal(signal.SIGALRM, bark)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    faulthandler.dump_traceback_later(seconds + 10, exit=True, file=sys.__stderr__)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
