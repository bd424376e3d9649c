"""The Pareto set of several people, and the outcome in it that is fairest to them."""

from __future__ import annotations

from collections.abc import Iterator

from pyasp_pref.backends.protocol import Session
from pyasp_pref.engine.levels import LevelSearch
from pyasp_pref.engine.request import Request
from pyasp_pref.errors import TimeLimitReached
from pyasp_pref.model.outcomes import Annotated, outcome_of
from pyasp_pref.model.preferences.people import People
from pyasp_pref.model.values import Positions


def front(session: Session) -> Iterator[Positions]:
    """Yield the optima of an order that is made of several, such as those of people."""
    party = session.problem.preferences
    for outcome in iter(LevelSearch(session).best, None):
        yield outcome
        session.forbid(map(session.condition, party.no_better_than(outcome)))


def fairest(request: Request) -> Positions | None:
    """Return the outcome whose worst place is best, then its next worst, and so on."""
    party, listed = request.problem.preferences, list[Positions]()
    assert isinstance(party, People)

    def choice() -> Positions:
        in_order = request.declared_order()
        places, outcome = min(
            zip(party.places(listed), listed, strict=True),
            key=lambda pair: (sorted(pair[0], reverse=True), pair[0], in_order(pair[1])),
        )
        return Annotated(
            outcome, places=dict(zip(party.people, places, strict=True)), among=len(listed)
        )

    with request.session() as session:
        try:
            listed.extend(front(session))
        except TimeLimitReached as error:
            if listed and request.clock.keeps_incumbent:
                error.best, error.settled = outcome_of(request.problem.variables, choice()), ()
            raise
    return choice() if listed else None
