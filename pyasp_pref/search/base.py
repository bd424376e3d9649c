"""What the three strategies share: finding the next best outcome by ruling out the rest."""

from __future__ import annotations

from collections.abc import Iterator

from pyasp_pref.asp.session import Session
from pyasp_pref.model.outcomes import outcome_of
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.values import Positions
from pyasp_pref.search.scales import Optimiser, Scale
from pyasp_pref.search.ties import Ties


class Search:
    """A way to find the best outcome that a session allows."""

    def __init__(self, session: Session, hierarchy: Hierarchy) -> None:
        self.session = session
        self.hierarchy = hierarchy
        self.solver = session.solver
        self.model = session.problem.preferences
        self.settled: Positions = {}
        """The variables whose values are final in the search under way."""
        self._unproven: Positions | None = None
        self.ties = Ties(session)
        self.optimiser = Optimiser(session, self.note)
        self._has_broken_ties = False
        """Whether `_best` has applied the rule for ties on its way."""

    def best(self) -> Positions | None:
        """Return the best feasible outcome, or None if it is proven that there is none."""
        self.settled, self._unproven, self._has_broken_ties = {}, None, False
        self.optimiser = Optimiser(self.session, self.note)
        outcome = self._best()
        if outcome is not None and not self._has_broken_ties:
            outcome = self.ties.first_like(outcome, self.optimiser)
        self.session.clock.unproven = None  # after an error it stays, for a thread that watches
        return outcome

    def _best(self) -> Positions | None:
        raise NotImplementedError

    def note(self, outcome: Positions) -> None:
        """Keep a feasible outcome, if it is the best so far, for when the time runs out."""
        known, seen = self._unproven, self.model.seen
        if self.session.clock.seconds is None:
            return
        if known is None or self.hierarchy.compare(seen(outcome), seen(known)).relation == "better":
            self._unproven = outcome
            variables, settled = self.session.problem.variables, self.settled
            self.session.clock.unproven = lambda: (outcome_of(variables, outcome), tuple(settled))

    def ranked(self) -> Iterator[Positions]:
        """Yield the feasible outcomes, best first. The session then allows no more."""
        while (outcome := self.best()) is not None:
            yield outcome
            self.rule_out_down_to(outcome)

    def rule_out_down_to(self, outcome: Positions) -> None:
        """Forbid `outcome` and all that is better, in rules of linear size."""
        session = self.session
        same: list[int] = []  # true if all variables so far are as in `outcome`
        for table in self.hierarchy.path(outcome):
            name = table.variable.name
            if name in self.model.scales:
                scale = Scale.of(session, table, outcome)
                better, own = [scale.better_than(outcome)], scale.same_as(outcome)
            else:
                values, order = session.values[name], table.order(outcome)
                better = [values[other] for other in order[: order.index(outcome[name])]]
                own = values[outcome[name]]
            if better and len(same) > 1:
                same = [session.circuit.all_of(same)]
            for literal in better:
                session.forbid([*same, literal])
            same.append(own)
        session.forbid(same)
