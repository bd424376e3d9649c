"""Algorithms 1 and 2 as the paper gives them, with clingo as the consistency test.

That test is complete, so a branch that passes it holds a feasible outcome, and the recursion
of the paper never has to back up: it is a loop here.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from pyasp_pref.asp.session import Session
from pyasp_pref.documents import Documented
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.outcomes import Outcome, outcome_of
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.values import Positions, Value, spell
from pyasp_pref.search.base import Search
from pyasp_pref.search.scales import Optimiser, Scale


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
        self._meanings: dict[int, list[tuple[str, int]]] = {}
        """The values that each literal stands for. Two columns of one row may share one."""
        for name in (v.name for v in self.model.variables if v.name not in self.model.scales):
            for position, literal in enumerate(session.values[name]):
                self._meanings.setdefault(literal, []).append((name, position))
        self.solver.watch(list(self._meanings))

    def _best(self) -> Positions | None:
        settled = self.settled  # K in the paper
        assumptions: list[int] = []
        optimiser, witness = self.optimiser, None
        # Passing over the settled nodes, and reading rows under K, walks the roots of the
        # reduced models (Definition 13) without building each of them.
        for table in self.hierarchy.path(settled):
            variable, left = table.variable, self.hierarchy.height - len(settled)
            if variable.name in settled:
                continue
            self.solver.clock.status = f"{left:,} variables left"
            if variable.name in self.model.scales:  # its values are too many to try in turn
                witness = witness or optimiser.any_outcome(assumptions)
                if witness is None:
                    return None
                scale = Scale.of(self.session, table, settled)
                witness, literal = optimiser.settle(scale, assumptions, witness)
                self._report(len(assumptions), variable, witness[variable.name], {}, left)
                settled[variable.name] = witness[variable.name]
                assumptions.append(literal)
                continue
            for position in table.order(settled):
                literal = self.session.values[variable.name][position]
                consistent = self._is_consistent(optimiser, [*assumptions, literal])
                induced = None if consistent is None else self._induced(settled, variable.name)
                self._report(len(assumptions), variable, position, induced, left)
                if induced is not None:
                    settled.update({variable.name: position, **induced})
                    assumptions.append(literal)
                    witness = consistent
                    break
            else:
                return None
        return witness or optimiser.any_outcome(assumptions)

    def _is_consistent(self, optimiser: Optimiser, assumptions: list[int]) -> Positions | None:
        """Return an outcome that shows it; an empty one if none will be needed."""
        if self.model.scales or self.session.clock.seconds is not None:
            return optimiser.any_outcome(assumptions)
        return self.solver.first(assumptions, lambda _: {})

    def _report(
        self, call: int, variable: Variable, position: int, induced: Positions | None, left: int
    ) -> None:
        if self._trace:
            forced = outcome_of(self.session.problem.variables, induced or {})
            value, remaining = variable.values[position], left - 1 - len(forced)
            self._trace(Step(call, variable.name, value, induced is not None, forced, remaining))

    def _induced(self, settled: Positions, chosen: str) -> Positions:
        implied = (
            meaning for literal in set(self.solver.implied()) for meaning in self._meanings[literal]
        )
        return {name: at for name, at in implied if name not in settled and name != chosen}
