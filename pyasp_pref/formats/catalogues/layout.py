"""Finding the table in a sheet as people lay it out: below titles, between empty rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from pyasp_pref.errors import PrefError, Source, warn
from pyasp_pref.formats.csv_output import unguarded
from pyasp_pref.model.cells.spellings import has_number
from pyasp_pref.model.cells.units import is_known

_TOTALS = ("total", "totals", "grand total", "sum")


class Grid(NamedTuple):
    """Rows of trimmed cells, each with the line on which it starts."""

    file: str
    rows: Sequence[list[str]]
    lines: Sequence[int]
    separator: str = ""
    """Empty for a workbook or a frame."""
    typed: frozenset[int] = frozenset()
    """The columns that hold numbers of the workbook's or the frame's own, written with a point."""
    percentages: frozenset[tuple[int, int]] = frozenset()
    """The line and the column of each number that the workbook shows as a percentage."""
    kinds: Sequence[str | None] = ()
    """For a frame, the `Notation.kind` of each column."""


def table_in(grid: Grid, *, guessed: bool = False) -> Grid:
    """Return the header and the rows, all of one width.

    If it was only `guessed` that this is a table, it must look like one from its top.
    """
    file, filled = grid.file, [*map(any, grid.rows)]
    rows, lines = [*compress(grid.rows, filled)], [*compress(grid.lines, filled)]
    if not rows:
        raise PrefError("this table is empty", "give it a header and rows", Source(file, 1))
    used = [len(cells) if cells[-1] else _last(cells) for cells in rows]
    start = _header_row(rows, lines, used)
    if guessed and start > 1 and lines[start - 1] == lines[start] - 1:
        fix = "if it is a table, name it .csv; else see docs/formats.md for what is read"
        raise PrefError("the format of this file is unknown", fix, Source(file, lines[0]))
    width, rows, lines, used = used[start], rows[start:], lines[start:], used[start:]
    if len(rows) > 2 and width < used[1] <= len(rows[0]) and not any(map(has_number, rows[1])):
        cause = f"this row names {width} columns, and the next has {used[1]}"
        fix = "drop it if it only groups the names below it, or else name each column"
        raise PrefError(cause, fix, Source(file, lines[0]))
    if set(map(len, rows)) != {width}:
        for cells, line, last in zip(rows, lines, used, strict=True):
            if last > width or len(cells) < width:
                raise PrefError(
                    f"this row has {len(cells) if grid.separator else last} cells, and the header"
                    f" on line {lines[0]} has {width}",
                    "give it one for each column, and put a cell with the separator in quotes",
                    Source(file, line),
                )
        rows = [cells[:width] for cells in rows]
    kept = [True, *(width == 1 or cells != rows[0] for cells in rows[1:])]  # the header may repeat
    if len(rows) > 2 and _holds_units(rows[1], rows[2:52]):
        kept[1] = False
    rows, lines = [*compress(rows, kept)], [*compress(lines, kept)]
    first = next(filter(None, rows[-1]))
    if len(rows) > 1 and first.casefold().rstrip(":") in _TOTALS:
        cause = f"the row {first!r} counts as a choice; drop it if it adds up the others"
        warn(cause, Source(file, lines[-1]))
    rows[0] = [unguarded(name) for name in rows[0]]
    return grid._replace(rows=rows, lines=lines)


def header_line(grid: Grid) -> int:
    """Return the line of the header, in a grid that is not empty."""
    filled = [*map(any, grid.rows)]
    rows, lines = [*compress(grid.rows, filled)], [*compress(grid.lines, filled)]
    return lines[_header_row(rows, lines, [*map(_last, rows)])]


def _last(cells: list[str]) -> int:
    return max(at for at, cell in enumerate(cells, 1) if cell)


def _header_row(rows: list[list[str]], lines: list[int], used: list[int]) -> int:
    """Skip rows that are narrower than the table: single cells, or any above an empty row."""
    firsts = (next(at for at, cell in enumerate(cells, 1) if cell) for cells in rows)
    left = 1 if any(cells[0] for cells in rows) else min(firsts)
    usual = Counter(used[:0:-1] or used).most_common(1)[0][0]
    narrow = next(at for at, width in enumerate(used) if width >= usual)
    apart = narrow + 1 < len(rows) and lines[narrow] > lines[narrow - 1] + 1
    if (
        apart
        and lines[narrow + 1] == lines[narrow] + 1
        and max(used[:narrow]) < max(2, used[narrow])
    ):
        return narrow
    return next(at for at, width in enumerate(used) if width > left or at == narrow)


def _holds_units(row: list[str], below: list[list[str]]) -> bool:
    """Tell a row such as `, EUR, kg`: it has no number, and units above columns of numbers."""
    numeric = [2 * sum(map(has_number, cells)) > len(cells) for cells in zip(*below, strict=True)]
    units = [is_known(cell.strip("[]()").removeprefix("in ")) for cell in compress(row, numeric)]
    return any(units) and not any(map(has_number, row))
