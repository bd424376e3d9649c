"""The `.pref` text of one request. It can neither read a file nor run a program."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from pyasp_pref.errors import PrefError, add_excerpt
from pyasp_pref.formats.pref.expressions import read_formula
from pyasp_pref.formats.pref.reader import Reader, read_label
from pyasp_pref.formats.pref.tokens import END, statements
from pyasp_pref.formats.so_far import ModelSoFar
from pyasp_pref.formats.text import tidied
from pyasp_pref.model.constraints.kinds import Requirement
from pyasp_pref.model.constraints.quantities import Definition
from pyasp_pref.model.problem import Problem
from pyasp_pref.resources import enforce

_PREFERENCES = ("prefer", "importance", "tree", "let")


def read_requirements(text: str, problem: Problem) -> list[Requirement]:
    """Read a formula on each line. It may be written as a whole `require` statement."""
    found = []
    with _reading(text, "<require>") as tidy:
        for statement in statements(tidy, "<require>"):
            label = None
            if statement.peek() == "require" and "require" not in problem._variables:
                statement.at = 1
                label = read_label(statement)
            formula = read_formula(statement, problem._variables)
            statement.expect(END, "A = a -> (B != b or C in {c, d})")
            found.append(Requirement(formula, label, statement.source))
    return found


def with_preferences(text: str, problem: Problem) -> Problem:
    """Return `problem` with the preferences of `text` in place of its own."""
    so_far = ModelSoFar(dict(problem._variables))
    with _reading(text, "<preferences>") as tidy:
        Reader(tidy, "<preferences>", so_far).declare(None, only=_PREFERENCES)
        so_far.finish()
        own = so_far.problem(False)
        lets = {c.variable.name: c for c in own.packed if isinstance(c, Definition)}
        return problem._with(own.preferences, [each.variable for each in lets.values()], lets)


@contextmanager
def _reading(text: str, file: str) -> Iterator[str]:
    enforce("file_size", len(text), "the size of this text")
    tidy = tidied(text, file)
    try:
        yield tidy
    except PrefError as error:
        add_excerpt(error, tidy)
        raise
