"""One question on a model, and the loaded copies of the model that questions share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from threading import RLock

from pyasp_pref.asp.loaded import Loaded, Purpose
from pyasp_pref.asp.session import Session
from pyasp_pref.errors import PrefError, located
from pyasp_pref.model.constraints.formulas import Among, Formula
from pyasp_pref.model.constraints.kinds import Clauses, Constraint, Requirement
from pyasp_pref.model.constraints.quantities import Definition
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock, collector_paused

_lent: set[Loaded] = set()
"""Keeps the collector from freeing a `Control` before a dropped iterator has closed its solve."""


class Pool:
    """Lends out loaded copies of a problem, so that an open iterator has one to itself."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._idle: dict[Purpose, Loaded] = {}
        self._lock = RLock()

    @contextmanager
    def turn(self, clock: Clock) -> Iterator[None]:
        """Wait for other threads, within the time limit. Each would need a copy of its own."""
        while not self._lock.acquire(timeout=0.05):
            clock.check()
        try:
            with collector_paused():
                yield
        finally:
            self._lock.release()

    @contextmanager
    def session(self, purpose: Purpose, problem: Problem, clock: Clock) -> Iterator[Session]:
        """Lend a copy. After Ctrl-C, which may strike anywhere, it is not used again."""
        loaded = self._idle.pop(purpose, None) or Loaded(self.problem, purpose, clock)
        session, sound = Session(loaded, problem, clock), False
        _lent.add(loaded)
        try:
            yield session
            sound = True
        except (PrefError, GeneratorExit):
            sound = True
            raise
        finally:
            _lent.discard(loaded)
            if sound and not loaded.is_worn:
                session.close()
                self._idle[purpose] = loaded

    def __reduce__(self) -> tuple[type[Pool], tuple[Problem]]:
        return Pool, (self.problem,)


@dataclass(frozen=True)
class Request:
    """What one call asks about."""

    pool: Pool
    problem: Problem
    """The constraints of the pool, with the preferences of this call."""
    given: Positions
    required: tuple[Requirement | Definition, ...]
    """The constraints beyond the pool's."""
    clock: Clock
    breaks_ties: bool = True
    """If false, any of several equally good outcomes will do."""

    def afresh(self) -> Request:
        """Return the request on a copy of the model that no other request has used."""
        return replace(self, pool=Pool(self.pool.problem))

    @property
    def constraints(self) -> tuple[Constraint | Clauses, ...]:
        """All that must hold, the given values too."""
        return *self.pool.problem.packed, *self.required, *map(Requirement, self.tests(self.given))

    def tests(self, positions: Positions) -> list[Among]:
        """Return an assignment as a formula for each of its variables."""
        variables = map(self.problem.variable, positions)
        return [Among(v, v.mask_at(positions[v.name])) for v in variables]

    @contextmanager
    def session(self, purpose: Purpose = "search") -> Iterator[Session]:
        """Give a solver whose answer sets are the outcomes that this request allows."""
        # These copies get the preferences or a callback for good, and so serve no other request.
        pool = Pool(self.problem) if purpose in ("paper", "declarative") else self.pool
        with pool.session(purpose, self.problem, self.clock) as session:
            given = map(session.stated, self.tests(self.given))
            session.solver.assumed = [*given, *self.literals(session.stated)]
            session.breaks_ties = self.breaks_ties
            yield session

    def literals(self, translate: Callable[[Formula], int]) -> Iterator[int]:
        """Yield what `translate` makes of each required constraint."""
        for requirement in self.required:
            with located(requirement.source):
                literal = translate(requirement.formula)
            yield literal

    @contextmanager
    def resumed(self) -> Iterator[Request]:
        """Take a new turn, for the part of an answer that is worked out when it is looked up."""
        clock = self.clock.renewed()
        with self.pool.turn(clock):
            yield replace(self, clock=clock)
