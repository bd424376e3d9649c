"""Pareto sets of models with scales. No step here costs the square of a domain's size."""

from __future__ import annotations

from collections.abc import Iterator
from operator import le

from pyasp_pref.asp import missed
from pyasp_pref.asp.session import Session
from pyasp_pref.dominance.numeric import tester_for
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cp_net import CPTheory
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions, mask_of
from pyasp_pref.resources import Clock, enforce
from pyasp_pref.search.guided import GuidedSearch
from pyasp_pref.search.rows import criteria, ranks_of
from pyasp_pref.search.scales import Optimiser, Scale


class _Order:
    """Dominance, as a comparison on each criterion and a test on the rest of the model."""

    def __init__(self, model: Preferences, clock: Clock) -> None:
        assert isinstance(model, CPTheory)
        self._ranks = {name: ranks_of(model, s) for name, s in criteria(model).items()}
        rest = type(model)(s for s in model.statements if s.variable.name not in self._ranks)
        self.names, self._clock = [variable.name for variable in rest.variables], clock
        self._tester = tester_for(Problem._trusted(rest._variables, rest, ()))
        self._known: dict[tuple[object, ...], bool] = {}

    def ranks(self, outcome: Positions) -> list[int]:
        return [ranks[outcome[name]] for name, ranks in self._ranks.items()]

    def reaches(
        self, worse: tuple[list[int], Positions], better: tuple[list[int], Positions]
    ) -> bool:
        """Tell whether none or more flips lead from one outcome, with its ranks, to another."""
        if not all(map(le, better[0], worse[0])):
            return False
        key = tuple(end[name] for _, end in (worse, better) for name in self.names)
        if key not in self._known:
            self._known[key] = self._tester.leads(worse[1], better[1], self._clock)
        return self._known[key]


def in_order(session: Session, hierarchy: Hierarchy) -> Iterator[Positions]:
    """Yield the optima of an acyclic net. Each candidate comes after all that dominate it."""
    search, model = GuidedSearch(session, hierarchy), session.problem.preferences
    front: list[tuple[list[int], Positions]] = []
    order: _Order | None = None
    below = _Below(session)
    for outcome in iter(search.best, None):
        new = order.ranks(outcome) if order else [], outcome
        # Where all variables are criteria, the nogoods leave nothing that is dominated.
        if not (
            order and order.names and any(order.reaches(new, known) for known in reversed(front))
        ):
            yield outcome
            if order is None:
                order = _Order(model, session.clock)
                _find_floors(session, outcome)
            front.append((order.ranks(outcome), outcome))
        session.forbid([below.literal(node.table, outcome) for node in hierarchy.nodes])


def _find_floors(session: Session, witness: Positions) -> None:
    """Optimise each quantity on its own, so that the last solve need not prove its bound."""
    known = {name for name, _ in session.floors}
    for name, statement in criteria(session.problem.preferences).items():
        if isinstance(statement.variable, Quantity) and name not in known:
            scale = Scale(session, statement.variable, statement.by)
            Optimiser(session, lambda _: None).settle(scale, [], witness, last=True)


def by_comparing(session: Session) -> Iterator[Positions]:
    """Yield the optima of a cyclic net or a theory, once all feasible outcomes are compared."""
    model, below = session.problem.preferences, _Below(session)
    order, own = _Order(model, session.clock), criteria(model)
    front: list[tuple[list[int], Positions]] = []
    tables, seen = list(model.tables_of({})), 0
    while (outcome := session.solver.first([], session.read)) is not None:
        seen += 1
        enforce("search_states", seen * 100, "the number of outcomes to compare")
        session.clock.status = f"{seen:,} outcomes compared"
        new = order.ranks(outcome), outcome
        above = [known for known in front if order.reaches(new, known)]
        if all(order.reaches(known, new) for known in above):
            front = [*(k for k in front if k in above or not order.reaches(k, new)), new]
        session.forbid(
            [
                below.literal(t, outcome) if t.variable.name in own else below.same(t, outcome)
                for t in tables
            ]
        )
    yield from (outcome for _, outcome in front)


class _Below:
    """Literals that are all true only in outcomes that one outcome dominates or equals."""

    def __init__(self, session: Session) -> None:
        self._session, self._circuit = session, session.circuit
        self._scales = session.problem.preferences.scales
        self._missed: dict[str, list[int]] = {}

    def same(self, table: Table, outcome: Positions) -> int:
        if table.variable.name in self._scales:
            return Scale(self._session, table.variable, None).same_as(outcome)
        return self._session.choice(table.variable.name, outcome[table.variable.name])

    def literal(self, table: Table, outcome: Positions) -> int:
        """Say that the variable can flip to its value in `outcome`: after or before its parents."""
        session, circuit, variable = self._session, self._circuit, table.variable
        if variable.name in self._scales:
            scale = Scale.of(session, table, outcome)
            ways = [-scale.better_than(outcome) if scale.by else scale.same_as(outcome)]
            for statement, body in (
                missed.conditions(circuit, table, table.statements, []) if table.parents else ()
            ):
                own = Scale(session, variable, statement.by)
                ways.append(circuit.all_of([*body, -own.better_than(outcome)]))
            return circuit.any_of(ways)
        position, holding = outcome[variable.name], table.holding(outcome)
        if table.ranks_all and holding:
            order = table.order(outcome)
            worse = mask_of(order[order.index(position) :])
        else:
            worse = mask_of(at for at, m in enumerate(table.better(outcome)) if m >> position & 1)
        ways = [circuit.among(variable, worse | 1 << position)]
        if table.parents:
            if variable.name not in self._missed:
                self._missed[variable.name] = missed.by_value(circuit, table, [])
            ways.append(self._missed[variable.name][position])
        return circuit.any_of(ways)
