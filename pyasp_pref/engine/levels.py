"""The default way to an optimum: settle a level, hold what it gives, and go on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, suppress

from pyasp_pref import plan
from pyasp_pref.backends.protocol import OutOfConflicts, Session
from pyasp_pref.engine.descent import Descent
from pyasp_pref.engine.guided import Guided
from pyasp_pref.engine.search import Search
from pyasp_pref.model.preferences.base import Level
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.values import Positions


class LevelSearch(Search):
    """Search-CPR and Search-LP, over levels of any kind."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._guided: dict[int, tuple[Hierarchy, Guided | None]] = {}

    def _best(self, descent: Descent) -> Positions | None:
        for level in self.order.levels(descent.settled) or ():
            if not self._settle(level, descent):
                return None
        return descent.first() if descent.is_feasible() else None

    def _settle(self, level: Level, descent: Descent) -> bool:
        """Keep the outcomes that are best on one level. Tell whether there are any."""
        if isinstance(level, Hierarchy) and (guided := self._guided_by(level)):
            return guided.settle(descent)
        if not descent.is_feasible():
            return False
        if isinstance(level, Hierarchy):
            for table in level.path(descent.settled):
                descent.settle(self.order.cost(table, descent.settled))
        else:
            descent.settle(level)
        return True

    def _guided_by(self, hierarchy: Hierarchy) -> Guided | None:
        if id(hierarchy) not in self._guided:
            guide = self.session.guide(hierarchy)
            guided = None if guide is None else Guided(self.session, hierarchy, guide)
            self._guided[id(hierarchy)] = hierarchy, guided
        return self._guided[id(hierarchy)][1]

    def ranked(self) -> Iterator[Positions]:
        """Yield in order. With a nogood for each outcome found, the next guided one is best."""
        hierarchy, done = self.order.hierarchy(), 0
        guided = hierarchy and self._guided_by(hierarchy)
        while True:
            last = None
            if guided and done == plan.ONE_BY_ONE:
                guided.guide.fill_gaps()
            if guided and guided.lists_batches:
                with suppress(OutOfConflicts), closing(guided.batch()) as batch:
                    for last in batch:
                        yield last
            if last is None:
                if (last := self.best()) is None:
                    return
                yield last
            self.rule_out_down_to(last)
            done += 1
