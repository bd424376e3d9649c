"""A file of comparisons: on each line, the numbers of a better and a worse row."""

from __future__ import annotations

import re
from pathlib import Path

from pyasp_pref.errors import PrefError, Source
from pyasp_pref.formats.text import name_of, read_text

_PAIR = re.compile(r'"?([0-9]{1,9})"?\s*[,;>\s]\s*"?([0-9]{1,9})"?')
_FIX = "write the numbers of a better and a worse row, from 0, as in 3,8"


def read_pairs(path: Path, rows: int) -> list[tuple[int, int]]:
    """Read pairs of numbers below `rows`. A header has `better` and `worse`, either first."""
    pairs: list[tuple[int, int]] = []
    step = 1
    for number, line in enumerate(read_text(path).split("\n"), 1):
        text, source = line.partition("#")[0].strip(), Source(name_of(path), number)
        if found := _PAIR.fullmatch(text):
            better, worse = [*map(int, found.groups())][::step]
            if max(better, worse) >= rows:
                raise PrefError(
                    f"there is no row {max(better, worse)}; the last is {rows - 1}", _FIX, source
                )
            pairs.append((better, worse))
        elif not pairs and sorted(words := re.findall(r"\w+", text.lower())) == ["better", "worse"]:
            step = 1 if words[0] == "better" else -1
        elif text:
            fix = _FIX if pairs else f"{_FIX}; a header is better,worse"
            raise PrefError(f"{text[:60]!r} is not a pair", fix, source)
    if not pairs:
        raise PrefError("there are no pairs", _FIX, Source(name_of(path)))
    return pairs
