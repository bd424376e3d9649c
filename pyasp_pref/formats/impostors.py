"""What a download or an export may leave under the name of a model or a table."""

from __future__ import annotations

import re

from pyasp_pref.errors import PrefError, Source

_PROLOGUE = r"(?:\s|<\?.*?\?>|<!--.*?-->)*+"
_TAGS = "html|head|body|meta|title|link|script|style|table|div|h1"
_WEB_PAGE = re.compile(
    # A tag that a separator follows is the name of a column, as in `<title>,<price>`.
    rf"{_PROLOGUE}<(?:!doctype\s+html|(?:{_TAGS})(?:[\s/]|>(?![,;|]|\t\S)))"
    r"|(?:From: <Saved by |MIME-Version:).{0,2000}?multipart/related",
    re.IGNORECASE | re.DOTALL,
)
_JSON = re.compile(r'[\s\[]*+\{\s*"[^"\n]*"\s*:|\s*\[(?:\s*\[|[^\S\n]*\n|\s*\]\s*\Z|".*"\]\s*\Z)')
_NO_TEXT = [
    (b"%PDF-", "a PDF document", "copy its table into a spreadsheet, and save that as CSV"),
    (b"SQLite format 3\0", "an SQLite database", "export the table as CSV"),
    (b"PAR1\x15", "a Parquet file", "save it as CSV, or give it to load as a data frame"),
    (b"version https://git-lfs", "a pointer of Git LFS", "fetch the file with 'git lfs pull'"),
]


def refuse_impostor(data: bytes, file: str) -> None:
    """Refuse a file that no reader takes, whatever its name and its encoding."""
    for mark, kind, fix in _NO_TEXT:
        if data.startswith(mark):
            raise PrefError(f"this is {kind}, which is not read", fix, Source(file, 1))
    # Without a byte-order mark and the zeros of UTF-16, tags look alike in every encoding.
    start = data[:200_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    if _WEB_PAGE.match(start.decode("latin-1")):
        fix = "download the file itself, and not the page that shows it; or open the page's table"
        fix += " in a spreadsheet, and save that as CSV"
        raise PrefError("this is a web page (HTML), which is not read", fix, Source(file, 1))


def refuse_as_table(text: str, file: str) -> None:
    """Refuse structured text, whose commas would make it pass for CSV."""
    if _JSON.match(text):
        fix = "save its records as CSV, or give them to load as a data frame"
        raise PrefError("this is JSON, which is not read as a table", fix, Source(file, 1))
    if re.match(r"\s*<\?xml\s", text):
        fix = "if it is a model, name it .xml; else save its records as CSV"
        raise PrefError("this is XML, which is not read as a table", fix, Source(file, 1))
