"""Which format a file is in."""

from __future__ import annotations

import re
from pathlib import Path

_PACKED = (".gz", ".xz", ".lzma", ".bz2")
_BY_SUFFIX = {".pref": "pref", ".lp": "lp", ".asp": "lp", ".xml": "xml", ".uvl": "uvl"}
_BY_SUFFIX |= {".dimacs": "dimacs", ".cnf": "dimacs", ".csv": "csv", ".tsv": "csv"}
_BY_LINE = {
    "lp": r"pyasp_pref\s*\(",
    "dimacs": r"p\s+cnf\s",
    "uvl": r"features[^\S\n]*(?://.*)?\n\s",
    "pref": r'(?i:var\s[^\n:,;]+:|include\s*["“]|(?:prefer|require)\s[^\n:=;]+[:=])',
}


def named_format(path: Path) -> str | None:
    """Return the format that a file's name says, if any."""
    suffix = (path.with_suffix("") if path.suffix.lower() in _PACKED else path).suffix.lower()
    return _BY_SUFFIX.get(suffix)


def format_of(path: Path, text: str) -> str:
    """Tell the format by the file's name, or else by its content."""
    if named := named_format(path):
        return named
    if text.lstrip().startswith("<"):
        return "xml"
    for kind, start in _BY_LINE.items():
        if _starts_a_line(start, text):
            return kind
    if ":-" in text and "holds(" in text:
        return "lp"
    rows = [line for line in text[:10_000].split("\n") if line.strip() and line[0] != "#"]
    return "csv" if len(rows) > 1 and re.search(r"[,;\t|]", rows[-1] + rows[1]) else "pref"


def is_fact_file(text: str) -> bool:
    """Tell a fact file from any other clingo program."""
    return _starts_a_line(_BY_LINE["lp"], text)


def _starts_a_line(pattern: str, text: str) -> bool:
    return bool(re.search(rf"^[^\S\n]*+{pattern}", text, re.MULTILINE))
