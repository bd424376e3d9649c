"""Constraints that keep the solver from offering outcomes that are plainly dominated."""

from __future__ import annotations

from collections.abc import Iterable

from pyasp_pref.asp import missed
from pyasp_pref.asp.session import Session
from pyasp_pref.asp.substitution import Substitution
from pyasp_pref.dominance.net import Net, State, closed
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.quantities import with_parts

COPIES = 1_000_000
"""The literals that may be copied to test single flips, shared equally among all values."""


class Exclusions:
    """Adds such constraints to a session."""

    def __init__(self, session: Session, net: Net) -> None:
        self._session, self._circuit, self._net = session, session.circuit, net
        self._alone = {group[0] for group in net.components if len(group) == 1}
        self._stuck: dict[tuple[int, int, int], int] = {}
        self._missed = {x: missed.by_value(session.circuit, net.tables[x], []) for x in self._alone}

    def improvable(self, variables: Iterable[int]) -> None:
        """Exclude what one flip of one of `variables` turns into another feasible outcome.

        No such flip may lie on a cycle. A variable deep in large tables is passed over.
        """
        session, net = self._session, self._net
        if session.loaded.has_programs:
            return
        nogoods = [*session.loaded.nogoods, *([-literal] for literal in session.solver.assumed)]
        substitution = Substitution(self._circuit, nogoods)
        share = COPIES // max(1, sum(moves.size for moves in net.moves))
        # A column cannot be changed alone, nor can what defines a variable of the preferences.
        derived = [v for v in net.variables if type(v) is not Variable]
        tied = {*session.loaded.columns, *(v.name for v in with_parts(derived))}
        for x in variables:
            session.clock.check()
            name = net.variables[x].name
            if name not in tied and (affected := substitution.affected(name, share)):
                better = self._missed.get(x) or missed.by_value(self._circuit, net.tables[x], [])
                for position, atom in enumerate(better):
                    broken = substitution.violations(name, position, *affected)
                    session.forbid([atom, *(-literal for literal in broken)])

    def below(self, state: State) -> None:
        """Exclude a state, and all from which `pruning.swept` would find a way to it."""
        circuit, nogood = self._circuit, []
        for x, position in enumerate(state):
            moves, variable = self._net.moves[x], self._net.variables[x]
            if x not in self._alone:
                nogood.append(circuit.values[variable.name][position])
                continue
            key = x, position, closed(moves.graph(moves.live(state))[1], 1 << position)
            if key not in self._stuck:
                late, early = circuit.among(variable, key[2]), self._missed[x][position]
                self._stuck[key] = circuit.all_of((-late, -early))
            nogood.append(-self._stuck[key])
        self._session.forbid(nogood)
