"""Bounds on size and time."""

from __future__ import annotations

import gc
import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from numbers import Number
from pathlib import Path
from time import monotonic
from typing import Literal, get_args

from pyasp_pref.errors import (
    PrefError,
    Progress,
    SizeLimitReached,
    Source,
    TimeLimitReached,
    check_choice,
)

MOST_THREADS = 64
"""The most that clingo runs."""
_TELL_EVERY = 0.05  # seconds
Engine = Literal["clingo", "cp-sat"]
INSTALL_CP_SAT = "install CP-SAT, which proves totals far sooner: pip install 'pyasp-pref[cpsat]'"


@cache
def has_cp_sat() -> bool:
    """Tell whether OR-Tools is installed, without importing it."""
    return find_spec("ortools") is not None


def checked_engine(engine: Engine | None) -> Engine | None:
    """Return an engine, having checked that it is one, and is there."""
    if engine is not None:
        check_choice("engine", engine, get_args(Engine))
    if engine == "cp-sat" and not has_cp_sat():
        raise PrefError(
            "the engine cp-sat needs OR-Tools",
            "run: pip install 'pyasp-pref[cpsat]'",
            code="missing_extra",
        )
    return engine


def is_number(item: object) -> bool:
    """Tell a real number of any of Python's or numpy's kinds."""
    return isinstance(item, Number) and not isinstance(item, complex)


@dataclass(slots=True)
class Limits:
    """Sizes past which input is refused. Assign to a field of `limits` to change one."""

    file_size: int = 100_000_000
    """Bytes of one file, after decompression."""
    variables: int = 1_000_000
    """Variables that one header or array declares."""
    domain_size: int = 100_000
    """Values of one variable, unless it is a column of a catalogue or a quantity."""
    rows: int = 2_000_000
    """Rows of one catalogue."""
    values: int = 2_500_000
    """Values of all the variables that are read for one model."""
    nesting: int = 100
    """Levels of one formula, or of one XML document."""
    include_depth: int = 50
    """Files that include one another in a row."""
    table_checks: int = 2_000_000
    """Steps spent proving that the overlapping statements of one table fit together."""
    written_lines: int = 5_000_000
    """Lines of a written tree or XML file, generated statements, or runs of an experiment."""
    ground_size: int = 20_000_000
    """Parts of the rules that one translation gives to clingo."""
    exact_states: int = 2**25
    """Outcomes that are explored at once, at one bit each."""
    search_states: int = 5_000_000
    """Outcomes that a search remembers, in units of a few hundred bytes."""
    picture_nodes: int = 512
    """Boxes in one picture."""

    def __setattr__(self, name: str, value: float) -> None:
        if not is_number(value):
            raise PrefError(f"the limit {name} cannot be {value!r}", "give a number")
        object.__setattr__(self, name, value)


limits = Limits()


def enforce(limit: str, amount: int, what: str, source: Source | None = None) -> None:
    """Refuse `amount` if it is past the field `limit` of `limits`."""
    allowed = getattr(limits, limit)
    if amount > allowed:
        raise SizeLimitReached(
            f"{what} is past the limit {limit} = {allowed:,}",
            f"raise it with --limit {limit}=N, or with pyasp_pref.limits.{limit} = N",
            source,
        )


class ShareUsed(Exception):
    """A step has had its share of the time limit."""


class Clock:
    """The time, threads and engine that one request may use, and notes on how far it has come."""

    def __init__(
        self, seconds: float | None = None, threads: int = 1, engine: Engine | None = None
    ) -> None:
        if not (is_number(threads) and threads in range(1, MOST_THREADS + 1)):
            raise PrefError(f"cannot use {threads!r} threads", f"give 1 to {MOST_THREADS}")
        if seconds is not None and not (is_number(seconds) and float(seconds) >= 0):
            raise PrefError(
                f"{seconds!r} is not a time limit", "give a number of seconds, 0 or more"
            )
        self.seconds = seconds = None if seconds is None else float(seconds)
        self.started = monotonic()
        self.status: str | Callable[[], str] = "reading"
        self.threads, self.engine = int(threads), checked_engine(engine)
        self.advice = ""
        """What would help beside more time, once a proof has stalled."""
        self.watcher: Callable[[Progress], object] | None = None
        """Is told whenever the best outcome or its bound has changed."""
        self._told: Progress | None = None
        self._share_end, self._next_telling = math.inf, 0.0
        self.tally: Counter[str] | None = None
        """If set, it counts "solver_calls", "conflicts" and "dominance_tests"."""
        self.incumbent: Callable[[], Progress] | None = None
        """Tells where the search stands, on whichever thread asks."""
        self.keeps_incumbent = True
        """False while the outcomes that are searched need not meet the caller's constraints."""
        self.has_turn = False
        """If true, its owner sees to it that few requests run at once, and none waits again."""
        self.spans_calls = False
        """If true, the later parts of an answer get no time of their own."""
        self._end = math.inf if seconds is None else self.started + seconds

    def renewed(self) -> Clock:
        """Return the clock for a later part of the same answer."""
        return self if self.spans_calls else Clock(self.seconds, self.threads, self.engine)

    def check(self) -> None:
        """Raise `TimeLimitReached` if the time is up."""
        if monotonic() >= self._end:
            cause = f"the time limit of {self.seconds or 0:g} s was reached"
            error = TimeLimitReached(
                cause, f"allow more time{self.advice and ', or '}{self.advice}"
            )
            error.best, error.settled, error.bounds, error.gap = self.standing()
            raise error

    def standing(self) -> Progress:
        """Return where the search stands."""
        incumbent = self.incumbent
        return incumbent() if self.keeps_incumbent and incumbent else Progress(bounds={})

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """Give the block a part of the time that is left, if there is a limit."""
        before, now = self._share_end, monotonic()
        self._share_end = now + part * (min(self._end, before) - now)
        try:
            yield
        finally:
            self._share_end = before

    def check_share(self) -> None:
        """Raise `ShareUsed` if that is up, and tell the watcher. Only the searching thread asks."""
        self.tell()
        if monotonic() >= self._share_end:
            self.check()
            raise ShareUsed

    def tell(self) -> None:
        """Tell the watcher if anything has changed, but not over and over."""
        if self.watcher is not None and monotonic() >= self._next_telling:
            standing = self.standing()
            if standing.best is not None and standing != self._told:
                self._told, self._next_telling = standing, monotonic() + _TELL_EVERY
                self.watcher(standing)

    @property
    def progress(self) -> str:
        """How far the work has come, in words."""
        status = self.status
        return status if isinstance(status, str) else status()

    def note(self, what: str, number: int = 1) -> None:
        """Add to the tally, if one is kept."""
        if self.tally is not None:
            self.tally[what] += number

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the block out of the time since `started`."""
        before = monotonic()
        yield
        self.started += monotonic() - before

    def shorten(self, seconds: float) -> None:
        """Make the time be up `seconds` after the start, unless it is up before."""
        self._end = min(self._end, self.started + seconds)

    def stop(self) -> None:
        """Make the time be up, so that work on another thread ends at its next check."""
        self._end = -math.inf


TimeLimit = float | None
"""Seconds from the call."""


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cycle collector, whose passes double the time to build a large model."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def age_new_objects() -> None:
    """Count a large model among the collector's old objects, which spares it two passes."""
    if gc.get_count()[0] > 50_000 and not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()  # which puts them into the oldest generation


def shipped(folder: str) -> Path:
    """Return a folder that lies beside the package in a checkout, and within it once installed."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
