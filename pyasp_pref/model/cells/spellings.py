"""All the ways in which one cell can be read: as a number, or as a date."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pyasp_pref.model.cells.units import unit_of
from pyasp_pref.model.numbers import Unit

POINT, COMMA, DAY_FIRST, MONTH_FIRST = ".", ",", "day first", "month first"
DATE = Unit("date", "date")
"""A date counts days, with the time as a part of one."""


class Readings(NamedTuple):
    """What a cell says under each decimal mark, or each order of day and month, that fits it."""

    numbers: dict[str, int | Decimal | Fraction]
    unit: Unit | None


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
_TIME = re.compile(r"(.*?)(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:\.0+)?)? ?([ap]m)?z?", re.IGNORECASE)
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


def readings(cell: str) -> Readings | None:
    """Return how a cell can be read, or None if it is neither one number nor one date."""
    if not cell.isascii():
        cell = re.sub(r"\d", lambda d: str(unicodedata.decimal(d[0])), cell.translate(_SIGNS))
    cell = cell.strip()
    return _as_date(cell) or _as_number(cell)


def _as_number(cell: str) -> Readings | None:
    bracketed = cell[:1] + cell[-1:] == "()"  # a negative amount, in accounts
    found = _NUMBER.fullmatch(cell[1:-1] if bracketed else cell)
    if not found:
        return None
    signs = found["sign"] + found["inner"] + (found["minus"] or "") + "-" * bracketed
    before, after = found["before"].strip(), found["after"].strip()
    unit = unit_of(before, after) if before or after else None
    if (
        len(signs) > 1
        or (unit is None and (before or after))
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
    return Readings(numbers, unit) if numbers else None


def _as_date(cell: str) -> Readings | None:
    seconds = 0
    if ":" in cell and (timed := _TIME.fullmatch(cell)):
        cell, hour, half = timed[1], int(timed[2]), (timed[5] or "").lower()
        hour = hour % 12 + 12 * (half == "pm") if half else hour
        seconds = 3600 * hour + 60 * int(timed[3]) + int(timed[4] or 0)
    numbers: dict[str, int | Decimal | Fraction] = {}
    for order, (year, month, day) in _orders(cell).items():
        with suppress(ValueError):
            century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
            days = date(century + int(year), int(month), int(day)).toordinal()
            numbers[order] = days + Fraction(seconds, 86_400) if seconds else days
    return Readings(numbers, DATE) if numbers else None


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
