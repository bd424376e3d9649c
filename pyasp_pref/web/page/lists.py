"""A catalogue as a list of products."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from operator import getitem, itemgetter
from pathlib import PurePath

from pyasp_pref.model.constraints.kinds import Relation
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.unary import Row
from pyasp_pref.model.usage import name_columns
from pyasp_pref.model.values import Positions, Value
from pyasp_pref.web.page.searching import rank_of, words_of


def text_of(value: Value) -> str:
    """Write a value as the text that stands for it again."""
    return f"{value:f}" if isinstance(value, Decimal) else str.__str__(str(value))


class ProductList:
    """Names the rows of a catalogue by their cells, so that an address outlives new rows."""

    def __init__(self, relation: Relation, problem: Problem) -> None:
        self.relation, self.rows = relation, relation.rows
        self.variables = [problem.variable(variable.name) for variable in relation.variables]
        self.names = [variable.name for variable in self.variables]
        self.naming = [self.names.index(variable.name) for variable in name_columns(relation)]
        """The columns by which a person knows a row."""
        names = [variable.name for variable in self.variables if variable.notation]
        prefix = min({name[: name.rfind(".") + 1] for name in names}, key=len)
        self.prefix = prefix if all(name.startswith(prefix) for name in names) else ""
        self.title = self.prefix[:-1] or PurePath(relation.label or "list").stem

    def row_in(self, outcome: Positions) -> Row:
        """Return the row that an outcome has."""
        return tuple(outcome[name] for name in self.names)

    def cells(self, row: Row) -> list[str]:
        """Return the text of each column."""
        return [text_of(v.values[at]) for v, at in zip(self.variables, row, strict=True)]

    def key(self, row: Row) -> dict[str, str]:
        """Return the name of a row, and the further cells that tell it from its namesakes."""
        columns, rivals = list(self.naming), self._namesakes[itemgetter(*self.naming)(row)]
        for column, position in enumerate(row):
            alike = [other for other in rivals if other[column] == position]
            columns += [column] * (len(alike) < len(rivals))
            rivals = alike
        cells = self.cells(row)
        return {self.names[column]: cells[column] for column in columns}

    def matching(self, cells: Mapping[str, str]) -> list[Row]:
        """Return the rows that have some cells."""
        columns = enumerate(self.variables)
        wanted = [(at, v.position(cells[v.name])) for at, v in columns if v.name in cells]
        return [row for row in self.rows if all(row[at] == value for at, value in wanted)]

    def ranks(self, search: str) -> dict[Row, int]:
        """Return the rows that match a search, each with its rank."""
        if not (wanted := words_of(search)).strip():
            return dict.fromkeys(self.rows, 0)
        words, naming, ranks = self._words, self.naming, {}
        for row in self.rows:
            cells = list(map(getitem, words, row))
            name = " ".join(cells[column].strip() for column in naming)
            if (rank := rank_of(wanted, f" {name} ", cells)) is not None:
                ranks[row] = rank
        return ranks

    @cached_property
    def _namesakes(self) -> dict[object, list[Row]]:
        groups: dict[object, list[Row]] = {}
        for name, row in zip(map(itemgetter(*self.naming), self.rows), self.rows, strict=True):
            groups.setdefault(name, []).append(row)
        return groups

    @cached_property
    def _words(self) -> list[list[str]]:
        return [[words_of(text_of(value)) for value in v.values] for v in self.variables]
