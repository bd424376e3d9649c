"""Masks over the range of a quantity, which is too long to have a bit for each value."""

from __future__ import annotations

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Runs:
    """Acts as an integer whose bits change at the `edges`, and are 0 below the first."""

    edges: tuple[int, ...]

    def spans(self) -> list[range]:
        """Return the runs of positions."""
        return list(map(range, self.edges[::2], self.edges[1::2]))

    def bit_count(self) -> int:
        """Return the number of positions."""
        return sum(map(len, self.spans()))

    def bit_length(self) -> int:
        """Return one more than the last position."""
        return self.edges[-1] if self.edges else 0

    def _combined(self, other: Runs | int, operation: Callable[[int, int], int]) -> Runs:
        theirs = other if isinstance(other, Runs) else Runs(())  # an integer here is always 0
        edges: list[int] = []
        for edge in sorted({*self.edges, *theirs.edges}):
            if operation(self >> edge, theirs >> edge) != len(edges) % 2:
                edges.append(edge)
        return Runs(tuple(edges))

    def __and__(self, other: Runs | int) -> Runs:
        return self._combined(other, operator.and_)

    def __or__(self, other: Runs | int) -> Runs:
        return self._combined(other, operator.or_)

    def __xor__(self, other: Runs | int) -> Runs:
        return self._combined(other, operator.xor)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Runs:
        return self ^ Runs((0,))

    def __rshift__(self, position: int) -> int:
        """Return just the bit at a position, which is all that `mask >> position & 1` reads."""
        return bisect_right(self.edges, position) % 2

    def __bool__(self) -> bool:
        return bool(self.edges)


def runs(spans: Iterable[range]) -> Any:
    """Return the mask of some runs of positions. It may stand wherever a mask does."""
    mask = Runs(())
    for span in filter(None, spans):
        mask |= Runs((span.start, span.stop))
    return mask


def first_of(mask: int | Runs) -> int:
    """Return the first position in a mask."""
    return mask.edges[0] if isinstance(mask, Runs) else (mask & -mask).bit_length() - 1
