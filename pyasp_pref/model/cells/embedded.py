"""Numbers inside text, such as the 4600 of `4600 mAh Battery`.

>>> cells = ["8 GB RAM, 1 TB inbuilt", "4GB RAM, 64GB inbuilt", "none"]
>>> numbers_in("memory", cells, None, "GB inbuilt").amounts
[1000, 64, None]
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pyasp_pref.errors import PrefError, collecting, warn
from pyasp_pref.model.cells.bounds import factor_of
from pyasp_pref.model.cells.columns import column_numbers
from pyasp_pref.model.cells.notation import Notation, evidence
from pyasp_pref.model.cells.spellings import COMMA, POINT, in_ascii, readings
from pyasp_pref.model.cells.units import is_known, units_of
from pyasp_pref.model.numbers import Number, Numbers, Unit, exact, written
from pyasp_pref.model.values import Value, quote, spell

_DIGITS = r"(?:(?<![^\s(\[:=~])\.)?\d++(?:[.,']\d++)*+"
_SIGN = r"(?:(?<![^\s(\[:=~])(?<!\d )-)?"
_POWER = r"(?:[eE][-+]?\d{1,2}(?!\w))?"
_SPACED = r"(?<![\w.,])[1-9]\d{0,2}(?: \d{3}(?!\d))++(?:[.,]\d++)?"
_SURELY_SPACED = r"(?=\d+(?: \d{3})*? 0\d\d(?!\d))" + _SPACED
_PLAIN = re.compile(f"{_SIGN}(?:{_SURELY_SPACED}|{_DIGITS}{_POWER})", re.ASCII)
_WITH_SPACES = re.compile(f"{_SIGN}(?:{_SPACED}|{_DIGITS}{_POWER})", re.ASCII)
_UNIT = re.compile(r"[^\W\d_]+[²³]?(?:/[^\W\d_]+)?|''|[%\"”″]|°[^\W\d_]?")
_CODE = re.compile(r"[^\W\d_xX]$")
_LIKE_A_GROUP = re.compile(r"[1-9]\d{0,2}(?:,\d{3}|\.000)")
_LIST = re.compile(r"\d+(?:,[1-9]\d*|,0)*")


class _Found(NamedTuple):
    """A number as it is spelled, and what makes it one of the wanted unit."""

    text: str
    factor: Number = 1


def numbers_in(
    name: str, values: Sequence[Value], notation: Notation | None, key: str | int
) -> Numbers:
    """Return for each cell its `key`-th number, or the first that stands before that text."""
    notation, cells = notation or Notation(POINT), [_tidy(str(value)) for value in values]
    wanted = None if isinstance(key, int) else _Label(key)
    pattern = _WITH_SPACES if _groups_by_spaces(name, cells, wanted, notation) else _PLAIN
    is_list = wanted is None and _has_lists(name, cells, notation)
    found: list[_Found | None] = []
    for value, cell in zip(values, cells, strict=True):
        try:
            own = list(_candidates(cell, pattern, wanted, is_list, notation.decimal))
        except PrefError as error:
            error.source = notation.place(value)
            raise
        at = key - 1 if isinstance(key, int) else 0
        found.append(own[at] if at < len(own) and readings(own[at].text) else None)
    cells_of = {each.text: value for each, value in zip(found, values, strict=True) if each}
    if not cells_of:
        return Numbers([None] * len(values))
    places = {cell: own.text for cell, own in _by_cell(notation, values, found)}
    read = column_numbers(name, [*cells_of], replace(notation, values=places, part=None))
    _warn_of_groups(name, cells_of, read.mark, notation)
    amounts = dict(zip(cells_of, read.amounts, strict=True))
    numbers = [
        each and Decimal(written(Fraction(amounts[each.text] or 0, 10**read.places) * each.factor))
        for each in found
    ]
    unit = wanted.unit if wanted and is_known(wanted.head) else None
    return Numbers.of(numbers, unit=unit, mark=read.mark)


def _warn_of_groups(
    name: str, cells: Mapping[str, Value], mark: str | None, notation: Notation
) -> None:
    """Text is often pasted from elsewhere, and then does not keep to the marks of its file."""
    odd = next((text for text in cells if _LIKE_A_GROUP.fullmatch(text) and mark == text[-4]), None)
    if odd and not notation.decimal and not evidence([*cells]):
        cause = (
            f"{quote(odd)} in the column {spell(name)} is read as a fraction, as in other columns"
        )
        fix = f"include the file with decimal = {quote(POINT if mark == COMMA else COMMA)}"
        warn(f"{cause}; if its mark groups digits, {fix}", notation.place(cells[odd]))


def _by_cell(
    notation: Notation, values: Sequence[Value], found: Sequence[_Found | None]
) -> Iterator[tuple[str, _Found]]:
    """Yield the cells of the file with their numbers, so that an error can name a line."""
    own = dict(zip(values, found, strict=True))
    for cell, value in notation.values.items():
        if each := own.get(value):
            yield cell, each


def _tidy(text: str) -> str:
    return " ".join(in_ascii(text).translate({0x66B: ".", 0x66C: "'", 0x2014: "-"}).split())


class _Label:
    """The text that follows a number: perhaps a unit, which converts, and then plain words."""

    def __init__(self, text: str) -> None:
        self._text = _tidy(text)
        first = _UNIT.match(self._text)
        self.head = first[0] if first else ""
        self._rest = self._text[len(self.head) :].strip()
        self.unit: Unit | None = next(iter(units_of("", self.head) if first else ()), None)

    def factor(self, number: re.Match[str]) -> Number | None:
        """Return what a number in a cell is multiplied by; None if another text follows it."""
        before, after = number.string[: number.start()], number.string[number.end() :]
        signs = _CODE.search(before), re.match(r"-?[bB]s?\b|-?[^\W\d_]+\d", after)
        if all(signs):  # the number stands within an article's code
            return None
        after = after.removeprefix("-").lstrip() if self.head else after.lstrip()
        word = _UNIT.match(after)
        if self.unit is None or word is None:
            return 1 if _starts_with(after, self._text) else None
        if not _starts_with(after[word.end() :].lstrip(), self._rest):
            return None
        if word[0] == self.head:
            return 1
        if any(signs) and word[0].casefold() != self.head.casefold():  # as in the name `A15B`
            return None
        senses = units_of("", word[0])
        factor = factor_of(word[0], senses, self.unit) if senses else None
        return factor if factor is not None and exact(factor) is not None else None


def _starts_with(text: str, words: str) -> bool:
    """Tell whether a text starts with whole words, in any letter case."""
    text, words = text.casefold(), words.casefold()
    following = text[len(words) : len(words) + 1]
    return text.startswith(words) and not (words[-1:].isalpha() and following.isalpha())


def _candidates(
    cell: str, pattern: re.Pattern[str], wanted: _Label | None, is_list: bool, mark: str | None
) -> Iterator[_Found]:
    for number in pattern.finditer(cell):
        factor = 1 if wanted is None else wanted.factor(number)
        if factor is not None:
            text, found = number[0], readings(number[0])
            if is_list or ("," in text and (found is None or mark == POINT not in found.numbers)):
                pieces = text.split(",")
                yield from (_Found(piece, factor) for piece in pieces[-1 if wanted else 0 :])
            elif wanted is None and (found is None or found.units):  # a date or a version
                yield from map(_Found, re.findall(r"\d+", text))
            else:
                yield _Found(text if found and not found.units else "", factor)


def _groups_by_spaces(
    name: str, cells: Sequence[str], wanted: _Label | None, notation: Notation
) -> bool:
    """Tell `4 600 mAh` from `Phone 15 128 GB`. No number starts with 0, as in 5 000."""
    spaced = [
        found
        for cell in cells
        for found in re.finditer(_SPACED, cell)
        if wanted is None or wanted.factor(found) is not None
    ]
    sure = sum(" 0" in each[0] for each in spaced)
    if 10 * sure >= len(cells) or all(" 0" in each[0] or not each.start() for each in spaced):
        return True
    spaced = [each for each in spaced if " 0" not in each[0]]
    cause = f"{quote(spaced[0][0])} in the column {spell(name)} is read as two numbers"
    warn(f"{cause}; if it is one, drop its space", notation.source)
    return False


def _has_lists(name: str, cells: Sequence[str], notation: Notation) -> bool:
    """Tell a column such as `2,16` and `2,128`, whose commas part numbers and are no marks."""
    numbers = [found[0] for cell in cells if "," in cell for found in _PLAIN.finditer(cell)]
    odd = [x for x in numbers if "," in x and POINT not in getattr(readings(x), "numbers", ())]
    if not odd or notation.decimal:
        return bool(odd) and notation.decimal == POINT
    if notation.separator == ";" or not all(_LIST.fullmatch(cell) for cell in cells if "," in cell):
        return False
    if not any(POINT in evidence(others) for others in notation.neighbours):
        cause = f"{quote(odd[0])} in the column {spell(name)} is read as a list of numbers"
        fix = f"include the file with decimal = {quote(POINT)}, or {quote(COMMA)} if it is one"
        warn(f"{cause}; to settle it, {fix}", notation.source)
    return True


def list_length(values: Sequence[Value], notation: Notation) -> int:
    """Return the most numbers in a cell, if the column holds lists such as `2,16`; or else 0."""
    cells = [_tidy(str(value)) for value in values]
    with collecting() as doubts:
        is_list = _has_lists("", cells, notation) and all(map(_LIST.fullmatch, filter(None, cells)))
    return max(cell.count(",") + 1 for cell in cells) if is_list and not doubts else 0


def labels_in(values: Sequence[Value]) -> list[str]:
    """Return the units, alone and with the next word, that follow a number in many cells."""
    cells = [_tidy(str(value)) for value in values[:: len(values) // 500 + 1]]
    counts = Counter[str]()
    for cell in cells:
        own: dict[str, None] = {}
        for number in _PLAIN.finditer(cell):
            words = cell[number.end() :].lstrip()
            if (unit := _UNIT.match(words)) and len(unit[0]) > 1 - (unit[0] in 'WV"%'):
                following = re.match(r" [^\W\d_]+\b", words[unit.end() :])
                own[unit[0]] = None
                own |= {unit[0] + following[0]: None} if following else {}
        counts.update(label for label in own if is_known(label.split()[0]))
    return [label for label, number in counts.most_common() if 6 * number >= len(cells)]
