"""What all preference models share, and what those with a total order add."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, NoReturn

from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.outcomes import Assignment, Outcome, complete, outcome_of, positions_in
from pyasp_pref.model.preferences.hierarchy import Comparison, Hierarchy
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions
from pyasp_pref.notebook import html_table


class Immutable:
    """An object that is set up once, and equal to another with the same `_meaning`."""

    def _set(self, **fields: Any) -> None:
        vars(self).update(fields)

    def _meaning(self) -> object:
        raise NotImplementedError

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Immutable) or type(other) is not type(self):
            return NotImplemented
        return self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())


class Preferences(Immutable):
    """A preference model of any kind."""

    kind: ClassVar[str]
    statements: tuple[Preference, ...]
    _variables: Mapping[str, Variable]

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The variables that the model mentions."""
        return tuple(self._variables.values())

    def hierarchy(self) -> Hierarchy | None:
        """Return a lexicographic order that extends the model, if it is known to have one."""
        return None

    def tables_of(self, outcome: Positions) -> Iterable[Table]:
        """Return the table of each variable for an outcome, the more important first."""
        raise NotImplementedError

    def _positions(self, outcome: Assignment) -> Positions:
        positions = positions_in(self._variables, outcome, ignore_others=True)
        return complete(positions, self._variables.values())

    def __repr__(self) -> str:
        return f"<{self.kind}: {len(self._variables)} variables, {len(self.statements)} statements>"

    def _repr_html_(self) -> str:
        return html_table([self.kind], ([line] for line in self._lines()))

    def _lines(self) -> Iterable[object]:
        return self.statements


class TotalOrder(Preferences):
    """A model that orders any two outcomes: a CPR-net or an LP-tree."""

    _hierarchy: Hierarchy

    def hierarchy(self) -> Hierarchy:
        return self._hierarchy

    def tables_of(self, outcome: Positions) -> Iterable[Table]:
        return self._hierarchy.path(outcome)

    def best(self) -> Outcome:
        """Return the best outcome when there are no constraints."""
        return outcome_of(self.variables, self._hierarchy.best())

    def compare(self, first: Assignment, second: Assignment) -> Comparison:
        """Tell how `first` stands to `second`, and which variable decides."""
        return self._hierarchy.compare(self._positions(first), self._positions(second))
