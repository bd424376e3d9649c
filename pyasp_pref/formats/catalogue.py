"""CSV and TSV: a column is a variable, and a row is an allowed combination."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from pyasp_pref.errors import PrefError, Source, warn
from pyasp_pref.formats.so_far import ModelSoFar
from pyasp_pref.model.constraints.kinds import Relation
from pyasp_pref.model.values import DECIMAL, Value, canonical

_Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""

_SEPARATORS = ",;\t|"
_TOTALS = ("total", "totals", "grand total", "sum")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+(?:,[0-9]+)?")
_GROUPED = re.compile(r"[-+]?(?:[0-9]+|[1-9][0-9]{0,2}(?:\.[0-9]{3})+)(?:,[0-9]+)?")
_THOUSANDS = re.compile(r"[-+]?(?:[0-9]+|[1-9][0-9]{0,2},[0-9]{3})")


def read(text: str, file: str, so_far: ModelSoFar, *, guessed: bool = False) -> None:
    """Add the columns as variables, and the rows as one constraint.

    If it was only `guessed` that this is a table, it must look like one from its top.
    """
    separator, text = _separator(text, file)
    everything = list(_rows(text, separator, file))
    (line, header), *rows = _table(everything, file)
    titles = [number for number, _ in everything if number < line]
    if guessed and len(titles) > 1 and titles[-1] == line - 1:
        fix = "if it is a table, name it .csv; else see docs/formats.md for what is read"
        raise PrefError("the format of this file is unknown", fix, Source(file, titles[0]))
    if not rows:
        raise PrefError("this table has no rows", "list them below the header", Source(file, line))
    columns: dict[str, list[Value]] = {}
    listed = list(zip(*(row for _, row in rows), strict=True))
    comma = separator != "," and any(map(_has_decimal_commas, listed))
    for name, cells in zip(header, listed, strict=True):
        numbered = not columns and all(map(str.isdecimal, cells)) and len({*cells}) == len(cells)
        if not name and (numbered or not any(cells)):
            continue
        if not name or name in columns:
            cause = f"two columns are named {name!r}" if name else "a column has no name"
            raise PrefError(cause, "give each a name of its own", Source(file, line))
        values = _values(name, cells, separator, comma, Source(file, line))
        columns[name] = list(map(values.__getitem__, cells))
        so_far.offer(name, columns[name], Source(file, line))
        lines = zip(map(str, columns[name]), (line for line, _ in rows), strict=True)
        _warn_of_twins(name, dict(lines), file)
    if (first := next(filter(None, rows[-1][1]), "")).casefold().rstrip(":") in _TOTALS:
        cause = f"the row {first!r} counts as a choice; drop it if it adds up the others"
        warn(cause, Source(file, rows[-1][0]))

    def add_rows() -> None:
        scope = tuple(so_far.variables[name] for name in columns)
        places = (map(v.positions.__getitem__, columns[v.name]) for v in scope)
        table = tuple(dict.fromkeys(zip(*places, strict=True)))
        so_far.constraints.append(
            Relation(scope, table, True, PurePath(file).name, Source(file, line))
        )

    so_far.deferred.append(add_rows)


def written_row(cells: Iterable[Value]) -> str:
    """Return a line of CSV. A cell that a spreadsheet would run gets an apostrophe in front."""
    line = io.StringIO()
    texts = [str(cell) for cell in cells]
    # Quotes keep a spreadsheet that splits at semicolons or tabs from finding a formula inside.
    splittable = any(set(text) & set(_SEPARATORS[1:]) for text in texts)
    writer = csv.writer(line, quoting=csv.QUOTE_ALL if splittable else csv.QUOTE_MINIMAL)
    writer.writerow("'" * _is_formula(text) + text for text in texts)
    return line.getvalue()


def _is_formula(text: str) -> bool:
    start = unicodedata.normalize("NFKC", text).lstrip()[:1]
    return text[:1] in set("\t\r\n") or (start in set("=+-@") and not DECIMAL.fullmatch(text))


def _separator(text: str, file: str) -> tuple[str, str]:
    """Take the separator that Excel's `sep=` names, or that parts the most rows evenly."""
    if named := re.match(r'"?sep=([^\w"\n])"?[^\w\n]*(?=\n)', text):
        return named[1], text[named.end() :]
    lines = text[:200_000].split("\n")
    sample = lines if len(lines) <= 400 and len(text) <= 200_000 else lines[:-1][:400]
    misfits = {separator: _misfits(sample, separator) for separator in _SEPARATORS}
    best = [separator for separator in _SEPARATORS if misfits[separator] == min(misfits.values())]
    if "\t" in best and ".tsv" in file.lower():
        return "\t", text
    if len(best) > 1 and misfits[best[0]] <= len(sample):
        raise PrefError(
            f"both {best[0]!r} and {best[1]!r} part this table evenly",
            f"say which with a first line 'sep={best[1]}'",
            Source(file, 1),
        )
    return best[0], text


