"""All the ways in which one cell can be read: as a number, a date or a time."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pyasp_pref.model.cells.symbols import Senses
from pyasp_pref.model.cells.times import DAY, as_time
from pyasp_pref.model.cells.units import units_of
from pyasp_pref.model.numbers import Unit

POINT, COMMA, DAY_FIRST, MONTH_FIRST = ".", ",", "day first", "month first"
DATE = Unit("date", "date")
"""A date counts days, with the time as a part of one."""
MOMENT = Unit("date and time", "date", 1)
"""A column counts seconds, where some date has a time."""
ZONED = Unit("date and time in UTC", "date", 1)
"""Likewise, where the times have zones."""


class Readings(NamedTuple):
    """What a cell says under each decimal mark, or each order of day and month, that fits it."""

    numbers: dict[str, int | Decimal | Fraction]
    units: Senses
    """Empty for a bare number."""


_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d()+-]*?) ?(?P<inner>[-+]?)"
    r"(?P<digits>(?:\d|(?<![^\W\d])[.,]\d)(?:[.,' ]?\d){0,200})(?:[eE](?P<power>[-+]?\d{1,2}))?"
    r"(?:[.,]--?|(?P<minus>-))? ?(?P<after>\D*)",
    re.ASCII,
)
_GROUPED = re.compile(
    r"\d*|[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}", re.ASCII
)
_SPACES = dict.fromkeys(map(ord, "\t\xa0\u2007\u2009\u202f\u3000"), " ")
_SIGNS = _SPACES | {0x2212: "-", 0x2013: "-", 0x2019: "'", 0x2BC: "'", 0xFFE5: "¥", 0xFFE1: "£"}
_SIGNS |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
_SIGNS |= dict.fromkeys([0x200E, 0x200F, 0x200B], "")

_MONTHS = "january february march april may june july august september october november december"
_TIME = re.compile(
    r"(?P<day>.*?)(?:T|,? )(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>(?:[0-5]\d|60)(?:[.,]\d{1,12})?))?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|(?P<ahead>[-+]\d\d):?(?P<more>\d\d)?)?",
    re.IGNORECASE,
)
_ISO = re.compile(r"(\d{4})([-/.年]) ?(\d\d?)(?:\2|月) ?(\d\d?)日?|(\d{4})-(\d\d)")
_LOCAL = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY = r"(\d\d?)(?:st|nd|rd|th|\.)?"
_WORDED = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(?:{_DAY}[- ])?([a-z]{{3,9}})\.?(?: {_DAY})?,?[- ](\d{{4}}|\d\d)"
)


def has_number(cell: str) -> bool:
    """Tell a cell with digits from one that is blank, a word, or a spreadsheet's `#DIV/0!`."""
    return any(map(str.isdecimal, cell)) and not (cell[0] == "#" and cell[-1] in "!?")


def in_ascii(cell: str) -> str:
    """Return a cell with plain digits, signs and spaces."""
    if cell.isascii():
        return cell
    return re.sub(r"\d", lambda d: str(unicodedata.decimal(d[0])), cell.translate(_SIGNS))


def readings(cell: str) -> Readings | None:
    """Return how a cell can be read, or None if it is not one number, date or time."""
    cell = in_ascii(cell).strip()
    if time := as_time(cell):
        return Readings(dict.fromkeys((POINT, COMMA), time[0]), (time[1],))
    return _as_date(cell) or _as_number(cell)


def _as_number(cell: str) -> Readings | None:
    bracketed = cell[:1] + cell[-1:] == "()"  # a negative amount, in accounts
    found = _NUMBER.fullmatch(cell[1:-1] if bracketed else cell)
    if not found:
        return None
    signs = found["sign"] + found["inner"] + (found["minus"] or "") + "-" * bracketed
    before, after = found["before"].strip(), found["after"].strip()
    units = units_of(before, after) if before or after else ()
    if (
        len(signs) > 1
        or (not units and (before or after))
        or (found["minus"] and after[:1].isalpha())
    ):
        return None
    numbers: dict[str, int | Decimal | Fraction] = {}
    for mark in (POINT, COMMA):
        whole, _, part = found["digits"].partition(mark)
        if _GROUPED.fullmatch(whole) and (not part or part.isdecimal()):
            digits = signs + "".join(filter(str.isdecimal, whole))
            plain = not part and not found["power"]
            numbers[mark] = (
                int(digits) if plain else Decimal(f"{digits}.{part}e{found['power'] or 0}")
            )
    return Readings(numbers, units) if numbers else None


def _as_date(cell: str) -> Readings | None:
    timed = _TIME.fullmatch(cell) if ":" in cell else None
    cell, seconds, units = (timed["day"], *_time_of_day(timed)) if timed else (cell, 0, (DATE,))
    numbers: dict[str, int | Decimal | Fraction] = {}
    for order, (year, month, day) in _orders(cell).items():
        with suppress(ValueError):
            century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
            days = date(century + int(year), int(month), int(day)).toordinal()
            numbers[order] = days + Fraction(seconds, DAY) if seconds else days
    return Readings(numbers, units) if numbers else None


def _time_of_day(timed: re.Match[str]) -> tuple[Fraction, Senses]:
    """Return the seconds since midnight, in UTC if a zone is given."""
    hour, half = int(timed["hour"]), (timed["half"] or "").lower()
    hour = hour % 12 + 12 * (half == "pm") if half else hour
    ahead = timed["ahead"] or "+0"
    offset = 60 * int(ahead) + int(ahead[0] + (timed["more"] or "0"))
    minutes = 60 * hour + int(timed["minute"]) - offset
    seconds = 60 * minutes + Fraction((timed["second"] or "0").replace(",", "."))
    return seconds, (ZONED,) if offset else (DATE, ZONED) if timed["zone"] else (DATE,)


def _orders(cell: str) -> dict[str, tuple[str, str, str]]:
    both = (DAY_FIRST, MONTH_FIRST)
    if found := _ISO.fullmatch(cell):
        parts = (found[1], found[3], found[4]) if found[1] else (found[5], found[6], "1")
        return dict.fromkeys(both, parts)
    if found := _LOCAL.fullmatch(cell):
        first, separator, second, year = found.groups()
        if separator == ".":  # nobody puts the month first between points
            return dict.fromkeys(both, (year, second, first))
        return {DAY_FIRST: (year, second, first), MONTH_FIRST: (year, first, second)}
    if (found := _WORDED.fullmatch(cell.lower())) and (len(found[4]) == 4 or found[1] or found[3]):
        months = [at for at, name in enumerate(_MONTHS.split(), 1) if name.startswith(found[2])]
        if months:
            return dict.fromkeys(both, (found[4], str(months[0]), found[1] or found[3] or "1"))
    return {}
