"""Search by words, the best match first.

>>> [rank_of(words_of("64 GB"), words_of(x), []) for x in ("64GB", "Fury 64GB", "GB 64", "32 GB")]
[0, 1, 3, None]
"""

from __future__ import annotations

import re
from collections.abc import Sequence

_WORD = re.compile(r"\d+(?:[.,]\d+)*|[^\W\d_]+")
_MOST_WORDS = 12


def words_of(text: str) -> str:
    """Return the words and the numbers of a text, each with a space on either side."""
    return f" {' '.join(_WORD.findall(text.casefold()))} "


def rank_of(wanted: str, name: str, cells: Sequence[str]) -> int | None:
    """Return how well a row matches, from 0 for a cell that is just those words."""
    whole, words = name + "".join(cells), wanted.split()[:_MOST_WORDS]
    if not all(word in whole for word in words):
        return None
    if wanted == name or wanted in cells:
        return 0
    if wanted in name:
        return 1
    if any(wanted in cell for cell in cells):
        return 2
    if all(f" {word} " in whole for word in words):
        return 3
    return 4 if all(f" {word}" in whole for word in words) else 5
