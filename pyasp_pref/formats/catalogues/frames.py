"""Data frames of pandas and polars, neither of which is imported, and cells with a type."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal
from numbers import Real
from typing import Any

from pyasp_pref.errors import PrefError, Source
from pyasp_pref.formats.catalogues.layout import Grid
from pyasp_pref.model.values import composed, native
from pyasp_pref.resources import enforce

FILE = "<frame>"


def table_of(frame: Any) -> Grid:
    """Return the header and the rows of a frame. Its first row counts as line 2, as in a file."""
    library, kind = type(frame).__module__.partition(".")[0], type(frame).__name__
    if library == "polars" and kind == "DataFrame":
        columns = [
            list(c.to_numpy()) if str(c.dtype) == "Float32" else c.to_list()
            for c in frame.iter_columns()
        ]
    elif hasattr(frame, "iloc") and hasattr(frame, "columns"):
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        series = (frame.iloc[:, at] for at in range(frame.shape[1]))
        columns = [
            list(c.to_numpy()) if str(c.dtype).lower() == "float32" else c.tolist() for c in series
        ]
    else:
        fix = "give a file's name or a data frame, or text to loads"
        raise PrefError(f"{frame!r} is not a path", fix)
    if not columns or not columns[0]:
        raise PrefError("this table has no rows", "give the frame some", Source(FILE))
    return typed_grid(FILE, [list(frame.columns), *zip(*columns, strict=True)])


def typed_grid(file: str, rows: Sequence[Sequence[object]]) -> Grid:
    """Write cells of any type as text."""
    enforce("rows", len(rows) - 1, "the number of rows in this table", Source(file))
    columns = enumerate(zip(*rows, strict=True))
    typed = (
        at for at, cells in columns if any(isinstance(c, Real | Decimal) and c == c for c in cells)
    )
    texts = [list(map(_text, cells)) for cells in rows]
    return Grid(file, texts, range(1, len(rows) + 1), "", frozenset(typed))


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return composed(cell).replace("\xa0", " ").strip()
    cell = native(cell)
    if cell is None or str(cell) in ("nan", "NaN", "NaT", "<NA>"):
        return ""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):  # as a spreadsheet shows it, without the noise of binary fractions
        return f"{Decimal(f'{cell + 0.0:.15g}'):f}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ") if cell.time() != time() else cell.date().isoformat()
    return (
        cell.isoformat()
        if isinstance(cell, date)
        else f"{cell:f}"
        if isinstance(cell, Decimal)
        else str(cell)
    )
