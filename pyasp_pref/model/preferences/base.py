"""What all preference models share, and what those with a total order add."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar, NoReturn

from pyasp_pref.model.constraints.formulas import Among, Variable
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.outcomes import Assignment, Outcome, complete, outcome_of, positions_in
from pyasp_pref.model.preferences.hierarchy import Comparison, Hierarchy
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions, bits
from pyasp_pref.notebook import html_table

SCALE_FROM = 64
"""From this many values on, a variable that is ordered by its numbers is a scale."""


class Immutable:
    """An object that is set up once, and equal to another with the same `_meaning`."""

    def _set(self, **fields: Any) -> None:
        vars(self).update(fields)

    def _meaning(self) -> object:
        raise NotImplementedError

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    __delattr__ = __setattr__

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

    def tests(self) -> Iterator[Among]:
        """Yield every test of a variable on which a row, or a branch, depends."""
        for statement in self.statements:
            yield from statement.when

    @cached_property
    def _by_number(self) -> list[Variable]:
        """The listed variables that are ordered by their numbers alone."""
        if not any(map(attrgetter("by"), self.statements)):
            return []
        others = {s.variable.name for s in self.statements if not s.by}
        ordered = {s.variable.name: s.variable for s in self.statements if s.by}
        return [v for x, v in ordered.items() if x not in others and not isinstance(v, Quantity)]

    @cached_property
    def ties(self) -> Mapping[str, Sequence[int]]:
        """For each column whose cells with one number tie, the first such cell of each position.

        They do not if a condition tells them apart.
        """
        ties = {v.name: t for v in self._by_number if v.notation and (t := v.numbers.twins)}
        for test in self.tests() if ties else ():
            if twins := ties.get(test.variable.name):
                accepted = bits(test.mask, len(twins))
                if accepted != bytes(map(accepted.__getitem__, twins)):
                    del ties[test.variable.name]
        return ties

    @cached_property
    def scales(self) -> Mapping[str, Variable]:
        """The variables that searches take by bounds on their numbers, and not value by value."""
        long = (v for v in self._by_number if len(v.values) >= SCALE_FROM and not v.numbers.twins)
        found = [*(long if self.hierarchy() else ()), *map(self._variables.__getitem__, self.ties)]
        if Quantity in map(type, self._variables.values()):
            found += [v for v in self._variables.values() if isinstance(v, Quantity)]
        return {variable.name: variable for variable in found}

    def seen(self, positions: Positions) -> Positions:
        """Return an outcome as the preferences see it: of cells that tie, with the first."""
        firsts = {x: twins[positions[x]] for x, twins in self.ties.items() if x in positions}
        return positions | firsts if firsts else positions

    def _positions(self, outcome: Assignment) -> Positions:
        positions = positions_in(self._variables, outcome, ignore_others=True)
        return self.seen(complete(positions, self._variables.values()))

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

    def tests(self) -> Iterator[Among]:
        yield from super().tests()
        for table, _, branches in self._hierarchy.nodes:
            yield from (Among(table.variable, mask) for mask, _ in branches[1:])

    def best(self) -> Outcome:
        """Return the best outcome when there are no constraints."""
        return outcome_of(self.variables, self._hierarchy.best())

    def compare(self, first: Assignment, second: Assignment) -> Comparison:
        """Tell how `first` stands to `second`, and which variable decides."""
        return self._hierarchy.compare(self._positions(first), self._positions(second))
