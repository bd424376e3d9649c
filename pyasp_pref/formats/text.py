"""The one place where bytes become text."""

from __future__ import annotations

import codecs
import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from typing import IO

from pyasp_pref.errors import PrefError, Source, nearest, warn
from pyasp_pref.formats.impostors import refuse_impostor
from pyasp_pref.model.values import composed
from pyasp_pref.resources import enforce

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
STANDARD_INPUT = Path("-")
_PACKERS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"]\0\0\x80": "lzma", b"BZh91AY": "bz2"}
_NAME_IT = 'include it with encoding = "cp1251", "shift_jis" or the like'
SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: Path) -> str:
    """Read a file, however it was saved."""
    return tidied(decoded(read_bytes(path), name_of(path)), name_of(path))


def name_of(path: Path) -> str:
    """Return what messages call a file."""
    return "<stdin>" if path == STANDARD_INPUT else str(path)


_only: ContextVar[tuple[Path, bytes] | None] = ContextVar("only file", default=None)


@contextmanager
def only_file(path: Path, data: bytes) -> Iterator[None]:
    """Within the block, that path holds those bytes, and nothing is read from the disk."""
    token = _only.set((path, data))
    try:
        yield
    finally:
        _only.reset(token)


def read_bytes(path: Path) -> bytes:
    """Read and unpack a file, or standard input for `-`."""
    file = name_of(path)
    if (only := _only.get()) is not None:
        if path != only[0]:
            cause = f"{only[0]} names another file, and none may be read here"
            raise PrefError(cause, "put all of the model into one file", code="file")
        return only[1]
    try:
        with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else path.open("rb") as stream:
            data = _limited(stream, file)
    except FileNotFoundError:
        raise PrefError(f"there is no file {path}", _other_name(path), code="file") from None
    except (OSError, ValueError, AttributeError) as error:
        reason = getattr(error, "strerror", None) or error
        fix = "name a file that you may read"
        raise PrefError(f"cannot read {file}: {reason}", fix, code="file") from None
    return _unpacked(data, file, path.suffix.lower())


def _limited(stream: IO[bytes], file: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 20):
        chunks.append(chunk)
        size += len(chunk)
        enforce("file_size", size, "the size of this file", Source(file))
    return b"".join(chunks)


def _unpacked(data: bytes, file: str, suffix: str) -> bytes:
    packer = next((name for mark, name in _PACKERS.items() if data.startswith(mark)), None)
    packer = packer or {".lzma": "lzma", ".bz2": "bz2"}.get(suffix)
    if packer is None:
        return data
    import lzma
    import zlib

    try:
        with import_module(packer).open(io.BytesIO(data)) as stream:
            return _limited(stream, file)
    except (OSError, EOFError, MemoryError, zlib.error, lzma.LZMAError) as error:
        cause = f"this compressed file is damaged or cut short: {error}"
        raise PrefError(cause, "fetch or pack it again", Source(file)) from None


def decoded(data: bytes, file: str, stated: str | None = None) -> str:
    """Decode what is `stated`, Unicode, what an XML header declares, or else Windows-1252."""
    if data.startswith(SPREADSHEETS):
        fix = "save the sheet as .xlsx, .ods or CSV, or unpack the archive"
        raise PrefError("this is a spreadsheet or a ZIP archive", fix, Source(file))
    refuse_impostor(data, file)
    if stated and not data.startswith(tuple(mark for mark, _ in _MARKS)):
        try:
            return data.decode(stated)
        except UnicodeError as error:
            place = Source(file, data.count(b"\n", 0, getattr(error, "start", 0)) + 1)
            raise PrefError(f"this is not text in {stated}", "name its encoding", place) from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        place = Source(file, data.count(b"\n", 0, error.start) + 1)
    declared = _DECLARED.match(data)
    with suppress(UnicodeError, LookupError):
        if declared and not declared[1].lower().startswith((b"utf", b"us-ascii")):
            return data.decode(declared[1].decode())
        # Text that is partly good UTF-8 is damaged, and not in a legacy encoding.
        if encoding is None and data.decode("utf-8", "ignore").isascii() and 0 not in data:
            text = data.decode("cp1252")
            cause = "this file is not UTF-8, and was read as Windows-1252"
            warn(f"{cause}; if that is wrong, {_NAME_IT}", place)
            return text
    raise PrefError(
        "this is not text in a known encoding", f"save it as UTF-8, or {_NAME_IT}", place
    )


def tidied(text: str, file: str) -> str:
    """Give `text` plain line ends and composed accents."""
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    if "\0" in text:
        place = Source(file, text.count("\n", 0, text.index("\0")) + 1)
        fix = "delete that byte, or save the file as UTF-8 if it is in another encoding"
        raise PrefError("this is not text: it holds a NUL byte", fix, place)
    return composed(text)


def _other_name(path: Path) -> str:
    try:
        guess = nearest(path.name, (entry.name for entry in path.parent.iterdir()))
    except OSError:
        guess = None
    return f"did you mean {path.with_name(guess)}?" if guess else "check the path"
