"""The rule for ties: of equally good outcomes, the first in declared order.

Each variable in turn, as they are declared, gets the first of its values that is left. That can be
far harder than the optimum was, so it has a budget. Past it, the answer is the one that a newly
loaded model has come to, which earlier requests cannot sway either.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from itertools import groupby, islice
from operator import itemgetter
from typing import TypeVar

from pyasp_pref.asp.catalogues import Rows
from pyasp_pref.asp.control import OutOfConflicts
from pyasp_pref.asp.guide import tie_guide_for
from pyasp_pref.asp.request import Request
from pyasp_pref.asp.session import Session
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions
from pyasp_pref.search.probing import first_feasible
from pyasp_pref.search.scales import Optimiser, Scale

_T = TypeVar("_T")
CONFLICTS = 3_000
"""The budget of each solve that breaks a tie."""
CONFLICTS_IF_USED = 750
"""The budget on a model that has served before. It is far lower, so that a new one gets as far."""


class _HardTie(Exception):
    """A tie could not be broken on a model that has served other requests."""


def repeatable(
    request: Request, answers: Callable[[Request], Generator[_T, None, None]]
) -> Generator[_T, None, None]:
    """Yield the answers to a request. From a tie that is too hard on, a new model gives them."""
    done = 0
    try:
        with closing(answers(request)) as found:
            for answer in found:
                yield answer
                done += 1
    except _HardTie:
        with closing(answers(request.afresh())) as found:
            yield from islice(found, done, None)


def declared_order(problem: Problem) -> Callable[[Positions], list[int]]:
    """Return the key that sorts outcomes by the rule."""
    names = [variable.name for variable in problem.chosen_variables]
    return lambda outcome: [outcome[name] for name in names]


class Ties:
    """Applies the rule within a session."""

    def __init__(self, session: Session, *, among_all: bool = False) -> None:
        """Only with `among_all` may tied outcomes differ in what the preferences see."""
        self._session, self._model = session, session.problem.preferences
        chosen, columns = session.problem.chosen_variables, session.loaded.columns
        ranked = () if among_all else self._model._variables.keys() - self._model.ties.keys()
        self._ranked = ranked
        self._open = [v for v in chosen if v.name not in ranked] if session.breaks_ties else []
        self.size = sum(variable.name not in columns for variable in self._open)
        """The number of variables that a guide decides."""
        if 2 * self.size > len(chosen):  # one guide for all variables serves any preferences
            self._open = list(chosen)
        self._plain = [variable for variable in self._open if variable.name not in columns]
        self._guide = tie_guide_for(session, self._plain)
        self.can_be_guided = len(self._plain) == len(self._open) and self._guide.is_one_stretch
        """Whether one guided solve can apply the whole rule."""

    def steer(self, is_on: bool) -> None:
        """Have guided solves go on to the rule after the preferences, or stop that."""
        self._guide.steer(self._session, 0, len(self._plain) * is_on)

    def first_like(self, outcome: Positions, optimiser: Optimiser | None = None) -> Positions:
        """Return the first of the outcomes that the preferences cannot tell from one.

        An `optimiser` has proven that no outcome has less of its sums.
        """
        if not self._open:
            return outcome
        session, held = self._session, []
        for variable in self._model.variables:
            if variable.name not in self._model.scales:
                held.append(session.choice(variable.name, outcome[variable.name]))
            elif not (optimiser and variable.name in optimiser.sums):
                held.append(Scale(session, variable, None).same_as(outcome))
        return self.first_under(held, outcome, optimiser)

    def first_under(
        self, assumptions: Sequence[int], witness: Positions, optimiser: Optimiser | None = None
    ) -> Positions:
        """Return the first outcome under some assumptions, which `witness` meets."""
        session, columns = self._session, self._session.loaded.columns
        self._assumed, self._witness, self._optimiser = list(assumptions), witness, optimiser
        self._settled, self._depth = set(self._ranked), 0
        session.clock.status = "choosing among equally good outcomes"
        try:
            for owners, run in groupby(self._open, lambda v: columns.get(v.name, [])[:1]):
                if owners:
                    self._settle_row(owners[0], [variable.name for variable in run])
                else:
                    self._settle_values(self._depth + len(list(run)))
        except OutOfConflicts:
            if not session.is_first:
                raise _HardTie from None
            session.loaded.is_spent = True  # the next request would only fail and load again
        self.steer(False)
        return self._witness

    @property
    def _budget(self) -> int:
        return CONFLICTS if self._session.is_first else CONFLICTS_IF_USED

    def _find(self, more: Sequence[int] = ()) -> Positions | None:
        session, names = self._session, self._optimiser.sums if self._optimiser else ()
        bounds = (Scale(session, self._model.scales[x], None).same_as(self._witness) for x in names)
        found = session.solver.first([*self._assumed, *bounds, *more], session.read, self._budget)
        self._witness = found or self._witness
        return found

    def _follow_guide(self) -> None:
        session, optimiser = self._session, self._optimiser
        if optimiser and (sums := [addends for addends in optimiser.sums.values() if addends]):
            with self._guide.deferred() as waits:
                found = session.solver.minimising(
                    [*sums, [(waits, 1)]],
                    self._assumed,
                    optimiser.strategy,
                    self._budget,
                    each=False,
                )
                [self._witness] = map(session.read, found)
        else:
            self._find()

    def _settle_values(self, end: int) -> None:
        values = self._session.values
        while (start := self._depth) < end:
            self._depth = self._guide.steer(self._session, start, end - start)
            if self._depth == start:
                self._depth, name = start + 1, self._plain[start].name
                first_feasible(values[name], itemgetter(name), self._witness, self._find)
            elif any(self._witness[name] for name in self._names(start)):
                self._follow_guide()
            self._assumed += [values[name][self._witness[name]] for name in self._names(start)]

    def _names(self, start: int) -> Iterator[str]:
        stretch: list[Variable] = self._plain[start : self._depth]
        return (variable.name for variable in stretch)

    def _settle_row(self, rows: Rows, names: list[str]) -> None:
        """Settle some columns of a catalogue at once, among the rows that fit what is settled."""
        fitting, twins = list(zip(rows.rows, rows.atoms, strict=True)), self._model.ties
        for column, name in enumerate(rows.names):
            own = self._witness[name]
            if name in self._settled:
                fitting = [pair for pair in fitting if pair[0][column] == own]
            elif name in twins and self._ranked != ():
                firsts = twins[name]
                fitting = [pair for pair in fitting if firsts[pair[0][column]] == firsts[own]]
        key = itemgetter(*map(rows.names.index, names))
        fitting.sort(key=lambda pair: key(pair[0]))
        places = {row: at for at, (row, _) in enumerate(fitting)}

        def place(outcome: Positions) -> int:
            return places[tuple([outcome[name] for name in rows.names])]

        self.steer(False)
        first_feasible(
            [atom for _, atom in fitting], place, self._witness, self._find, hopeful=False
        )
        chosen = key(fitting[place(self._witness)][0])
        alike = [atom for row, atom in fitting if key(row) == chosen]
        self._assumed.append(self._session.circuit.any_of(alike))
        self._settled.update(names)
