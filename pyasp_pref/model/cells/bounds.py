"""Bounds that are written like cells, and numbers that are shown like them."""

from __future__ import annotations

from datetime import date
from fractions import Fraction

from pyasp_pref.errors import PrefError, warn
from pyasp_pref.model.cells.agreement import agreed, fit_together, rival_of
from pyasp_pref.model.cells.spellings import DATE, POINT, ZONED, has_number, readings
from pyasp_pref.model.cells.symbols import MULTIPLE, Senses, senses_of
from pyasp_pref.model.cells.times import DAY, TIME, are_durations, seconds_in, shown_time
from pyasp_pref.model.cells.units import SHARE, senses_behind
from pyasp_pref.model.numbers import Number, Numbers, Unit, exact, written
from pyasp_pref.model.values import quote


def bound_in(text: str, numbers: Numbers | None, unit: Unit | None) -> Number:
    """Return text such as "512GB", "09:30" or "2024-01-31" as a number of `unit`."""
    found = readings(text) if has_number(text) else None
    if found is None:
        fix = f"write it like {quote(example_of(unit)) if unit else 10}"
        raise PrefError(f"{quote(text)} is neither a number nor a date", fix)
    # Models are written with a decimal point, unless the text could be one of the column's cells.
    mark = numbers.mark if numbers and numbers.mark in found.numbers else POINT
    is_date = bool(found.units) and found.units[0].dimension == "date"
    if len(set(found.numbers.values())) > 1 and (is_date or mark != POINT):
        fix = 'write it like "2024-01-31"' if is_date else "drop the mark that groups digits"
        raise PrefError(f"{quote(text)} can be read in two ways", fix)
    number = Fraction(found.numbers.get(mark, next(iter(found.numbers.values()))))
    if not (found.units or (numbers and numbers.is_mixed) or (unit and unit.is_temporal)):
        return number
    factor = factor_of(text, found.units, unit) if found.units else None
    if factor is None or (unit and not unit.is_temporal and exact(number * factor) is None):
        fix = _advice(unit)
        if unit is None and found.units[:1] == senses_of("%"):
            fix += f"; a workbook holds {written(number)}% as {written(number / 100)}"
        raise PrefError(f"{quote(text)} does not fit what it is compared with", fix)
    # A time is no decimal part of a day, but this is near enough to compare it with whole days.
    return round(number, 18) if unit == DATE else number * factor


def bound_without_unit(text: str) -> Number:
    """Return the number of such a text, whatever its unit."""
    found = readings(text) if has_number(text) else None
    if found is None:
        return bound_in(text, None, None)  # which raises the error
    return round(Fraction(next(iter(found.numbers.values()))))


def warn_of_percentage(comparison: str, bound: Number, numbers: Numbers) -> None:
    """Warn of a bound such as 10 on a workbook's percentages, if it is above all of them."""
    if numbers.unit == SHARE and bound > 1 and bound * 10**numbers.places > numbers.levels[-1]:
        cause = f"the bound in {comparison} is {written(100 * bound)}%, since the workbook holds"
        warn(f"{cause} 15% as 0.15; write it like {quote(example_of(SHARE, bound))}", None)


def example_of(unit: Unit, number: Number = 10) -> str:
    """Return a bound that fits a unit."""
    if unit.dimension == "date":
        return "2024-01-31 09:30+01:00" if unit == ZONED else "2024-01-31"
    if unit.dimension == "time":
        return "09:30:00"
    return written(number) + ("%" if unit == SHARE else unit.name)


def shown_number(number: Number, unit: Unit | None) -> str:
    """Write a number of a column for people."""
    if unit is None or not unit.is_temporal:
        return written(number)
    if unit.dimension == "time":
        return shown_time(number)
    days, seconds = (int(number), 0) if unit == DATE else divmod(number, DAY)
    day = date.fromordinal(min(max(days, 1), date.max.toordinal()))
    if unit == ZONED:
        return f"{day} {shown_time(seconds)}Z"
    return f"{day} {shown_time(seconds)}" if seconds else str(day)


def factor_of(text: str, senses: Senses, unit: Unit | None) -> Number | None:
    """Return how many of `unit` the bound's unit is; None if the two do not convert."""
    if unit is None:
        sizes = (u.exponent for u in senses if u.dimension == MULTIPLE)
        return next((Fraction(10) ** exponent for exponent in sizes), None)
    if unit.dimension == "time":
        return seconds_in(senses, unit)
    if unit.dimension == "date":
        return DAY if (ZONED if unit == ZONED else DATE) in senses else None
    behind = senses_behind(unit)
    own, other = agreed([behind, senses])
    if not fit_together(own, other):
        one, another = seconds_in(senses, TIME), seconds_in(behind, TIME)
        return one / another if one and another and are_durations([senses, behind]) else None
    if own != other and (rival_of(own, behind, [other]) or rival_of(other, senses, [own])):
        cause = f"{quote(text)} can be read in two ways beside cells in {unit.name}"
        raise PrefError(cause, f"write it in {unit.name}")
    return Fraction(10) ** (other.exponent - own.exponent)


def _advice(unit: Unit | None) -> str:
    if unit and (unit.is_temporal or unit == SHARE):
        return f"write it like {quote(example_of(unit))}"
    return (
        f"it is in {unit.name}: write that unit" if unit else "it has no unit: write a bare number"
    )
