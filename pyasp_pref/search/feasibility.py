"""The questions in which preferences play no part."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from math import prod

from pyasp_pref.asp.control import Control
from pyasp_pref.asp.request import Request
from pyasp_pref.model.values import Positions, Value


def feasible(request: Request) -> Iterator[Positions]:
    """Yield every feasible outcome."""
    with request.session() as session:
        if session.loaded.has_programs:  # which may have several answer sets for one outcome
            session.project(request.problem.variables)
        with closing(session.solver.answers()) as answers:
            yield from map(session.read, answers)


def count(request: Request) -> int:
    """Count the feasible outcomes. A variable in no constraint is a factor, and is not listed."""
    problem = request.problem
    used = {v.name for item in (*problem.packed, *request.required) for v in item.scope()}
    loose = [v for v in problem.variables if v.name not in used and v.name not in request.given]
    with request.session() as session:
        if session.loaded.has_programs:
            session.project(problem.variables)
            loose = []
        request.clock.status = "counting"
        found = session.solver.count([session.values[variable.name][0] for variable in loose])
    return found * prod(len(variable.values) for variable in loose)


def possible(request: Request) -> dict[str, tuple[Value, ...]]:
    """Return for each variable the values that some feasible outcome has."""
    variables = request.problem.variables
    with request.session("possible") as session:
        values = [session.values[variable.name] for variable in variables]
        never = set(_impossible(session.solver, [*chain.from_iterable(values)]))
    return {
        x.name: x.values
        if never.isdisjoint(literals)
        else tuple(
            [v for v, literal in zip(x.values, literals, strict=True) if literal not in never]
        )
        for x, literals in zip(variables, values, strict=True)
    }


def _impossible(solver: Control, literals: list[int]) -> list[int]:
    """Return the literals that no answer set has. clingo's brave mode can miss one of them."""
    for sign in ("pos", "neg"):  # the two extremes show most values at once
        solver.configure(solver_sign_def=sign)
        unseen = solver.first([], lambda truth: truth.false_among(literals))  # noqa: B023
        if not unseen:
            return literals if unseen is None else []
        literals = unseen
    solver.configure(solver_sign_def="rnd", enum_mode="record")
    with closing(solver.answers()) as answers:
        for truth in answers:
            if not (literals := truth.false_among(literals)):
                break
            truth.demand(literals)
    return literals
