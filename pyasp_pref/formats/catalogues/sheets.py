"""Workbooks, `.xlsx` and `.ods`, through python-calamine."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from typing import Any
from xml.parsers import expat

from pyasp_pref.errors import PrefError, Source, listing, warn
from pyasp_pref.formats.catalogues.frames import typed_grid
from pyasp_pref.formats.catalogues.layout import Grid
from pyasp_pref.model.values import quote
from pyasp_pref.resources import enforce, limits

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]{1,12})")
_CELLS_FOR_A_BYTE = 5
"""A sheet is held as a full rectangle. It may have a cell for so many bytes of `file_size`."""


def grid_of(data: bytes, file: str, sheet: str | int | None) -> Grid:
    """Return the rows of one sheet: by its name, by its number from 1, or the first with cells."""
    _check_size(data, file)
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        fix = "install pyasp-pref[xlsx], or save the sheet as CSV"
        raise PrefError("reading a workbook needs python-calamine", fix, Source(file)) from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        rows = _chosen(book, file, sheet).to_python(skip_empty_area=False)
    except (PrefError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in its Rust code is no `Exception`
        raise _damaged(file, error) from None
    return typed_grid(file, rows)


def _chosen(book: Any, file: str, sheet: str | int | None) -> Any:
    names = book.sheet_names
    if sheet is None:
        visible = (m.name for m in book.sheets_metadata if "Hidden" not in str(m.visible))
        filled = [name for name in visible if book.get_sheet_by_name(name).end] or names[:1]
        if len(filled) > 1:
            cause = f"only the sheet {quote(filled[0])} is read; to choose, include the file with"
            warn(f"{cause} sheet = {listing(map(quote, filled))}", Source(file))
        return book.get_sheet_by_name(filled[0])
    if str(sheet) in names or (isinstance(sheet, int) and 1 <= sheet <= len(names)):
        return book.get_sheet_by_name(str(sheet) if str(sheet) in names else names[int(sheet) - 1])
    fix = f"use one of {listing(map(quote, names))}"
    raise PrefError(f"this workbook has no sheet {sheet!r}", fix, Source(file))


def _check_size(data: bytes, file: str) -> None:
    """Unpack the archive piece by piece, and refuse what calamine would have no memory for."""
    size = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not {"xl/workbook.xml", "content.xml"}.intersection(archive.namelist()):
                fix = "save the sheet as .xlsx, .ods or CSV, or unpack the archive"
                raise PrefError("this is a ZIP archive, but no spreadsheet", fix, Source(file))
            for entry in archive.infolist():
                extent = _Extent(file)
                with archive.open(entry) as stream:
                    while chunk := stream.read(1 << 20):
                        size += len(chunk)
                        enforce(
                            "file_size", size, "the unpacked size of this workbook", Source(file)
                        )
                        if not re.search(
                            r"\.(png|jpe?g|gif|emf|wmf|bin|vml|svm)$|^mimetype$",
                            entry.filename,
                            re.I,
                        ):
                            extent.parser.Parse(chunk)
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        LookupError,
    ) as error:
        raise _damaged(file, error) from None


class _Extent:
    """Follows how far the cells with content reach in one XML file."""

    def __init__(self, file: str) -> None:
        self._source = Source(file)
        self._depth = self._row = self._column = self._rows = self._columns = 0
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self._entity

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.nesting:
            enforce("nesting", self._depth, "the nesting of this workbook", self._source)
        name = tag.rpartition(":")[2]
        if name == "table":
            self._row = self._rows = self._columns = 0
        elif name in ("row", "table-row"):
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._row, self._column = int(attributes.get("r", self._row)), 0
        elif name in ("c", "table-cell", "covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if found := _REFERENCE.fullmatch(attributes.get("r", "")):
                letters = reversed(found[1].upper())
                self._column = sum((ord(x) - 64) * 26**at for at, x in enumerate(letters))
                self._row = int(found[2])
            if any(key.startswith("office:") for key in attributes):
                self._reach()
        elif name in ("v", "is", "p"):
            self._reach()
        elif name == "s":  # a run of spaces
            enforce("file_size", int(attributes.get("text:c", 0)) * 1000, "this cell", self._source)

    def _reach(self) -> None:
        self._rows, self._columns = max(self._rows, self._row), max(self._columns, self._column)
        size = self._rows * self._columns * _CELLS_FOR_A_BYTE
        if size > limits.file_size:
            what = f"a sheet of {self._rows:,} rows and {self._columns:,} columns"
            enforce("file_size", size, what, self._source)

    def _end(self, _: str) -> None:
        self._depth -= 1

    def _entity(self, name: str, *_: object) -> None:
        raise PrefError(f"the XML entity {name!r} is not read", "save the file again", self._source)


def _damaged(file: str, error: BaseException) -> PrefError:
    cause = f"this spreadsheet or ZIP archive is damaged: {error}"
    return PrefError(cause, "save it again, or as CSV", Source(file))
