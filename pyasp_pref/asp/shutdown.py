"""Leaving clingo before Python ends. A solve that is still open then would abort the process."""

from __future__ import annotations

import atexit
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_GRACE = 2.0  # seconds for other threads to come out of clingo

_open: dict[ExitStack, threading.Thread] = {}
_ending = threading.Event()


@contextmanager
def delayed() -> Iterator[ExitStack]:
    """Mark a stay in clingo. What enters the stack is closed with the block, or at exit."""
    check()
    stack = ExitStack()
    try:
        with stack:
            _open[stack] = threading.current_thread()
            yield stack
    finally:
        _open.pop(stack, None)


def check() -> None:
    """End a daemon thread, quietly, once Python is about to."""
    if _ending.is_set() and threading.current_thread() is not threading.main_thread():
        raise SystemExit


@atexit.register
def _close_all() -> None:
    _ending.set()
    end, me = time.monotonic() + _GRACE, threading.current_thread()
    while time.monotonic() < end and any(t.is_alive() for t in {*_open.copy().values()} - {me}):
        time.sleep(0.01)
    for stack in _open.copy():  # these belong to iterators that nobody is reading
        stack.close()
