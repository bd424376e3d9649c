"""The optimum in one solve whose decisions Python makes, for a model that is asked just once.

A guide has rules for every row of every table, though propagation leaves few variables to decide.
Here the solver calls back for each decision, and gets the best value that is left for the most
important open variable. So its first answer set is the best, as under a guide.

clingo cannot drop such a callback, which would slow all later solves down. The copy of the model is
therefore thrown away, and a `Solver`, which keeps its copy, is guided.
"""

from __future__ import annotations

from collections.abc import Callable

from pyasp_pref.asp.backend import FAILS, FREE
from pyasp_pref.asp.circuit import Literals
from pyasp_pref.asp.control import OutOfConflicts
from pyasp_pref.asp.request import Request
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.values import Positions

CONFLICTS = 200
"""The budget of the solve. Product models need a few dozen; hard constraints are better probed."""
LOOKS_EACH = 2.0
"""How many values may be looked at for each rule and variable: about the cost of loading again."""


def best_directly(request: Request, hierarchy: Hierarchy) -> Positions | None:
    """Return the best feasible outcome, or None. Raises `OutOfConflicts` on hard constraints."""
    with request.session("direct") as session:
        looks = int(LOOKS_EACH * (session.loaded.size + hierarchy.height + 500))
        decisions = _Decisions(hierarchy, session.values, looks)
        session.solver.decide_by(decisions.next)
        outcome = session.solver.first((), session.read, CONFLICTS)
    if outcome is not None and decisions.looks_left <= 0:
        raise OutOfConflicts
    return outcome


class _Decisions:
    """Walks down the hierarchy as the solver assigns it, and back up as the solver backjumps."""

    def __init__(self, hierarchy: Hierarchy, values: Literals, looks: int) -> None:
        self._after, self._values = hierarchy.after, values
        self.looks_left = looks
        self._positions: Positions = {}
        self._marks = [(0, hierarchy.root)]
        """Decision levels, each with a node above which that level has assigned all."""

    def next(self, level: int, state_of: Callable[[int], int]) -> int:
        """Return the literal to decide, or 0 to leave the choice to the solver."""
        marks, positions, looks = self._marks, self._positions, self.looks_left
        while marks[-1][0] > level:
            marks.pop()
        node, decision = marks[-1][1], 0
        while node and not decision and looks > 0:
            table = node.table
            literals = self._values[name := table.variable.name]
            if len(literals) != 2:
                for position in table.order(positions):
                    if (state := state_of(literals[position])) != FAILS:
                        break
                    looks -= 1
            elif (state := state_of(literals[1])) == FREE:
                position = table.order(positions)[0]
            else:  # most variables of a feature model, whose rows are then never read
                position = 0 if state == FAILS else 1
            if state == FREE:
                decision = literals[position]
            positions[name], node, looks = position, self._after(node, position), looks - 1
        self.looks_left = looks
        marks.append((level + 1 if decision else level, node))
        return decision
