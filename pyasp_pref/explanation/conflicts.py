"""Minimal sets of the user's constraints that rule an assignment out, or that stand in its way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import accumulate, starmap
from typing import NamedTuple

from pyasp_pref.asp.control import Control
from pyasp_pref.asp.request import Pool, Request
from pyasp_pref.asp.session import Session
from pyasp_pref.model.constraints.formulas import Among, Compare, Variable
from pyasp_pref.model.constraints.kinds import Clauses, Constraint, Program, Relation, Requirement
from pyasp_pref.model.constraints.quantities import Definition, Quantity, with_parts
from pyasp_pref.model.outcomes import by_name
from pyasp_pref.model.preferences.cp_net import CPNet
from pyasp_pref.model.problem import Problem

_SINGLE_MENDS = 30
"""How many constraints of a conflict are tried as a mend on their own."""


Choices = Mapping[str, int | Among]
"""For some variables, a position or a test."""


class Conflict(NamedTuple):
    """Constraints, by their numbers, and the variables whose choices they rule out."""

    numbers: list[int]
    names: list[str]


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

        # A definition and a catalogue are data, which a user's own rules are blamed before.
        items = [*self.problem.packed, *required]
        starts = accumulate(
            (len(c.nogoods) if isinstance(c, Clauses) else 1 for c in items), initial=0
        )
        numbered = list(zip(starts, items, strict=False))
        self._data = {at for at, item in numbered if _is_data(item)}
        self._bounds = {at for at, item in numbered if bound_in(item) is not None}
        self._lets = {c.variable.name: at for at, c in numbered if isinstance(c, Definition)}

    def constraints(self, numbers: Iterable[int]) -> tuple[Constraint, ...]:
        """Return constraints by their numbers, the user's rules first."""
        own, more = self.problem.constraints, self._required
        ordered = sorted(numbers, key=lambda at: (at in self._data, at))
        return tuple(own[at] if at < len(own) else more[at - len(own)] for at in ordered)

    def find(self, wish: Choices) -> Conflict | None:
        """Return minimal constraints that rule out the whole wish, and its minimal part."""
        self.solver.clock.status = "looking for a conflict"
        if self._allows(wish, self._switches):
            return None
        core = {self._numbers[lit] for lit in self.solver.core if lit in self._numbers}
        if core & self._data and not self._allows(wish, self._all_but(self._data)):
            core = {self._numbers[lit] for lit in self.solver.core if lit in self._numbers}
        # The many solves that follow are much cheaper on the few constraints of the core.
        ordered = sorted(core, key=lambda at: (at in self._data, at))
        part = self._part(ordered, wish)
        with Pool(part).session("conflicts", part, self.solver.clock) as session:
            numbers, names = Conflicts(session)._shrunk(wish)
        return Conflict([ordered[at] for at in numbers], names)

    def rules_out(self, numbers: Iterable[int], wish: Choices) -> bool:
        """Tell whether some of the constraints rule out a wish."""
        return not self._allows(wish, [self._switches[at] for at in numbers])

    def mend(self, wish: Choices, conflict: Conflict) -> list[int]:
        """Return minimal constraints without which the wish is feasible: rules, if any do."""
        self.solver.clock.status = "looking for constraints to give up"
        switches, data = self._switches, [self._switches[at] for at in self._data]
        fixed = set(data) if not data or self._allows(wish, data) else set()
        suspects = [at for at in conflict.numbers if switches[at] not in fixed]
        # A bound is the easiest to give up, since it need only move.
        suspects.sort(
            key=lambda at: (at in self._data, at if at in self._bounds else len(switches) * 2 - at)
        )
        for at in suspects[:_SINGLE_MENDS]:
            if self._allows(wish, self._all_but({at})):
                return [at]
        kept, dropped = set(switches), [switches[at] for at in suspects]
        while not self._allows(wish, sorted(kept := kept.difference(dropped))):
            dropped += kept.intersection(self.solver.core) - fixed
        self.solver.assumed = sorted(kept)
        try:
            return [self._numbers[switch] for switch in self._not_restorable(wish, dropped)]
        finally:
            self.solver.assumed = []

    def _all_but(self, numbers: set[int]) -> list[int]:
        return [switch for at, switch in enumerate(self._switches) if at not in numbers]

    def _not_restorable(self, wish: Choices, dropped: list[int]) -> list[int]:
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

    def _allows(self, wish: Choices, switches: Sequence[int]) -> bool:
        choices = starmap(self._choice, wish.items())
        return self.solver.first([*choices, *switches], bool) is not None

    def _choice(self, name: str, wanted: int | Among) -> int:
        """Return the literal of a choice. That of a `let` is free while its definition is off."""
        literal = self._session.choice(name, wanted)
        if name not in self._lets:
            return literal
        return self._session.circuit.any_of((literal, -self._switches[self._lets[name]]))

    def _part(self, numbers: Sequence[int], wish: Choices) -> Problem:
        chosen, whole = self.constraints(numbers), self._session.problem
        if any(isinstance(constraint, Program) for constraint in chosen):
            return Problem._trusted(whole._variables, CPNet(), chosen)
        wished = [v for v in map(whole.variable, wish) if type(v) is not Variable]
        used = with_parts([*(v for c in chosen for v in c.scope()), *wished])
        used.sort(key=lambda variable: type(variable) is not Variable)
        return Problem._trusted(by_name(used), CPNet(), chosen)

    def _shrunk(self, wish: Choices) -> Conflict:
        variables = self.problem._variables
        defined = (x for x, v in variables.items() if x in self._lets or not _has_definition(v))
        # Two choices may have one literal, as when they are columns of one row.
        choices = {
            self._session.switch_for(self._choice(x, wish[x])): x for x in defined if x in wish
        }
        switches = minimal(self.solver, list(choices), self._switches)
        needed = {choices[literal] for literal in minimal(self.solver, switches, list(choices))}
        return Conflict(
            sorted(self._numbers[s] for s in switches), [x for x in wish if x in needed]
        )


def bound_in(constraint: object) -> Compare | None:
    """Return the comparison of a constraint that says how large or small a sum may be."""
    formula = constraint.formula if isinstance(constraint, Requirement) else None
    formula = formula.comparison if isinstance(formula, Among) else formula
    if not isinstance(formula, Compare) or formula.relation in ("=", "!="):
        return None
    return formula if bool(formula.left.terms) != bool(formula.right.terms) else None


def _is_data(item: object) -> bool:
    return isinstance(item, Definition) or (isinstance(item, Relation) and item.is_catalogue)


def _has_definition(variable: Variable) -> bool:
    return type(variable) is not Variable and not (
        isinstance(variable, Quantity) and variable.is_attribute
    )


def minimal(solver: Control, fixed: Sequence[int], candidates: Sequence[int]) -> list[int]:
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
