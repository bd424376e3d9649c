"""One question on a model, and the loaded copies of the model that questions share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from threading import RLock

from pyasp_pref.asp.loaded import Loaded, Purpose
from pyasp_pref.asp.session import Session
from pyasp_pref.errors import PrefError, located
from pyasp_pref.model.constraints.formulas import Among
from pyasp_pref.model.constraints.kinds import Clauses, Constraint, Requirement
from pyasp_pref.model.constraints.quantities import Definition, Quantity
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock, collector_paused

_lent: set[Loaded] = set()
"""Keeps the collector from freeing a `Control` before a dropped iterator has closed its solve."""


class Pool:
    """Lends out loaded copies of a problem, so that an open iterator has one to itself."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.is_asked_once = False
        """If true, nothing is worth building for later requests."""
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

    @property
    def constraints(self) -> tuple[Constraint | Clauses, ...]:
        """All that must hold, the given values too."""
        variables = map(self.problem.variable, self.given)
        given = (Requirement(Among(v, v.mask_at(self.given[v.name]))) for v in variables)
        return *self.pool.problem.packed, *self.required, *given

    @contextmanager
    def session(self, purpose: Purpose = "search") -> Iterator[Session]:
        """Give a solver whose answer sets are the outcomes that this request allows."""
        # These copies get the preferences or a callback for good, and so serve no other request.
        pool = Pool(self.problem) if purpose in ("direct", "paper", "declarative") else self.pool
        with pool.session(purpose, self.problem, self.clock) as session:
            session.solver.assumed = [*session.literals(self.given), *self.literals(session)]
            yield session

    def literals(self, session: Session) -> Iterator[int]:
        """Yield the literal of each required constraint."""
        for requirement in self.required:
            with located(requirement.source):
                if isinstance(requirement, Requirement):
                    literal = session.circuit.literal(requirement.formula)
                elif isinstance(requirement.variable, Quantity):
                    literal = session.circuit.known(requirement.variable.flat)
                else:
                    literal = session.circuit.true
            yield literal

    @contextmanager
    def resumed(self) -> Iterator[Request]:
        """Take a new turn, for the part of an answer that is worked out when it is looked up."""
        clock = self.clock.renewed()
        with self.pool.turn(clock):
            yield replace(self, clock=clock)
