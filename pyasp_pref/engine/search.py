"""What all ways to an optimum share: the best so far, and the next best by ruling out the rest."""

from __future__ import annotations

from collections.abc import Iterator

from pyasp_pref.backends.protocol import Session
from pyasp_pref.engine.descent import Descent, first_like
from pyasp_pref.model.outcomes import outcome_of
from pyasp_pref.model.values import Positions


class Search:
    """A way to find the best outcome that a session allows."""

    def __init__(self, session: Session) -> None:
        self.session, self.order = session, session.problem.preferences
        self._settled: Positions = {}
        self._incumbent: Positions | None = None

    def best(self) -> Positions | None:
        """Return the best feasible outcome, or None if it is proven that there is none."""
        descent = Descent(self.session, self._note)
        self._settled, self._incumbent = descent.settled, None
        outcome = self._best(descent)
        self.session.clock.incumbent = None  # after an error it stays, for a thread that watches
        return outcome

    def _best(self, descent: Descent) -> Positions | None:
        raise NotImplementedError

    def _note(self, outcome: Positions) -> None:
        """Keep a feasible outcome, if it is the best so far, for when the time runs out."""
        known, clock = self._incumbent, self.session.clock
        if clock.seconds is not None and (known is None or self.order.improves(outcome, known)):
            self._incumbent = outcome
            variables, settled = self.session.problem.variables, self._settled
            clock.incumbent = lambda: (outcome_of(variables, outcome), tuple(settled))

    def ranked(self) -> Iterator[Positions]:
        """Yield the feasible outcomes, best first. The session then allows no more."""
        while (outcome := self.best()) is not None:
            yield outcome
            self.rule_out_down_to(outcome)

    def rule_out_down_to(self, outcome: Positions) -> None:
        """Forbid what is as good as `outcome`, and under a total order all that is better."""
        session = self.session
        session.forbid(map(session.condition, self.order.same_as(outcome)))
        if (hierarchy := self.order.hierarchy()) is not None:
            session.forbid([session.condition(self.order.ahead_of(outcome, hierarchy))])
        elif self.order.is_total:
            session.forbid([session.condition(self.order.better_than(outcome))])


class Improving(Search):
    """Asks for a better outcome until there is none. That serves any order."""

    def _best(self, descent: Descent) -> Positions | None:
        session, steps = self.session, 0
        if not descent.find():
            return None
        while descent.find([session.condition(self.order.better_than(descent.witness))]):
            steps += 1
            session.clock.status = f"{steps:,} ever better outcomes found"
        return first_like(session, descent.witness)
