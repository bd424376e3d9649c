"""A page on which to choose from a model, and its JSON routes, as an ASGI app."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING

from pyasp_pref.errors import PrefError, items_of, needing_extra
from pyasp_pref.formats.loading import load
from pyasp_pref.model.problem import Problem
from pyasp_pref.resources import is_number
from pyasp_pref.solver import Solver

if TYPE_CHECKING:
    from starlette.applications import Starlette

__all__ = ["create_app"]

SECONDS = 10.0
MOST_OUTCOMES = 100
MOST_BYTES = 2_000_000


def create_app(
    model: str | os.PathLike[str] | Problem | Solver,
    *,
    name: str | None = None,
    title: str | None = None,
    hosts: Iterable[str] = (),
    time_limit: float = SECONDS,
    most_outcomes: int = MOST_OUTCOMES,
    most_bytes: int = MOST_BYTES,
) -> Starlette:
    """Return the app for a file, a problem or a solver. It may be mounted under any path.

    `name` is the file that a downloaded `.pref` includes; without one, that holds the whole model.
    `hosts` are the names to answer under, besides loopback and the server's own address. One with a
    port, as in "shop.example:8443", holds for that port alone.
    """
    with needing_extra("web", "the web page"):
        from pyasp_pref.web.app import Settings, application

    sizes = {"time_limit": time_limit, "most_outcomes": most_outcomes, "most_bytes": most_bytes}
    for what, size in sizes.items():
        if not (is_number(size) and 0 < size < math.inf):
            raise PrefError(f"{what} cannot be {size!r}", "give a number above 0")
    names = frozenset(str(host) for host in items_of(hosts, "hosts"))
    if isinstance(model, str | os.PathLike):
        name, model = name or PurePath(model).name, load(model)
    solver = model if isinstance(model, Solver) else Solver(model)
    settings = Settings(names, float(time_limit), int(most_outcomes), int(most_bytes))
    title = title or str(name or "").partition(".")[0] or "Your choice"
    return application(solver, name and str(name), str(title), settings)
