"""The questions in which preferences play no part."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import chain, compress, islice
from math import prod

from pyasp_pref.asp.control import Control
from pyasp_pref.asp.request import Request
from pyasp_pref.asp.session import Session
from pyasp_pref.model.constraints.quantities import with_parts
from pyasp_pref.model.unary import Row, rows_within
from pyasp_pref.model.values import ByNumber, Positions, Value, bits
from pyasp_pref.search.rows import Reduction
from pyasp_pref.search.ties import declared_order

SORTED_UP_TO = 50_000
"""The most values, in all the outcomes that tie with one, for which those are sorted."""


def feasible(request: Request, conflicts: int | None = None) -> Generator[Positions, None, None]:
    """Yield every feasible outcome."""
    with request.session() as session:
        if session.loaded.has_programs:  # which may have several answer sets for one outcome
            session.project(request.problem.chosen_variables)
        with closing(session.solver.answers(conflicts=conflicts)) as answers:
            yield from map(session.read, answers)


def tied_with(
    request: Request, outcome: Positions, conflicts: int | None = None
) -> Generator[Positions, None, None]:
    """Yield the other feasible outcomes that the preferences cannot tell from one."""
    model = request.problem.preferences
    if not request.problem.free_variables and not model.ties:
        return
    ranked = (variable.name for variable in model.variables)
    same = {x: ByNumber(outcome[x]) if x in model.ties else outcome[x] for x in ranked}
    request = replace(
        request,
        given=same | {x: p for x, p in request.given.items() if x not in same or x in model.ties},
    )
    if Reduction.pays(request):
        request = Reduction(request).filtered(best_only=False)
    most = SORTED_UP_TO // (len(request.problem.variables) + 1)
    with closing(feasible(request, conflicts)) as others:
        few = list(islice(others, most + 1))
    if len(few) <= most:
        yield from sorted(filter(outcome.__ne__, few), key=declared_order(request.problem))
        return
    with closing(feasible(request.afresh(), conflicts)) as others:  # in an order that never varies
        yield from filter(outcome.__ne__, others)


def count(request: Request) -> int:
    """Count the feasible outcomes. A variable in no constraint is a factor, and is not listed."""
    problem = request.problem
    used = {v.name for v in with_parts(v for item in request.constraints for v in item.scope())}
    loose = [v for v in problem.chosen_variables if v.name not in used]
    with request.session() as session:
        if session.loaded.has_programs:
            session.project(problem.chosen_variables)
            loose = []
        request.clock.status = "counting"
        found = session.solver.count([session.values[variable.name][0] for variable in loose])
    return found * prod(len(variable.values) for variable in loose)


def possible(request: Request, asked: Mapping[str, int] | None) -> dict[str, tuple[Value, ...]]:
    """Return the values that some feasible outcome has: all of them, or those `asked`."""
    problem = request.problem
    variables = problem.listed_variables if asked is None else [*map(problem.variable, asked)]
    with request.session("possible") as session:
        stand_ins = _stand_ins(request, session, asked) if session.loaded.catalogues else {}
        columns = session.loaded.columns
        values = {v.name: session.values[v.name] for v in variables if v.name not in columns}
        wanted = (
            values.values()
            if asked is None
            else (compress(own, bits(asked[x], len(own))) for x, own in values.items())
        )
        never = set(impossible(session.solver, [*chain(*wanted), *stand_ins]))
    masks: dict[str, set[int]] = {
        variable.name: set() for variable in variables if variable.name in columns
    }
    for names, rows in (group for atom, group in stand_ins.items() if atom not in never):
        for name, positions in zip(names, zip(*rows, strict=True), strict=True):
            masks.get(name, set()).update(positions)
    found = {}
    for x in variables:
        if x.name in columns:
            own = sorted(masks[x.name])
        elif asked is None and never.isdisjoint(values[x.name]):
            found[x.name] = tuple(x.values)
            continue
        else:
            own = [at for at, literal in enumerate(values[x.name]) if literal not in never]
        accepted = b"\1" * len(x.values) if asked is None else bits(asked[x.name], len(x.values))
        found[x.name] = tuple([x.values[at] for at in own if accepted[at]])
    return found


def _stand_ins(
    request: Request, session: Session, asked: Mapping[str, int] | None
) -> dict[int, tuple[list[str], list[Row]]]:
    """Group the rows that only single tests tell apart. The atom of any one stands for all."""
    reduction = Reduction(request)
    found: dict[int, tuple[list[str], list[Row]]] = {}
    for rows in session.loaded.catalogues:
        left = rows_within(rows.relation, rows.rows, reduction.allowed)
        if asked is not None:
            parts = (
                rows_within(rows.relation, left, {x: asked[x]}) for x in rows.names if x in asked
            )
            left = list(dict.fromkeys(chain.from_iterable(parts)))
        linked = [at for at, name in enumerate(rows.names) if name in reduction.linked]
        groups: dict[object, list[Row]] = {}
        for row in left:
            groups.setdefault(tuple([row[at] for at in linked]), []).append(row)
        atoms = dict(zip(rows.rows, rows.atoms, strict=True)) if groups else {}
        found |= {atoms[group[0]]: (rows.names, group) for group in groups.values()}
    return found


def impossible(solver: Control, literals: list[int]) -> list[int]:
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
