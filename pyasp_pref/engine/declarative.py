"""The optimum in one solve of `encodings/optimize.lp`, as the clingo command line finds it."""

from __future__ import annotations

from pyasp_pref.backends.protocol import OnEncodings
from pyasp_pref.engine.descent import Descent, first_like
from pyasp_pref.engine.search import Search
from pyasp_pref.model.values import Positions


class DeclarativeSearch(Search):
    """Leaves the order to `#minimize`."""

    session: OnEncodings

    def _best(self, descent: Descent) -> Positions | None:
        outcome = None
        for found, outcome in enumerate(self.session.improving(), 1):
            self._note(outcome)
            self.session.clock.status = f"{found:,} ever better outcomes found"
        return None if outcome is None else first_like(self.session, outcome)
