"""The optimum in one solve of `encodings/optimize.lp`, as the clingo command line finds it."""

from __future__ import annotations

from pyasp_pref.model.values import Positions
from pyasp_pref.search.base import Search


class DeclarativeSearch(Search):
    """Leaves the order to `#minimize`."""

    def _best(self) -> Positions | None:
        outcome = None
        for found, truth in enumerate(self.solver.improving(), 1):
            self.note(outcome := self.session.read(truth))
            self.solver.clock.status = f"{found:,} ever better outcomes found"
        return outcome
