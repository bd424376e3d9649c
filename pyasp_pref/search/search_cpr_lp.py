"""Algorithms 1 and 2 as the paper gives them, with clingo as the consistency test.

That test is complete, so a branch that passes it holds a feasible outcome, and the recursion
of the paper never has to back up: it is a loop here.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from pyasp_pref.asp.session import Session
from pyasp_pref.documents import Documented
from pyasp_pref.model.outcomes import Outcome, outcome_of
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.values import Positions, Value, spell
from pyasp_pref.search.base import Search


@dataclass(frozen=True, slots=True)
class Step(Documented):
    """One branch of the search tree: the constraints strengthened by `variable = value`."""

    call: int
    """The depth of the recursion, from 0."""
    variable: str
    value: Value
    consistent: bool
    induced: Outcome
    """The values of other ranked variables that propagation now forces."""
    remaining: int
    """The number of variables in the model, once reduced by this step."""

    def __str__(self) -> str:
        branch = f"{'  ' * min(self.call, 30)}{spell(self.variable)} = {spell(self.value)}: "
        if not self.consistent:
            return branch + "inconsistent"
        induced = f"induces {self.induced}; " if self.induced else ""
        left = f"{self.remaining:,} variable{'s' * (self.remaining > 1)} left"
        return branch + induced + (left if self.remaining else "optimal")


class SearchCprLp(Search):
    """Search-CPR and Search-LP, one assumption a value."""

    def __init__(
        self, session: Session, hierarchy: Hierarchy, trace: Callable[[Step], object] | None
    ) -> None:
        super().__init__(session, hierarchy)
        self._trace = trace
        self._meanings = {
            literal: (variable.name, position)
            for variable in session.problem.preferences.variables
            for position, literal in enumerate(session.values[variable.name])
        }
        self.solver.watch(list(self._meanings))

    def best(self) -> Positions | None:
        settled: Positions = {}  # K in the paper
        assumptions: list[int] = []
        # Passing over the settled nodes, and reading rows under K, walks the roots of the
        # reduced models (Definition 13) without building each of them.
        for table in self.hierarchy.path(settled):
            variable = table.variable
            if variable.name in settled:
                continue
            left = self.hierarchy.height - len(settled)
            self.solver.clock.status = f"{left:,} variables left"
            for position in table.order(settled):
                literal = self.session.values[variable.name][position]
                consistent = self.solver.first([*assumptions, literal], bool) is not None
                induced = self._induced(settled, variable.name) if consistent else {}
                if self._trace:
                    forced = outcome_of(self.session.problem.variables, induced)
                    value, remaining = variable.values[position], left - 1 - len(induced)
                    self._trace(
                        Step(len(assumptions), variable.name, value, consistent, forced, remaining)
                    )
                if consistent:
                    settled.update({variable.name: position, **induced})
                    assumptions.append(literal)
                    break
            else:
                return None
        return self.solver.first(assumptions, self.session.read)

    def _induced(self, settled: Positions, chosen: str) -> Positions:
        implied = map(self._meanings.__getitem__, self.solver.implied())
        return {name: at for name, at in implied if name not in settled and name != chosen}
