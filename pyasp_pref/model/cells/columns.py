"""The numbers of a whole column, by the evidence of its cells, and then of its file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from pyasp_pref.errors import PrefError, warn
from pyasp_pref.model.cells.agreement import agreed, fit_together, may_be_milli_and_mega, rival_of
from pyasp_pref.model.cells.currencies import is_money
from pyasp_pref.model.cells.notation import Notation, evidence
from pyasp_pref.model.cells.spellings import (
    COMMA,
    DATE,
    DAY_FIRST,
    MOMENT,
    MONTH_FIRST,
    POINT,
    ZONED,
    Readings,
    has_number,
    readings,
)
from pyasp_pref.model.cells.symbols import MULTIPLE, Senses
from pyasp_pref.model.cells.times import (
    DAY,
    LAP,
    TIME,
    TWO_PARTS,
    are_durations,
    is_time_of_day,
    seconds_in,
)
from pyasp_pref.model.cells.units import SHARE, is_guessed, may_be_left_out
from pyasp_pref.model.numbers import Number, Numbers, Unit, written
from pyasp_pref.model.values import DECIMAL, Value, quote, spell

__all__ = ["Notation", "column_numbers"]

_SHORT_DECIMALS = re.compile(r"(?:[-+]?[0-9]{1,9}(?:\.[0-9]{1,5})?\n)++")
_SURE_POINT = re.compile(r"\.(?![0-9]{3}$)|^[-+]?0\.|[0-9]{4}\.")
_ONE_UNIT = "use one unit throughout"


def column_numbers(name: str, values: Sequence[Value], notation: Notation) -> Numbers:
    """Read a column. Raise an error where that would take a guess."""
    if notation.part and 0 in values:  # which the absent part has, without any unit
        at = values.index(0)
        others = [*values[:at], *values[at + 1 :]] or [""]
        read = column_numbers(name, others, replace(notation, part=None))
        return replace(read, amounts=[*read.amounts[:at], 0, *read.amounts[at : len(values) - 1]])
    if len(values) == 1 and values[0] == "":
        return Numbers([0 if notation.part else None])
    if not notation.is_share and (numbers := _short_decimals(values)):
        return numbers
    texts = [value for value in values if isinstance(value, str) and value != ""]
    if all(map(DECIMAL.fullmatch, texts)) and (not texts or any(map(_SURE_POINT.search, texts))):
        plain = [v if isinstance(v, int) else Decimal(v) if v else None for v in values]
        if any(number is not None for number in plain):
            return Numbers.of(plain, unit=SHARE if notation.is_share else None, mark=POINT)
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


class _Scale(NamedTuple):
    """The unit of a column, and how many of it each spelling of a unit is."""

    unit: Unit | None
    factors: dict[Senses, Number]
    is_mixed: bool = False


class _Column:
    def __init__(self, name: str, values: Sequence[Value], notation: Notation) -> None:
        self._name, self._values, self._notation = spell(name), values, notation
        self._cells: dict[int, Readings] = {}
        self._firsts: dict[Senses, int] = {}
        """The first cell with each spelling of a unit."""
        for at, text in enumerate(map(str, values)):
            if has_number(text):
                found = readings(text)
                if found is None:
                    cause = f"{self._cell(at)} is not one number or date"
                    fix = "leave one number in that cell, or empty it; or pick one, as with"
                    raise self._error(cause, f"{fix} number({self._name}, 1)", at)
                self._cells[at] = found
                self._firsts.setdefault(found.units, at)
        if not self._cells:
            cause = f"{self._name} cannot be used as a number: {spell(values[0])} is not a number"
            raise self._error(cause, "list its values, as in 'a > b > ...', or test it with =", 0)
        self._bare = self._firsts.pop((), None)

    def numbers(self) -> Numbers:
        unit, factors, is_mixed = self._scale()
        mark = self._mark(is_date=unit in (DATE, ZONED))
        found: list[Any] = [None] * len(self._values)
        for at, cell in self._cells.items():
            found[at] = cell.numbers[mark]
        if unit == ZONED or Fraction in map(type, found):
            unit, factors = unit if unit == ZONED else MOMENT, dict.fromkeys(self._firsts, DAY)
        factors = {senses: factor for senses, factor in factors.items() if factor != 1}
        for at, cell in self._cells.items() if factors else ():
            if cell.units in factors:
                found[at] = Decimal(written(Fraction(found[at]) * factors[cell.units]))
        return Numbers.of(found, unit=unit, is_mixed=is_mixed, mark=mark)

    def _scale(self) -> _Scale:
        if not self._firsts:
            return _Scale(SHARE if self._notation.is_share else None, {})
        if any(senses[0].dimension == "time" for senses in self._firsts):
            return self._time_scale()
        units = dict(zip(self._firsts, agreed(list(self._firsts)), strict=True))
        if len({unit.dimension for unit in units.values()}) > 1 and are_durations(units):
            return self._time_scale()
        smallest = min(units, key=lambda senses: units[senses].exponent)
        unit = units[smallest]
        self._check_agreement(units, smallest)
        self._warn_of_prefixes(units)
        is_mixed = len({each.exponent for each in units.values()}) > 1
        if unit.dimension == MULTIPLE and (
            is_mixed or (self._bare is not None and unit.name == "k")
        ):
            return _Scale(None, {own: Fraction(10) ** u.exponent for own, u in units.items()})
        if is_mixed or not may_be_left_out(unit):
            self._refuse_bare(smallest)
        factors = {own: 10 ** (each.exponent - unit.exponent) for own, each in units.items()}
        return _Scale(unit, factors, is_mixed)

    def _check_agreement(self, units: dict[Senses, Unit], base: Senses) -> None:
        for senses, unit in units.items():
            if not fit_together(unit, units[base]):
                raise self._two_units(base, senses)
        for senses, unit in units.items():
            others = [each for own, each in units.items() if own != senses]
            is_mixed = any(each.exponent != unit.exponent for each in others)
            if is_mixed and (rival := rival_of(unit, senses, others)):
                at, beside = self._firsts[senses], others[0].name
                cause = f"{self._cell(at)} can be read in two ways: its unit may be {rival.name}"
                raise self._error(cause, f"write it in {beside}, as other cells are", at)

    def _warn_of_prefixes(self, units: dict[Senses, Unit]) -> None:
        """Warn where it is a guess that the first letters of two units are prefixes, or are not."""
        are_guessed = all(map(is_guessed, units.values()))
        for (one, unit), (other, rival) in combinations(units.items(), 2):
            if may_be_milli_and_mega(unit, rival):
                taken = "have one unit; if m is milli and M is mega"
            elif are_guessed and unit.exponent != rival.exponent:
                taken = f"differ by the prefixes {unit.name[0]} and {rival.name[0]}; if they do not"
            else:
                continue
            first, value = self._firsts[one], self._values[self._firsts[other]]
            cause = f"{self._cell(first)} and {spell(value)} are taken to {taken}, {_ONE_UNIT}"
            warn(cause, self._notation.place(value))
            return

    def _time_scale(self) -> _Scale:
        first = min(self._firsts, key=lambda senses: senses[0].dimension != "time")
        self._refuse_bare(first)
        unit, factors = LAP if (LAP,) in self._firsts else TIME, {}
        for senses in self._firsts:
            if (factor := seconds_in(senses, unit)) is None:
                raise self._two_units(first, senses)
            factors[senses] = factor
        short = self._firsts.get((TWO_PARTS,))
        is_open = short is not None and unit != LAP and len(factors) > 1
        if is_open and not all(is_time_of_day(str(self._values[at])) for at in self._cells):
            assert short is not None
            cause = f"{self._cell(short)} may be hours and minutes, or minutes and seconds"
            raise self._error(cause, "write all three, as in 01:30:00 or 00:01:30", short)
        return _Scale(unit, dict(factors))

    def _two_units(self, one: Senses, other: Senses) -> PrefError:
        first, at = sorted((self._firsts[one], self._firsts[other]))
        what, fix = "units", _ONE_UNIT
        if is_money(one[0]) and is_money(other[0]):
            what = "currencies"
        elif one[0].dimension == other[0].dimension == "date":
            what, fix = "kinds of date", "give each a time zone, or none"
        elif {one[0].dimension[:1], other[0].dimension[:1]} == {"b", "B"}:
            fix += "; B is a byte, and b a bit"
        cause = f"{self._name} has two {what}: {spell(self._values[first])} and"
        return self._error(f"{cause} {spell(self._values[at])}", fix, at)

    def _refuse_bare(self, beside: Senses) -> None:
        if self._bare is not None:
            example = spell(self._values[self._firsts[beside]])
            cause = f"{self._cell(self._bare)} has no unit, unlike {example}"
            raise self._error(cause, _ONE_UNIT, self._bare)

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
        decimal = POINT if notation.has_points else notation.decimal
        if stated := notation.dates if is_date else decimal:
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
        return PrefError(cause, fix, self._notation.place(self._values[at]), code="cell")
