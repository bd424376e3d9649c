"""What a program means: plain clingo on its own text, with one outcome as facts."""

from __future__ import annotations

from collections.abc import Iterable

import clingo

from pyasp_pref.backends.clingo.control import failure, term
from pyasp_pref.backends.clingo.programs.text import guarded
from pyasp_pref.model.constraints.kinds import Program
from pyasp_pref.model.values import Value


def has_answer_set(program: Program, outcome: Iterable[tuple[str, Value]]) -> bool:
    """Tell whether the program accepts an outcome, given as pairs (name, value)."""
    control = clingo.Control(["--warn=none", "--opt-mode=ignore"], logger=lambda *_: None)
    try:
        control.add(guarded(program))
        control.add("".join(f"holds({term(name)},{term(value)})." for name, value in outcome))
        control.ground([("base", [])])
        return bool(control.solve().satisfiable)
    except RuntimeError as error:
        raise failure(str(error), program) from None
