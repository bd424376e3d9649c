"""The Pareto set of any model, and whether one outcome is in it."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

from pyasp_pref.asp.request import Request
from pyasp_pref.asp.session import Session
from pyasp_pref.dominance.cycles import find_cycle
from pyasp_pref.dominance.net import Net, State, closed
from pyasp_pref.dominance.numeric import tester_for
from pyasp_pref.dominance.tester import Tester
from pyasp_pref.dominance.verdicts import Standing
from pyasp_pref.errors import SizeLimitReached
from pyasp_pref.model.constraints.formulas import Among, compared
from pyasp_pref.model.constraints.kinds import Requirement
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.outcomes import outcome_of
from pyasp_pref.model.preferences.base import TotalOrder
from pyasp_pref.model.values import Positions, mask_of
from pyasp_pref.pareto_sets import numeric
from pyasp_pref.pareto_sets.classes import ClassSearch
from pyasp_pref.pareto_sets.exclusions import Exclusions
from pyasp_pref.pareto_sets.front import Front
from pyasp_pref.resources import Clock
from pyasp_pref.search.guided import GuidedSearch
from pyasp_pref.search.rows import Reduction, criteria, ranks_of
from pyasp_pref.search.strategies import Strategy, Trace, searching
from pyasp_pref.search.ties import Ties, declared_order, repeatable


class _Candidates:
    """Feasible outcomes, each after all that strictly dominate it. Every optimum is among them."""

    def __init__(self, tester: Tester, session: Session) -> None:
        self._tester, self.session = tester, session
        self._model = tester.problem.preferences
        self._hierarchy = self._model.hierarchy()
        self._classes = None if self._hierarchy else ClassSearch(self.session, tester.net)

    def __iter__(self) -> Iterator[Positions]:
        """Yield one outcome of each class."""
        exclusions = None
        for positions in self._in_order():
            yield positions
            net = self._tester.net  # nothing is prepared until a second outcome is asked for
            if exclusions is None:
                exclusions = Exclusions(self.session, net)
                exclusions.improvable(_never_on_a_cycle(net, self.session.solver.clock))
            exclusions.below(net.state(positions))

    def equivalents(self, positions: Positions) -> Iterator[Positions]:
        """Yield all the feasible outcomes of the class that was yielded last."""
        yield positions
        if self._classes is not None and self._classes.has_cycle:
            session, inside = self.session, self._classes.assumptions
            ties, names = Ties(session, among_all=True), self._model._variables
            is_listing = session.switch_for(session.circuit.true)
            while True:
                session.forbid([is_listing, *session.literals({x: positions[x] for x in names})])
                if (other := session.solver.first([*inside, is_listing], session.read)) is None:
                    break
                yield (positions := ties.first_under([*inside, is_listing], other))
            session.forbid([is_listing])

    def _in_order(self) -> Iterator[Positions]:
        if self._classes is None:
            assert self._hierarchy is not None
            return iter(GuidedSearch(self.session, self._hierarchy).best, None)
        ties, classes = Ties(self.session, among_all=True), self._classes
        return (ties.first_under(classes.assumptions, outcome) for outcome in classes)


def best(
    request: Request, strategy: Strategy = "default", trace: Trace | None = None
) -> Positions | None:
    """Return an optimum of a model of any kind, or None if no outcome is feasible."""
    if strategy != "default":
        with searching(request, strategy, trace) as search:
            return search.best()
    with closing(optima(request)) as found:
        return next(found, None)


def optima(request: Request) -> Generator[Positions, None, None]:
    """Yield the optima. One that no earlier one dominates is final, so none is withdrawn."""
    return repeatable(request, _optima)


def _optima(request: Request) -> Generator[Positions, None, None]:
    model, answers = request.problem.preferences, None
    if Reduction.pays(request):
        reduction = Reduction(request)
        request = reduction.filtered(best_only=True)
        answers = reduction.answers_of(request)
    if answers is not None:
        yield from answers[: 1 if isinstance(model, TotalOrder) else None]
    elif isinstance(model, TotalOrder):
        with searching(request) as search:
            only = search.best()
        yield from [] if only is None else [only]
    elif not model.scales:
        with request.session() as session:
            yield from _by_flips(session)
    elif hierarchy := model.hierarchy():
        with request.session() as session:
            yield from numeric.in_order(session, hierarchy)
    else:
        with request.session() as session:
            found = list(numeric.by_comparing(session))
        with request.afresh().session() as session:
            firsts = list(map(Ties(session).first_like, found))
        yield from sorted(firsts, key=declared_order(request.problem))


def _by_flips(session: Session) -> Iterator[Positions]:
    tester, front = Tester(session.problem), None
    candidates = _Candidates(tester, session)
    for positions in candidates:
        if front is None or not front.beats(tester.net.state(positions), session.clock):
            yield from candidates.equivalents(positions)
            front = front or Front(tester)
            front.add(tester.net.state(positions))


def standing(request: Request, outcome: Positions) -> Standing:
    """Look for a feasible outcome that dominates `outcome` and is not dominated by it."""
    tester, clock = tester_for(request.problem), request.clock
    outcome = request.problem.completed(outcome)
    tester.compare(outcome, outcome, clock)  # refuses an incomplete outcome in any case
    with closing(repeatable(request, partial(_rivals, tester, outcome))) as rivals:
        for rival in rivals:
            if tester.compare(rival, outcome, clock).relation == "better":
                proof = tester.dominates(rival, outcome, clock)
                return Standing(outcome_of(request.problem.variables, rival), proof)
    return Standing()


def _no_worse(request: Request, outcome: Positions) -> Request:
    """Confine a request to the outcomes that are no worse than one on any criterion."""
    model, bounds = request.problem.preferences, []
    for name, statement in criteria(model).items():
        variable, ranks = statement.variable, ranks_of(model, statement)
        if isinstance(variable, Quantity):
            value = variable.values[outcome[name]]
            bounds.append(compared(variable, "<=" if statement.by == "lowest" else ">=", value))
        else:
            own = ranks[outcome[name]]
            bounds.append(
                Among(variable, mask_of(at for at, rank in enumerate(ranks) if rank <= own))
            )
    return replace(request, required=(*request.required, *map(Requirement, bounds)))


def _rivals(
    tester: Tester, outcome: Positions, request: Request
) -> Generator[Positions, None, None]:
    """Yield feasible outcomes, among them one that beats `outcome` if any does."""
    model = request.problem.preferences
    if isinstance(model, TotalOrder) or model.scales:
        yield from optima(request if isinstance(model, TotalOrder) else _no_worse(request, outcome))
        return
    net, state = tester.net, tester.state(outcome)
    with request.session() as session:
        circuit, pairs = session.circuit, list(zip(net.variables, net.moves, state, strict=True))
        session.forbid([circuit.values[v.name][p] for v, _, p in pairs])
        near = [circuit.among(v, m.above(m.live(state), p) | 1 << p) for v, m, p in pairs]
        for variable, mask in zip(net.variables, _reachable_values(net, state), strict=True):
            session.forbid([-circuit.among(variable, mask)])
        if (one_round_away := session.solver.first(near, session.read)) is not None:
            yield Ties(session, among_all=True).first_under(near, one_round_away)
        yield from _Candidates(tester, session)


def _reachable_values(net: Net, state: State) -> list[int]:
    """Return for each variable a mask with every value that flips from `state` might give it."""
    possible = [variable.everything for variable in net.variables]
    for x, moves in enumerate(net.moves):
        if not net.carriers[x]:
            possible[x] = closed(moves.graph(moves.possibly_live(possible))[0], 1 << state[x])
    return possible


def _never_on_a_cycle(net: Net, clock: Clock) -> list[int]:
    """Return the variables in and above whose groups there is provably no cycle."""
    safe: set[int] = set()
    for group in net.components:
        if all(source in safe or source in group for x in group for source in net.sources[x]):
            with suppress(SizeLimitReached):
                if net.is_acyclic or not find_cycle(net, group, clock):
                    safe.update(group)
    return sorted(safe)
