"""Whether a few linear bounds can all hold, in exact fractions, and if not, which of them fail.

This is the simplex method with bounds on all variables and Bland's rule, which cannot cycle.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from pyasp_pref.model.numbers import Number

_Tag = TypeVar("_Tag", bound=Hashable)


class Interval(NamedTuple, Generic[_Tag]):
    """The numbers that a variable may have, and the tags on which that rests."""

    low: Number
    high: Number | None
    tags: frozenset[_Tag]


def contradiction(
    columns: Sequence[Interval[_Tag]], rows: Sequence[tuple[Sequence[Number], Interval[_Tag]]]
) -> frozenset[_Tag] | None:
    """Return the tags of bounds that cannot all hold, or None if all can.

    Each row has a weight for each column, and bounds their weighted sum.
    """
    bounds = [*columns, *(interval for _, interval in rows)]
    values = {x: Fraction(column.low) for x, column in enumerate(columns)}
    basic = {
        x: {y: Fraction(weight) for y, weight in enumerate(weights) if weight}
        for x, (weights, _) in enumerate(rows, len(columns))
    }
    while True:
        for x in sorted(basic):
            value, (low, high, _) = sum(w * values[y] for y, w in basic[x].items()), bounds[x]
            if value < low or (high is not None and value > high):
                break
        else:
            return None
        must_rise, row = value < low, basic.pop(x)
        ends = {
            y: bounds[y].high if (w > 0) == must_rise else bounds[y].low for y, w in row.items()
        }
        entering = min((y for y in row if values[y] != ends[y]), default=None)
        if entering is None:
            return bounds[x].tags.union(*(bounds[y].tags for y in row))
        values[x] = Fraction(low if must_rise or high is None else high)
        _pivot(basic, x, row, entering)


def _pivot(
    basic: dict[int, dict[int, Fraction]], leaving: int, row: dict[int, Fraction], entering: int
) -> None:
    """Solve the row of one variable for another, and put that into all rows."""
    weight = row.pop(entering)
    solved = {y: -w / weight for y, w in row.items()} | {leaving: 1 / weight}
    for x, other in basic.items():
        if factor := other.pop(entering, 0):
            joined = ((y, other.get(y, 0) + factor * solved.get(y, 0)) for y in other | solved)
            basic[x] = {y: Fraction(w) for y, w in joined if w}
    basic[entering] = solved
