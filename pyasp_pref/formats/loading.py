"""Reading a problem from a file of any format, with all that it includes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from pyasp_pref.errors import PrefError, SizeLimitReached, Source, add_excerpt, located, warn
from pyasp_pref.formats.detection import format_of, is_fact_file, named_format
from pyasp_pref.formats.pref.reader import Reader
from pyasp_pref.formats.so_far import ModelSoFar
from pyasp_pref.formats.text import STANDARD_INPUT, name_of, read_as_saved, tidied
from pyasp_pref.model.constraints.kinds import Program
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import quote
from pyasp_pref.resources import collector_paused, enforce


def load(path: str | os.PathLike[str], pairwise: bool = False) -> Problem:
    """Read a problem from a file of any supported format, or from standard input for "-"."""
    if not isinstance(path, str | os.PathLike):
        raise PrefError(f"{path!r} is not a path", "give a file's name, or text to loads")
    with opened(Path(path)) as so_far:
        return so_far.problem(pairwise)


@contextmanager
def opened(path: Path) -> Iterator[ModelSoFar]:
    """Read the parts of a model. An error in the block shows its line of the file."""
    loader = _Loader()
    with loader.running():
        loader.add_file(path)
        yield loader.finish()


def loads(text: str, pairwise: bool = False) -> Problem:
    """Read a problem from `.pref` text. Includes are relative to the working directory."""
    if not isinstance(text, str):
        raise PrefError("loads takes text", "decode bytes first, or give a path to load")
    loader = _Loader()
    with loader.running():
        loader.add_pref(tidied(text, "<text>"), "<text>", Path())
        return loader.finish().problem(pairwise)


class _Loader:
    def __init__(self) -> None:
        self._so_far = ModelSoFar()
        self._texts = self._so_far.texts
        self._open: dict[str, Path] = {}
        self._done: set[str] = set()

    @contextmanager
    def running(self) -> Iterator[None]:
        try:
            with collector_paused():
                yield
        except PrefError as error:
            if error.source and error.source.file in self._texts:
                add_excerpt(error, self._texts[error.source.file])
            raise
        except RecursionError:
            cause = "this model is nested more deeply than Python allows"
            raise SizeLimitReached(
                cause, "nest it less, or raise Python's recursion limit"
            ) from None

    def add_file(self, path: Path) -> None:
        if "\0" in str(path):
            raise PrefError("a path cannot hold the NUL character", "drop it")
        identity = os.path.realpath(path)
        if identity in self._open:
            cycle = [*self._open.values()][list(self._open).index(identity) :]
            raise PrefError(
                f"the includes form a cycle: {' -> '.join(map(str, [*cycle, path]))}",
                "drop one of these includes",
            )
        if identity in self._done:
            return
        enforce("include_depth", len(self._open), "this chain of includes")
        self._open[identity] = path
        self._add_text(read_as_saved(path), path)
        del self._open[identity]
        self._done.add(identity)

    def add_pref(self, text: str, file: str, folder: Path) -> None:
        def include(name: str, source: Source) -> None:
            with located(source):
                self.add_file(STANDARD_INPUT if name == "-" else folder / name)

        self._texts[file] = text
        Reader(text, file, self._so_far).declare(include)

    def finish(self) -> ModelSoFar:
        self._so_far.finish()
        for at, constraint in enumerate(self._so_far.constraints):
            if isinstance(constraint, Program):
                self._so_far.constraints[at] = _checked(constraint, self._so_far)
        return self._so_far

    def _add_text(self, saved: str, path: Path) -> None:
        """Hand a file to its reader, which is imported only now so that a small run starts fast."""
        file, so_far = name_of(path), self._so_far
        text = self._texts[file] = tidied(saved, file)
        kind = format_of(path, text)
        if kind in ("pref", "lp") and not text.strip():
            warn("this file is empty", Source(file))
        if kind == "pref":
            self.add_pref(text, file, path.parent)
        elif kind == "xml":
            _add_xml(text, file, so_far)
        elif kind == "csv":
            from pyasp_pref.formats import catalogue

            catalogue.read(text, file, so_far, guessed=named_format(path) is None)
        elif kind != "lp":
            import_module(f"pyasp_pref.formats.{kind}").read(text, file, so_far)
        else:
            from pyasp_pref.formats import facts, lp

            if is_fact_file(text):
                facts.read(saved, text, file, so_far)
            elif len(self._texts) > 1:
                lp.read(text, path, so_far)
            else:
                fix = "include it from a .pref file that declares the variables"
                raise PrefError("a clingo program is not a model on its own", fix, Source(file))


def _checked(program: Program, so_far: ModelSoFar) -> Program:
    from pyasp_pref.asp.programs import syntax, traps

    for variable in so_far.variables.values():
        if variable.alias:
            text = program.text.replace(quote(variable.alias), quote(variable.name))
            program = replace(program, text=text)
    syntax.check_program(program)
    traps.warn_of_traps(program, so_far.variables)
    return program


def _add_xml(text: str, file: str, so_far: ModelSoFar) -> None:
    from pyasp_pref.formats import cpnet_xml, xcsp2, xmltree

    root = xmltree.parse(text, file)
    if root.tag == cpnet_xml.NET:
        cpnet_xml.read(root, so_far)
    elif root.tag == cpnet_xml.QUERY:
        raise root.error("this is a query, not a model", "give it to the command dominates")
    elif root.tag != "instance":
        raise root.error(f"XML that starts with <{root.tag}> is not read", "use XCSP or a CP-net")
    elif root.attributes.get("format") == "XCSP3" or root.all("variables", "var"):
        from pyasp_pref.formats.xcsp3 import reader

        reader.read(root, so_far)
    else:
        xcsp2.read(root, so_far)
