"""From a table of cells to variables and one constraint."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from operator import is_
from pathlib import PurePath

from pyasp_pref.errors import PrefError, Source, collecting, warn
from pyasp_pref.formats.catalogues.layout import Grid
from pyasp_pref.formats.csv_output import unguarded
from pyasp_pref.formats.so_far import BOOLEAN, Inclusion, ModelSoFar
from pyasp_pref.model.cells.notation import Notation, evidence
from pyasp_pref.model.cells.sheets import Sheet
from pyasp_pref.model.cells.spellings import COMMA, POINT, has_number
from pyasp_pref.model.constraints.formulas import Listed
from pyasp_pref.model.constraints.kinds import Relation
from pyasp_pref.model.values import DECIMAL, FALSE, Dotted, Value, all_canonical

_DECIMAL_COMMA = re.compile(r"(?:[-+]?[0-9]+(?:,[0-9]+)?)?")
_THOUSANDS = re.compile(r"(?:[-+]?(?:[0-9]+|[1-9][0-9]{0,2},[0-9]{3}))?")
_GROUPED = re.compile(r"(?:[-+]?(?:[0-9]+|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]+)?)?")


class Catalogue:
    """A table that has been read. It serves every model that includes it in the same way."""

    def __init__(self, table: Grid, options: Inclusion, prefix: str) -> None:
        self._label, self._source = PurePath(table.file).name, Source(table.file, table.lines[0])
        self._sheet = Sheet()
        self._relation: Relation | None = None
        self._flag: str | None = None
        self._columns = list(self._read(table, options, prefix))
        if options.optional:
            self._flag = Dotted(prefix[:-1]) if "." in prefix[:-1] else prefix[:-1]
            self._add_absence(self._flag, len(table.rows) - 1)

    def add_to(self, so_far: ModelSoFar) -> None:
        """Add the columns as variables, and the rows as one constraint."""
        if self._flag is not None:
            replace(so_far, prefix="").declare(self._flag, BOOLEAN, self._source)
        for column in self._columns:
            so_far.offer(column, self._source)
        so_far.deferred.append(lambda: so_far.constraints.append(self._rows(so_far)))

    def _rows(self, so_far: ModelSoFar) -> Relation:
        scope = tuple(so_far.all_variables[name] for name in self._sheet.columns)
        known = self._relation
        if known is None or not all(map(is_, scope[: len(self._columns)], known.variables)):
            places = (self._sheet.positions(v.name, v.positions) for v in scope)
            rows = tuple(dict.fromkeys(zip(*places, strict=True)))
            known = Relation(scope, rows, True, self._label, self._source, True)
        relation = self._relation = replace(known, variables=scope)
        return relation

    def _read(self, table: Grid, options: Inclusion, prefix: str) -> Iterator[Listed]:
        header, source, lines = table.rows[0], self._source, table.lines[1:]
        columns = list(zip(*table.rows[1:], strict=True)) or [() for _ in header]
        shares = set()
        for at in {at for _, at in table.percentages if at < len(columns)}:
            shown = [(line, at) in table.percentages for line in lines]
            if any(shown):
                columns[at], is_share = _with_percentages(columns[at], shown)
                shares |= {at} if is_share else set()
        distinct = [list(dict.fromkeys(cells)) for cells in columns]
        local = table.separator not in (",", "")  # only then is `13,3` the value 13.3
        comma = local and (options.decimal == COMMA if options.decimal else _shows_commas(distinct))
        kept = self._sheet.columns
        for at, (name, cells, own) in enumerate(zip(header, columns, distinct, strict=True)):
            numbered = not kept and len(own) == len(cells) and all(map(str.isdecimal, own))
            if not name and (numbered or not any(own)):
                continue
            if not name or prefix + name in kept:
                cause = f"two columns are named {name!r}" if name else "a column has no name"
                raise PrefError(cause, "give each a name of its own", source)
            rewritten = _with_points(own, local, comma)
            if rewritten is None and not options.decimal:
                _warn_if_open(name, own, distinct, source)
            values = dict(zip(own, all_canonical(rewritten or _unguarded(own)), strict=True))
            notation = Notation(
                *(options.decimal, options.dates, source, table.separator),
                *(distinct, values, cells, lines),
                has_points=bool(rewritten) or at in table.typed,
                is_share=at in shares,
                sheets=(self._sheet,),
                kind=table.kinds[at] if table.kinds else None,
            )
            name = Dotted(prefix + name) if prefix else name
            kept[name] = cells, values
            yield Listed.of(name, tuple(dict.fromkeys(values.values()))).changed(notation=notation)

    def _add_absence(self, flag: str, size: int) -> None:
        """Add the row of an optional part that is left out: 0 for numbers, and no text."""
        columns = self._sheet.columns
        for at, column in enumerate(self._columns):
            with collecting():  # warnings come once the numbers are used
                absent: Value = 0 if size and column.cell_numbers is not None else ""
            assert column.notation is not None
            cells, values = columns[column.name]
            columns[column.name] = (*cells, None), {**values, None: absent}
            whole = Listed.of(column.name, tuple(dict.fromkeys([*column.values, absent])))
            self._columns[at] = whole.changed(notation=replace(column.notation, part=flag))
        columns[flag] = (*[True] * size, False), {True: "true", False: FALSE}


def _with_percentages(cells: Sequence[str], shown: list[bool]) -> tuple[tuple[str, ...], bool]:
    """Return a column in which some cells are `shown` as percentages, and if it holds fractions.

    It does, as the workbook stores it, unless another cell is no fraction: `12%` as text, or 12.
    """
    pairs = list(zip(cells, shown, strict=True))
    others = (cell for cell, is_shown in pairs if not is_shown and has_number(cell))
    if not all(DECIMAL.fullmatch(cell) and abs(Decimal(cell)) <= 1 for cell in others):
        return tuple(
            f"{Decimal(x).scaleb(2):f}%" if is_shown else x for x, is_shown in pairs
        ), False
    is_whole = all(cell.lstrip("-").isdecimal() for cell in cells)  # and integers have no unit
    return tuple(cell + ".0" * is_whole for cell in cells), True


def _unguarded(cells: list[str]) -> list[str]:
    return list(map(unguarded, cells)) if "'" in "".join(cells) else cells


def _shows_commas(distinct: list[list[str]]) -> bool:
    """Tell a file in which some column shows decimal commas, and none decimal points."""
    if not any(map(_has_commas, distinct)):
        return False
    return not any("." in "".join(cells) and evidence(cells) == {POINT} for cells in distinct)


def _has_commas(cells: list[str]) -> bool:
    return all(map(_DECIMAL_COMMA.fullmatch, cells)) and not all(map(_THOUSANDS.fullmatch, cells))


def _with_points(cells: list[str], local: bool, comma: bool) -> list[str] | None:
    """Return a column of bare numbers with decimal points, if the file has shown decimal commas."""
    if local and (comma or _has_commas(cells)) and all(map(_GROUPED.fullmatch, cells)):
        return [cell.replace(".", "").replace(",", ".") for cell in cells]
    return None


def _warn_if_open(name: str, cells: list[str], distinct: list[list[str]], source: Source) -> None:
    example = next((cell for cell in cells if "," in cell), None) if "," in "".join(cells) else None
    if example and all(map(_THOUSANDS.fullmatch, cells)) and not any(map(evidence, distinct)):
        cause = "may hold a decimal comma or a thousands separator, so it has no number yet"
        warn(
            f'{example} in the column {name!r} {cause}; include the file with decimal = "."', source
        )
