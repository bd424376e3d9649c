"""Where the cells of a column stand, and what the rest of their file says of them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pyasp_pref.errors import Source, warn
from pyasp_pref.model.cells.currencies import is_money
from pyasp_pref.model.cells.sheets import Sheet
from pyasp_pref.model.cells.spellings import COMMA, POINT, has_number, readings
from pyasp_pref.model.cells.symbols import Senses
from pyasp_pref.model.values import Value, quote, spell

_NAMES = {POINT: "point", COMMA: "comma"}
_NO_LIST = re.compile(r"[.,]0\d|\d[.,' ]\d{3}[.,]\d")
"""No item of a list starts with a zero, and no list has both marks."""


@dataclass(frozen=True, eq=False)
class Notation:
    """Marks a variable as a column, whose cells have numbers, and says how to read them."""

    decimal: str | None = None
    dates: str | None = None
    """These two settle what the column itself leaves open."""
    source: Source | None = None
    separator: str = ""
    neighbours: Sequence[Sequence[str]] = ()
    """The distinct cells of each column of the file."""
    values: Mapping[str, Value] = field(default_factory=dict)
    """The value of each distinct cell of this column."""
    cells: Sequence[str] = ()
    lines: Sequence[int] = ()
    """This column's cell in each row, and the line of that row."""
    has_points: bool = False
    """Whether the reader wrote this column's numbers itself, so that their points are sure."""
    is_share: bool = False
    """Whether a workbook shows these numbers as percentages."""
    sheets: tuple[Sheet, ...] = ()
    """The tables that it is a column of."""
    part: str | None = None
    """The variable that tells whether its catalogue has a row chosen, if that is optional."""
    kind: str | None = None
    """What a data frame holds in it: "bool", "int", "float", "str" or "str or None"."""
    _checked: set[str] = field(default_factory=set)

    def place(self, value: Value) -> Source | None:
        """Return the first line that has a value."""
        cell = next((cell for cell, own in self.values.items() if own == value), None)
        if self.source is None or cell is None:
            return self.source
        return Source(self.source.file, self.lines[self.cells.index(cell)])

    def warn_of_mark(self, name: str) -> None:
        """Warn, once, if the column's decimal mark is not that of its file."""
        if name not in self._checked and self.decimal != COMMA:
            for mark, other in ((COMMA, POINT), (POINT, COMMA)):
                if self._is_foreign(mark, other):
                    self._warn(name, mark, other)
        self._checked.add(name)

    def _is_foreign(self, mark: str, other: str) -> bool:
        own = list(self.values)
        if self.decimal == mark or (mark == POINT and self.has_points) or not _holds(own, mark):
            return False
        if _is_sure(own):  # one search, which spares reading the cells of other columns
            return False
        rivals = (cells for cells in self.neighbours if cells != own and _holds(cells, other))
        if mark == POINT and self.separator != ";":  # here it takes more to doubt a point
            if _units(own):
                return False
            rivals = (cells for cells in rivals if _is_sure(cells))
        is_contested = self.decimal == other or any(evidence(c) == {other} for c in rivals)
        return is_contested and evidence(own) == {mark}

    def _warn(self, name: str, mark: str, other: str) -> None:
        cell = next(cell for cell in self.values if evidence([cell]) == {mark})
        found = readings(cell)
        assert found is not None
        parts = " and ".join(re.findall(r"\d+", cell))
        warn(
            f"{quote(cell)} in the column {spell(name)} is read as {found.numbers[mark]}, but the"
            f" file has decimal {_NAMES[other]}s, so it may be a list of {parts}. If the"
            f" {_NAMES[mark]} is a decimal mark, include the file with decimal = {quote(mark)};"
            " if not, give each number a column of its own",
            self.place(self.values[cell]),
        )


def evidence(cells: Sequence[str]) -> set[str]:
    """Return the marks that a column of numbers or dates shows. Any other column shows none."""
    shown: set[str] = set()
    for cell in cells:
        if not cell.isdecimal() and has_number(cell):
            found = readings(cell)
            if found is None:
                return set()
            shown.update(found.numbers if len(found.numbers) == 1 else ())
    return shown


def _holds(cells: Sequence[str], mark: str) -> bool:
    return mark in "".join(cells)


def _is_sure(cells: Sequence[str]) -> bool:
    """Tell a column that cannot be lists: it has a cell such as `4,05`, `1.299,5` or `2,8 €`."""
    return bool(_NO_LIST.search("\n".join(cells))) or any(map(is_money, _units(cells)[:1]))


def _units(cells: Sequence[str]) -> Senses:
    """Return the unit of the first cell with a digit."""
    first = next(map(readings, filter(has_number, cells)), None)
    return first.units if first else ()
