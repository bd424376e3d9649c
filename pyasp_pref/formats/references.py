"""Errors about a file that another one names."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyasp_pref.errors import PrefError, Source


@contextmanager
def named_at(source: Source, folder: Path) -> Iterator[None]:
    """Place an error of the block at an include, and spell a path that it suggests from there."""
    try:
        yield
    except PrefError as error:
        if error.source is None:
            error.source = source
            error.fix = error.fix.replace(f"did you mean {folder}{os.sep}", "did you mean ")
        raise
