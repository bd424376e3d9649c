"""A user's own text, comments and all, for a new file."""

from __future__ import annotations

import os
from pathlib import Path

from pyasp_pref.formats.pref.tokens import END, statements
from pyasp_pref.model.values import quote


def relocated(text: str, old: Path, new: Path) -> str:
    """Return `.pref` text whose includes reach from the folder `new` what they did from `old`."""
    lines = text.split("\n")
    for statement in () if old.resolve() == new.resolve() else statements(text, ""):
        if statement.tokens[0].lower() == "include" and statement.tokens[1].startswith('"'):
            statement.at = 1
            path = statement.name()
            (_, number, start), (_, _, end) = statement.place(1), statement.place(2)
            line = lines[number - 1]
            if not Path(path).is_absolute():
                rest = " " * (statement.peek() != END) + line[end - 1 :]
                lines[number - 1] = line[: start - 1] + path_from(new, old / path) + rest
    return "\n".join(lines)


def path_from(folder: Path, file: Path) -> str:
    """Return, in quotes, the path by which a file in `folder` includes `file`."""
    return quote(Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix())
