"""A problem: variables, preferences and constraints together."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property

from pyasp_pref.errors import PrefError, items_of, listing
from pyasp_pref.model.constraints.formulas import Variable, as_variable
from pyasp_pref.model.constraints.kinds import Clauses, Constraint
from pyasp_pref.model.outcomes import Assignment, Outcome, by_name, find, outcome_of, positions_in
from pyasp_pref.model.preferences.base import Immutable, Preferences
from pyasp_pref.model.preferences.cp_net import CPNet
from pyasp_pref.model.values import Positions, spell
from pyasp_pref.notebook import html_table
from pyasp_pref.resources import collector_paused

Packed = tuple[Constraint | Clauses, ...]


class Problem(Immutable):
    """What can be chosen, what is preferred, and what is allowed."""

    variables: tuple[Variable, ...]
    preferences: Preferences
    packed: Packed
    """The constraints, with the clauses of each DIMACS file as one item."""
    _variables: Mapping[str, Variable]

    def __init__(
        self,
        variables: Iterable[Variable],
        preferences: Preferences | None = None,
        constraints: Iterable[Constraint] = (),
    ) -> None:
        index = by_name(map(as_variable, items_of(variables, "variables")))
        listed = tuple(items_of(constraints, "constraints"))
        self._adopt(index, CPNet() if preferences is None else preferences, listed)
        self._check_model()
        for constraint in listed:
            if not isinstance(constraint, Constraint):
                raise PrefError(
                    f"{constraint!r} is not a constraint", "use require, allow, forbid or program"
                )
            self._check_declared(constraint.scope())

    def _with(self, preferences: Preferences) -> Problem:
        """Return the same variables and constraints under other preferences."""
        other = Problem._trusted(self._variables, preferences, self.packed)
        other._check_model()
        return other

    def _check_model(self) -> None:
        if not isinstance(self.preferences, Preferences):
            fix = "use a CPNet, CPRNet or LPTree"
            raise PrefError(f"{self.preferences!r} is not a preference model", fix)
        self._check_declared(self.preferences.variables)

    def _check_declared(self, used: Iterable[Variable]) -> None:
        for variable in used:
            known = self._variables.get(variable.name)
            if known is None:
                raise PrefError(
                    f"{variable} is not among the problem's variables", "add it to them"
                )
            if known is not variable:
                by_name([known, variable])

    @classmethod
    def _trusted(
        cls, index: Mapping[str, Variable], model: Preferences, constraints: Packed
    ) -> Problem:
        """Make a problem of parts whose variables are known to be those of `index`."""
        problem = cls.__new__(cls)
        problem._adopt(index, model, constraints)
        return problem

    def _adopt(
        self, index: Mapping[str, Variable], model: Preferences, constraints: Packed
    ) -> None:
        self._set(variables=tuple(index.values()), _variables=index)
        self._set(preferences=model, packed=constraints)

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        """The constraints, in the order in which they were read."""
        groups = (item.expanded() if isinstance(item, Clauses) else [item] for item in self.packed)
        with collector_paused():
            return tuple(constraint for group in groups for constraint in group)

    @property
    def free_variables(self) -> tuple[Variable, ...]:
        """The variables that no preference mentions."""
        return tuple(v for v in self.variables if v.name not in self.preferences._variables)

    def variable(self, name: str) -> Variable:
        """Return the variable of that name."""
        return find(self._variables, name)

    def positions(self, assignment: Assignment | None) -> Positions:
        """Translate a caller's assignment, checking every name and value."""
        return {} if assignment is None else positions_in(self._variables, assignment)

    def _outcome(self, positions: Positions) -> Outcome:
        """Translate `positions` back, in their own order."""
        return outcome_of(map(self.variable, positions), positions)

    def _meaning(self) -> object:
        return self.variables, self.preferences, self.constraints

    def __repr__(self) -> str:
        sizes = f"{len(self.variables)} variables, {len(self.constraints)} constraints"
        return f"<Problem: {self.preferences.kind}, {sizes}>"

    def _repr_html_(self) -> str:
        domains = ((v, listing(map(spell, v.values), 20)) for v in self.variables)
        constraints = ([constraint.excerpt()] for constraint in self.constraints)
        tables = (
            html_table(["variable", "values"], domains),
            html_table(["constraints"], constraints),
        )
        return self.preferences._repr_html_().join(tables)


def as_problem(item: object) -> Problem:
    """Return a problem as it is, and a preference model as a problem without constraints."""
    if isinstance(item, Preferences):
        return Problem(item.variables, item)
    if not isinstance(item, Problem):
        raise PrefError(f"{item!r} is not a Problem", "read one with load(path) or loads(text)")
    return item
