"""Minimal sets of assumptions that fail, or that must go.

There may be many such sets, and a solver's cores depend on what it has solved before. So each set
here is defined by the order of the assumptions alone, and cores only shorten the way to it.
"""

from __future__ import annotations

from collections.abc import Sequence

from pyasp_pref.asp.control import Control


def conflict(solver: Control, fixed: Sequence[int], ordered: Sequence[int]) -> list[int] | None:
    """Return a minimal part of `ordered` that fails with `fixed`, or None if all of it holds.

    Its last member is as early as can be, then the one before, and so on.
    """
    if solver.first([*fixed, *ordered], bool) is not None:
        return None
    prefixes, needed = _Prefixes(solver, ordered), list[int]()
    while length := prefixes.shortest_failing([*fixed, *needed]):
        needed.append(ordered[length - 1])
        prefixes.failing.remove(length - 1)
    return needed[::-1]


def correction(solver: Control, fixed: Sequence[int], ordered: Sequence[int]) -> list[int]:
    """Return a minimal part of `ordered` without which the rest holds. The earlier are kept first.

    `fixed` must hold on its own.
    """
    kept, left, dropped = list(fixed), list(ordered), []
    while solver.first([*kept, *left], bool) is None:
        length = _Prefixes(solver, left).shortest_failing(kept)
        dropped.append(left[length - 1])
        kept, left = kept + left[: length - 1], left[length:]
    return dropped


class _Prefixes:
    """The beginnings of a list of distinct assumptions, on all of which a solve has just failed."""

    def __init__(self, solver: Control, ordered: Sequence[int]) -> None:
        self._solver, self._ordered = solver, ordered
        self._places = {literal: at for at, literal in enumerate(ordered)}
        self.failing = self._core(len(ordered))
        """The places of some that fail together."""

    def _core(self, length: int) -> set[int]:
        places = (self._places.get(literal, length) for literal in self._solver.core)
        return {at for at in places if at < length}

    def shortest_failing(self, fixed: Sequence[int]) -> int:
        """Return the length of the shortest beginning that fails. A core mostly shows it."""
        low, step = 0, 1
        while low < (high := max(self.failing, default=-1) + 1):
            length = max(high - step, (low + high) // 2)
            if self._solver.first([*fixed, *self._ordered[:length]], bool) is None:
                self.failing, step = self._core(length), 2 * step
            else:
                low = length + 1
        return high
