"""What the three strategies share: finding the next best outcome by ruling out the rest."""

from __future__ import annotations

from collections.abc import Iterator

from pyasp_pref.asp.session import Session
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.values import Positions


class Search:
    """A way to find the best outcome that a session allows."""

    def __init__(self, session: Session, hierarchy: Hierarchy) -> None:
        self.session = session
        self.hierarchy = hierarchy
        self.solver = session.solver

    def best(self) -> Positions | None:
        """Return the best feasible outcome, or None if it is proven that there is none."""
        raise NotImplementedError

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
            values = session.values[table.variable.name]
            order, position = table.order(outcome), outcome[table.variable.name]
            better = order[: order.index(position)]
            if better and len(same) > 1:
                same = [session.circuit.all_of(same)]
            for other in better:
                session.forbid([*same, values[other]])
            same.append(values[position])
        session.forbid(same)
