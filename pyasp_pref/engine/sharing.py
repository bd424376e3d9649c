"""Sharing a time limit among the levels.

While a level waits for its proof, it is held at its best so far, and the later ones are improved.
That only finds better outcomes for when the time is up: the search itself goes on where it was.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from contextlib import suppress

from pyasp_pref import plan
from pyasp_pref.engine.descent import Descent
from pyasp_pref.model.preferences.costs import Cost
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.preferences.levels import Fair, Group, Near, Reaching
from pyasp_pref.resources import ShareUsed


def improve_later_levels(descent: Descent, tried: Set[object]) -> None:
    """Hold the costs whose keys are `tried` as the witness has them, and improve the others."""
    rough, session = descent.branch(), descent.session
    rough.interlude = None
    with session.clock.share(plan.LATER_SHARE / 100):
        for cost in _costs(rough):
            session.clock.check_share()
            if cost.key not in tried:
                with suppress(ShareUsed), session.clock.share(plan.EACH_SHARE / 100):
                    rough.least(cost)
            rough.assumptions.append(session.at_most(cost, cost.of(rough.witness)))


def _costs(descent: Descent) -> Iterator[Cost]:
    """Yield the costs in turn. Each depends on the witness as the one before has left it."""
    session, settled = descent.session, descent.settled
    order = session.problem.preferences
    for level in order.levels(settled) or ():
        if isinstance(level, Fair):
            done = 0
            while done < len(level.parts):
                yield (worst := level.skipping(done))
                yield (reaching := Reaching(level, worst.of(descent.witness)))
                done = reaching.of(descent.witness)
        elif isinstance(level, Group):  # no member may lose
            descent.assumptions += (session.at_most(c, c.of(descent.witness)) for c in level.costs)
            yield from level.costs
        elif isinstance(level, Hierarchy):
            for table in level.path(settled):
                if (name := table.variable.name) not in settled:
                    yield order.cost(table, settled)
                    settled[name] = descent.witness[name]
        else:
            yield (cost := level.cost if isinstance(level, Near) else level)
            settled[cost.variable.name] = descent.witness[cost.variable.name]