def _misfits(lines: list[str], separator: str) -> int:
    """Count the lines that are in no row of the usual width; one more if nothing is parted."""
    reader, done, misfits = _reader("\n".join(lines), separator), 0, 0
    widths: Counter[int] = Counter()
    while True:
        try:
            cells = next(reader)
            widths[len(cells)] += (reader.line_num - done) * any(map(str.strip, cells))
        except csv.Error as error:  # the sample may end inside a cell
            misfits += "end of data" not in str(error)
        except StopIteration:
            usual = max((n for width, n in widths.items() if width > 1), default=0)
            return misfits + widths.total() - usual if usual else len(lines) + 1
        done = reader.line_num


def _reader(text: str, separator: str) -> Any:
    """Return a `csv.reader` that also takes curly quotes, and padding around quotes."""
    pad = rf"[^\S\n{re.escape(separator)}]"
    quoted = r'(?:("(?:[^"]|"")*+")|“([^“”"\n]*+)”(?=' + rf"{pad}*+(?:{re.escape(separator)}|$)))"
    cell = re.compile(rf"(^|{re.escape(separator)}){pad}*+{quoted}{pad}*+", re.MULTILINE)
    trimmed = cell.sub(lambda found: found[1] + (found[2] or f'"{found[3]}"'), text)
    return csv.reader(io.StringIO(trimmed), delimiter=separator, strict=True)


def _rows(text: str, separator: str, file: str) -> Iterator[_Row]:
    """Yield the rows that are not empty, with their cells trimmed."""
    reader = _reader(text, separator)
    line = 1
    try:
        for cells in reader:
            if any(cells := [cell.replace("\xa0", " ").strip() for cell in cells]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        fix = 'put the whole cell in quotes, and write "" for a quote inside it'
        raise PrefError(f"this row is not CSV: {error}", fix, Source(file, line)) from None


def _table(rows: list[_Row], file: str) -> list[_Row]:
    """Drop titles above the header, and repeats of it. Give every row the header's width."""
    if not rows:
        raise PrefError("this table is empty", "give it a header and rows", Source(file, 1))
    used = [max(at for at, cell in enumerate(cells, 1) if cell) for _, cells in rows]
    start = _header_row(rows, used)
    header, width = rows[start][1], used[start]
    table: list[_Row] = []
    for (line, cells), filled in zip(rows[start:], used[start:], strict=True):
        if filled > width or len(cells) < width:
            raise PrefError(
                f"this row has {len(cells)} cells, and the header on line {rows[start][0]} has"
                f" {width}",
                "give it one for each column, and put a cell that holds the separator in quotes",
                Source(file, line),
            )
        if not table or cells[:width] != header[:width] or width == 1:
            table.append((line, cells[:width]))
    table[0] = table[0][0], [unguarded(name) for name in table[0][1]]
    return table


def _header_row(rows: list[_Row], used: list[int]) -> int:
    """Skip rows that are narrower than the table: single cells, or any above an empty row."""
    left = min(next(at for at, cell in enumerate(cells, 1) if cell) for _, cells in rows)
    usual = Counter(used[:0:-1] or used).most_common(1)[0][0]
    narrow = next(at for at, width in enumerate(used) if width >= usual)
    apart = narrow + 1 < len(rows) and rows[narrow][0] > rows[narrow - 1][0] + 1
    if apart and rows[narrow + 1][0] == rows[narrow][0] + 1:
        return narrow
    return next(at for at, width in enumerate(used) if width > left or at == narrow)


def _has_decimal_commas(cells: Sequence[str]) -> bool:
    numbers = all(_DECIMAL_COMMA.fullmatch(cell) for cell in cells if cell)
    return numbers and not all(_THOUSANDS.fullmatch(cell) for cell in cells if cell)


def _values(
    name: str, cells: Sequence[str], separator: str, comma: bool, source: Source
) -> dict[str, Value]:
    """Return what each cell stands for. With `comma`, the file has shown decimal commas."""
    texts = {cell: unguarded(cell) for cell in cells}
    if comma and all(_GROUPED.fullmatch(cell) for cell in texts if cell):
        return {cell: canonical(cell.replace(".", "").replace(",", ".")) for cell in texts}
    numbers = all(_DECIMAL_COMMA.fullmatch(cell) for cell in texts if cell)
    if numbers and (example := next((cell for cell in texts if "," in cell), None)):
        if all(_THOUSANDS.fullmatch(cell) for cell in texts if cell):
            cause = "may hold a decimal comma or a thousands separator, so it stays text"
            warn(f"{example} in the column {name!r} {cause}; write it without the comma", source)
        elif separator != ",":
            texts = {cell: cell.replace(",", ".") for cell in texts}
    return {cell: canonical(text) for cell, text in texts.items()}


def _warn_of_twins(name: str, lines: dict[str, int], file: str) -> None:
    """Point out the first two cells of a column that are probably meant as one value."""
    seen: dict[str | Decimal, str] = {}
    for cell, line in lines.items():
        plain = unicodedata.normalize("NFKC", cell).casefold().rstrip(".")
        twin = seen.setdefault(Decimal(plain) if DECIMAL.fullmatch(plain) else plain, cell)
        if twin != cell:
            warn(f"{twin!r} and {cell!r} are two values of {name!r}", Source(file, line))
            return


def unguarded(cell: str) -> str:
    """Take off the apostrophe that `written_row` puts before a formula."""
    return cell[1:] if cell.startswith("'") and _is_formula(cell[1:]) else cell
