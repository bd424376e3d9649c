"""The numbers of a whole column, by the evidence of its cells, and then of its file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pyasp_pref.errors import PrefError, Source, warn
from pyasp_pref.model.cells.spellings import (
    COMMA,
    DATE,
    DAY_FIRST,
    MONTH_FIRST,
    POINT,
    Readings,
    has_number,
    readings,
)
from pyasp_pref.model.cells.units import is_money, may_be_left_out
from pyasp_pref.model.numbers import Number, Numbers, Unit, written
from pyasp_pref.model.values import DECIMAL, Value, quote, spell

MOMENT = Unit("date and time", "date", 1)
"""Counts seconds, where some date has a time."""
_SHORT_DECIMALS = re.compile(r"(?:[-+]?[0-9]{1,9}(?:\.[0-9]{1,5})?\n)++")
_SURE_POINT = re.compile(r"\.(?![0-9]{3}$)|^[-+]?0\.|[0-9]{4}\.")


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

    def place(self, value: Value) -> Source | None:
        """Return the first line that has a value."""
        cell = next((cell for cell, own in self.values.items() if own == value), None)
        if self.source is None or cell is None:
            return self.source
        return Source(self.source.file, self.lines[self.cells.index(cell)])


def column_numbers(name: str, values: Sequence[Value], notation: Notation) -> Numbers:
    """Read a column. Raise an error where that would take a guess."""
    if numbers := _short_decimals(values):
        return numbers
    texts = [value for value in values if isinstance(value, str) and value != ""]
    if all(map(DECIMAL.fullmatch, texts)) and (not texts or any(map(_SURE_POINT.search, texts))):
        plain = [v if isinstance(v, int) else Decimal(v) if v else None for v in values]
        if any(number is not None for number in plain):
            return Numbers.of(plain, mark=POINT)
    return _Column(name, values, notation).numbers()


def _short_decimals(values: Sequence[Value]) -> Numbers | None:
    """Read the commonest kind of column at once. A float holds its 14 digits exactly enough."""
    text = "\n".join(map(str, values)) + "\n"
    if not _SHORT_DECIMALS.fullmatch(text) or text.count("\n") > len(values):
        return None
    places = sum(re.search(r"\." + "[0-9]" * n, text) is not None for n in range(1, 6))
    amounts = list(map(round, map(float(10**places).__mul__, map(float, values))))
    if places in (0, 3) or not any(amount % 10 for amount in amounts):
        return None  # the points may group thousands, or fewer places may do
    return Numbers(amounts, places, mark=POINT)


def bound_in(text: str, numbers: Numbers | None, unit: Unit | None) -> Number:
    """Return text such as "512GB" or "2024-01-31" as a number of `unit`."""
    found = readings(text) if has_number(text) else None
    if found is None:
        raise PrefError(f"{quote(text)} is neither a number nor a date", 'write it like "512GB"')
    # Models are written with a decimal point, unless the text could be one of the column's cells.
    mark = numbers.mark if numbers and numbers.mark in found.numbers else POINT
    if len(set(found.numbers.values())) > 1 and (found.unit == DATE or mark != POINT):
        fix = (
            'write it like "2024-01-31"'
            if found.unit == DATE
            else "drop the mark that groups digits"
        )
        raise PrefError(f"{quote(text)} can be read in two ways", fix)
    number = Fraction(found.numbers.get(mark, next(iter(found.numbers.values()))))
    if found.unit is None and not (numbers and numbers.is_mixed) and unit not in (DATE, MOMENT):
        return number
    if found.unit is None or unit is None or found.unit.dimension != unit.dimension:
        fix = (
            f"it is in {unit.name}: write that unit"
            if unit
            else "it has no unit: write a bare number"
        )
        raise PrefError(f"{quote(text)} does not fit what it is compared with", fix)
    if found.unit == DATE:
        return number * 86_400 if unit == MOMENT else Fraction(round(number * 10**6), 10**6)
    return number * Fraction(10) ** (found.unit.exponent - unit.exponent)


def shown_number(amount: int, numbers: Numbers) -> str:
    """Write one of a column's amounts for people."""
    if numbers.unit in (DATE, MOMENT):
        from datetime import date

        return str(date.fromordinal(amount // 86_400 if numbers.unit == MOMENT else amount))
    return written(Fraction(amount, 10**numbers.places))


class _Column:
    def __init__(self, name: str, values: Sequence[Value], notation: Notation) -> None:
        self._name, self._values, self._notation = spell(name), values, notation
        self._cells: dict[int, Readings] = {}
        for at, text in enumerate(map(str, values)):
            if has_number(text):
                found = readings(text)
                if found is None:
                    cause = f"{self._cell(at)} is not one number or date"
                    raise self._error(cause, "leave one number in that cell, or empty it", at)
                self._cells[at] = found
        if not self._cells:
            cause = f"{self._name} cannot be used as a number: {spell(values[0])} is not a number"
            raise self._error(cause, "list its values, as in 'a > b > ...', or test it with =", 0)

    def numbers(self) -> Numbers:
        unit, units = self._unit()
        mark = self._mark(is_date=unit == DATE)
        found: list[Any] = [None] * len(self._values)
        for at, cell in self._cells.items():
            found[at] = cell.numbers[mark]
            if unit and cell.unit and (shift := cell.unit.exponent - unit.exponent):
                sign, digits, exponent = Decimal(found[at]).as_tuple()
                found[at] = Decimal((sign, digits, int(exponent) + shift))
        if Fraction in map(type, found):
            unit, found = MOMENT, [None if days is None else int(days * 86_400) for days in found]
        return Numbers.of(found, unit=unit, is_mixed=units > 1, mark=mark)

    def _unit(self) -> tuple[Unit | None, int]:
        """Return the smallest unit, and how many there are."""
        firsts: dict[object, int] = {}
        for at, cell in self._cells.items():
            firsts.setdefault(cell.unit and cell.unit[1:], at)
        bare = firsts.pop(None, None)
        units = [(unit, at) for at in firsts.values() if (unit := self._cells[at].unit)]
        if not units:
            return None, 0
        (unit, first), fix = (
            min(units, key=lambda pair: pair[0].exponent),
            "use one unit throughout",
        )
        for other, at in units:
            if other.dimension != unit.dimension:
                what = "currencies" if is_money(unit) and is_money(other) else "units"
                cause = f"{self._name} has two {what}: {spell(self._values[first])} and"
                raise self._error(f"{cause} {spell(self._values[at])}", fix, at)
        if bare is not None and (len(units) > 1 or not may_be_left_out(unit)):
            cause = f"{self._cell(bare)} has no unit, unlike {spell(self._values[first])}"
            raise self._error(cause, fix, bare)
        return unit, len(units)

    def _mark(self, *, is_date: bool) -> str:
        notation, marks = self._notation, (DAY_FIRST, MONTH_FIRST) if is_date else (POINT, COMMA)
        only = {next(iter(c.numbers)): at for at, c in self._cells.items() if len(c.numbers) == 1}
        if len(only) > 1:
            one, other = sorted(only.values())
            what = "orders of day and month" if is_date else "decimal marks"
            cause = f"{self._name} has two {what}: {spell(self._values[one])} and"
            raise self._error(f"{cause} {spell(self._values[other])}", "use one throughout", other)
        doubtful = [at for at, cell in self._cells.items() if len(set(cell.numbers.values())) > 1]
        if only or not doubtful:
            return next(iter(only), marks[0])
        if stated := notation.dates if is_date else notation.decimal:
            return stated
        shown = {mark for cells in notation.neighbours for mark in evidence(cells) if mark in marks}
        if len(shown) == 1:
            return shown.pop()
        option = "dates" if is_date else "decimal"
        cause = (
            f"{self._cell(doubtful[0])} can be read in two ways, and the file does not say which"
        )
        fix = " or ".join(f"with {option} = {quote(mark)}" for mark in marks)
        is_plain = all(DECIMAL.fullmatch(str(value)) for value in self._values)
        if is_plain and not shown and notation.separator != ";":  # as version 1 reads it
            remark = (
                f"{cause}; the point counts as the decimal mark. To settle it, include it {fix}"
            )
            warn(remark, notation.place(self._values[doubtful[0]]))
            return POINT
        raise self._error(cause, f"include the file {fix}", doubtful[0])

    def _cell(self, at: int) -> str:
        return f"{spell(str(self._values[at])[:60])} in the column {self._name}"

    def _error(self, cause: str, fix: str, at: int) -> PrefError:
        return PrefError(cause, fix, self._notation.place(self._values[at]))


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
