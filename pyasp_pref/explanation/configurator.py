"""Choosing step by step, on one live solver."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain
from types import MappingProxyType

from pyasp_pref.asp import guide
from pyasp_pref.asp.session import Session
from pyasp_pref.documents import Documented
from pyasp_pref.errors import PrefError, listing
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.outcomes import Assignment, Outcome, find, outcome_of, outcome_over
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.problem import Problem, as_problem
from pyasp_pref.model.values import Positions, Value, spell
from pyasp_pref.notebook import html_table
from pyasp_pref.pareto_sets import undominated as optima
from pyasp_pref.resources import Clock
from pyasp_pref.search.guided import GuidedSearch

# Answer sets that differ widely show all possible values in dozens of solves, not thousands.
_OPTIONS = (*guide.OPTIONS, "--sign-def=rnd", "--save-progress=0", "--restart-on-model")

_Possible = dict[str, tuple[Value, ...]]


class Configurator(Documented):
    """Choices that can always be completed to a feasible outcome. Not for two threads at once.

    `time_limit` holds for each step. A step that fails or is interrupted changes nothing.

    >>> from pyasp_pref import loads
    >>> dinner = Configurator(loads('''
    ...     var main: meat, fish
    ...     var wine: red, white
    ...     require main = fish -> wine != red
    ... '''))
    >>> dinner.choose("wine", "red")
    >>> dinner.possible["main"], dinner.forced
    (('meat',), Outcome({'main': 'meat'}))
    """

    def __init__(
        self,
        problem: Problem | Preferences,
        given: Assignment | None = None,
        time_limit: float | None = None,
    ) -> None:
        self.problem = as_problem(problem)
        self._time_limit = time_limit
        self._session = Session(self.problem, {}, Clock(time_limit), _OPTIONS, route="backend")
        self._search: GuidedSearch | None = None
        start = self.problem.positions(given)
        self._history = [(start, self._possible(start))]

    @property
    def choices(self) -> Outcome:
        """What was given and chosen, in that order."""
        return self.problem._outcome(self._history[-1][0])

    @property
    def possible(self) -> Mapping[str, tuple[Value, ...]]:
        """The values of each variable that some feasible completion has.

        All are empty if nothing was feasible from the start.
        """
        return MappingProxyType(self._history[-1][1])

    @property
    def forced(self) -> Outcome:
        """The variables that were not chosen, but have one possible value left."""
        chosen, possible = self._history[-1]
        forced = {x: v[0] for x, v in possible.items() if len(v) == 1 and x not in chosen}
        return outcome_over(self.problem.variables, forced)

    def choose(self, variable: Variable | str, value: object) -> None:
        """Add a choice, which must be among the possible values."""
        chosen, possible = self._history[-1]
        choice = self.problem.positions({find(self.problem._variables, variable): value})
        [(name, wanted)] = self.problem._outcome(choice).items()
        if wanted not in possible[name]:
            left = listing(map(spell, possible[name])) or "none"
            raise PrefError(
                f"{spell(name)} = {spell(wanted)} is not possible with the choices so far",
                f"take a possible value ({left}), or undo a choice",
            )
        after = possible if len(possible[name]) == 1 else self._possible(chosen | choice)
        self._history.append((chosen | choice, after))

    def undo(self) -> None:
        """Take back the last choice."""
        if len(self._history) == 1:
            raise PrefError("there is no choice to undo", "choose a value first")
        self._history.pop()

    def best(self) -> Outcome | None:
        """Return the best completion, as `solve` would with the choices given."""
        chosen, hierarchy = self._history[-1][0], self.problem.preferences.hierarchy()
        if hierarchy is None:
            return optima.best(self.problem, chosen, Clock(self._time_limit))
        self._assume(chosen)
        self._search = self._search or GuidedSearch(self._session, hierarchy)
        try:
            positions = self._search.best()
        finally:
            self._search.rest()
        return None if positions is None else outcome_of(self.problem.variables, positions)

    def _document(self) -> dict[str, object]:
        best = self.best()
        status = "infeasible" if best is None else "optimal"
        return {"status": status, "choices": self.choices, "outcome": best}

    def _assume(self, chosen: Positions) -> None:
        self._session.solver.clock = Clock(self._time_limit)
        self._session.solver.assumed = self._session.literals(chosen)

    def _possible(self, chosen: Positions) -> _Possible:
        self._assume(chosen)
        values = self._session.values
        never = set(self._session.solver.impossible([*chain(*values.values())]))
        return {
            x.name: tuple(
                v for v, lit in zip(x.values, values[x.name], strict=True) if lit not in never
            )
            for x in self.problem.variables
        }

    def __repr__(self) -> str:
        return f"<Configurator: {self.choices or 'no choices'}>"

    def _repr_html_(self) -> str:
        chosen = self.choices
        rows = ((x, listing(v, 20), "chosen" * (x in chosen)) for x, v in self.possible.items())
        return html_table(["variable", "possible values", ""], rows)
