"""Minimal sets of the user's constraints that rule an assignment out, or that stand in its way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pyasp_pref.asp.control import Control
from pyasp_pref.asp.request import Pool, Request
from pyasp_pref.asp.session import Session
from pyasp_pref.model.constraints.kinds import Constraint, Program
from pyasp_pref.model.outcomes import by_name
from pyasp_pref.model.preferences.cp_net import CPNet
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions

_SINGLE_MENDS = 30
"""How many constraints of a conflict are tried as a mend on their own."""


class Conflict(NamedTuple):
    """Constraints, by their place in the problem, and the choices that they rule out."""

    numbers: list[int]
    choices: Positions


@contextmanager
def conflicts_of(request: Request) -> Iterator[Conflicts]:
    """Give a solver in which each constraint can be switched off, the required ones too."""
    with request.pool.session("conflicts", request.problem, request.clock) as session:
        yield Conflicts(session, request.required, list(request.literals(session)))


class Conflicts:
    """The constraints of a request are numbered: those of its problem, then the required ones."""

    def __init__(
        self, session: Session, required: Sequence[Constraint] = (), literals: Sequence[int] = ()
    ) -> None:
        self._session, self._required = session, required
        self.problem, self.solver = session.loaded.problem, session.solver
        self._switches = list(session.loaded.switches)
        for literal in literals:  # two formulas may have one literal, but need a switch each
            self._switches.append(session.switch_for(literal))
        self._numbers = {switch: at for at, switch in enumerate(self._switches)}

    def constraints(self, numbers: Iterable[int]) -> tuple[Constraint, ...]:
        """Return constraints by their numbers."""
        own, more = self.problem.constraints, self._required
        return tuple(own[at] if at < len(own) else more[at - len(own)] for at in sorted(numbers))

    def find(self, wish: Positions) -> Conflict | None:
        """Return minimal constraints that rule out the whole wish, and its minimal part."""
        self.solver.clock.status = "looking for a conflict"
        if self._allows(wish, self._switches):
            return None
        core = sorted(self._numbers[lit] for lit in self.solver.core if lit in self._numbers)
        # The many solves that follow are much cheaper on the few constraints of the core.
        part = self._part(core)
        with Pool(part).session("conflicts", part, self.solver.clock) as session:
            numbers, choices = Conflicts(session)._shrunk(wish)
        return Conflict([core[at] for at in numbers], choices)

    def rules_out(self, numbers: Iterable[int], wish: Positions) -> bool:
        """Tell whether some of the constraints rule out a wish."""
        return not self._allows(wish, [self._switches[at] for at in numbers])

    def mend(self, wish: Positions, conflict: Conflict) -> list[int]:
        """Return a minimal set of constraints without which the wish is feasible."""
        self.solver.clock.status = "looking for constraints to give up"
        switches = self._switches
        for at in conflict.numbers[::-1][:_SINGLE_MENDS]:
            if self._allows(wish, [*switches[:at], *switches[at + 1 :]]):
                return [at]
        kept, dropped = set(switches), [switches[at] for at in conflict.numbers]
        while not self._allows(wish, sorted(kept := kept.difference(dropped))):
            dropped += kept.intersection(self.solver.core)
        self.solver.assumed = sorted(kept)
        try:
            return [self._numbers[switch] for switch in self._not_restorable(wish, dropped)]
        finally:
            self.solver.assumed = []

    def _not_restorable(self, wish: Positions, dropped: list[int]) -> list[int]:
        """Take back as many of `dropped` as possible, in halves, and return the others."""
        restored: list[int] = []
        lost, pending = [], [dropped]
        while pending:
            group = pending.pop()
            if self._allows(wish, restored + group):
                restored += group
            elif len(group) == 1:
                lost += group
            else:
                pending += [group[len(group) // 2 :], group[: len(group) // 2]]
        return lost

    def _allows(self, wish: Positions, switches: Sequence[int]) -> bool:
        return self.solver.first([*self._session.literals(wish), *switches], bool) is not None

    def _part(self, numbers: Sequence[int]) -> Problem:
        chosen = self.constraints(numbers)
        if any(isinstance(constraint, Program) for constraint in chosen):
            return Problem._trusted(self.problem._variables, CPNet(), chosen)
        return Problem._trusted(by_name(v for c in chosen for v in c.scope()), CPNet(), chosen)

    def _shrunk(self, wish: Positions) -> Conflict:
        values = self._session.values
        choices = {values[name][at]: (name, at) for name, at in wish.items() if name in values}
        switches = _minimal(self.solver, list(choices), self._switches)
        needed = set(_minimal(self.solver, switches, list(choices)))
        return Conflict(
            sorted(self._numbers[switch] for switch in switches),
            dict(choice for literal, choice in choices.items() if literal in needed),
        )


def _minimal(solver: Control, fixed: Sequence[int], candidates: Sequence[int]) -> list[int]:
    """Return a minimal part of `candidates` that, like all of them, fails with `fixed`."""
    needed: list[int] = []
    left = list(candidates)
    while left:
        last = left.pop()
        if solver.first([*fixed, *needed, *left], bool) is None:
            core = set(solver.core)
            left = [literal for literal in left if literal in core]
        else:
            needed.append(last)
    return needed
