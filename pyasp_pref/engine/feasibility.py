"""The questions in which preferences play no part."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from contextlib import closing
from itertools import chain, compress, islice

from pyasp_pref import plan
from pyasp_pref.backends.protocol import Condition, Session
from pyasp_pref.engine.request import Request
from pyasp_pref.engine.rows import Reduction, reduced
from pyasp_pref.model.constraints.formulas import with_parts
from pyasp_pref.model.unary import Row, rows_within
from pyasp_pref.model.values import Positions, Value, bits


def feasible(request: Request, conflicts: int | None = None) -> Generator[Positions, None, None]:
    """Yield every feasible outcome."""
    with request.session() as session:
        yield from session.outcomes(conflicts=conflicts)


def tied_with(
    request: Request, outcome: Positions, conflicts: int | None = None
) -> Generator[Positions, None, None]:
    """Yield the other feasible outcomes that the preferences cannot tell from one."""
    order = request.problem.preferences
    if len(order.decided) == len(request.problem.variables):
        return
    request = reduced(request.within(*order.same_as(outcome)), best_only=False)
    most = plan.SORTED_UP_TO // (len(request.problem.variables) + 1)
    with closing(feasible(request, conflicts)) as others:
        few = list(islice(others, most + 1))
    if len(few) <= most:
        yield from sorted(filter(outcome.__ne__, few), key=request.declared_order())
        return
    with closing(feasible(request.afresh(), conflicts)) as others:  # in an order that never varies
        yield from filter(outcome.__ne__, others)


def count(request: Request) -> int:
    """Count the feasible outcomes. A variable in no constraint is a factor, and is not listed."""
    used = {v.name for v in with_parts(v for item in request.constraints for v in item.scope())}
    with request.session() as session:
        request.clock.status = "counting"
        return session.count([v for v in request.problem.chosen_variables if v.name not in used])


def possible(request: Request, asked: Mapping[str, int] | None) -> dict[str, tuple[Value, ...]]:
    """Return the values that some feasible outcome has: all of them, or those `asked`."""
    problem = request.problem
    variables = problem.listed_variables if asked is None else [*map(problem.variable, asked)]
    with request.session("possible") as session:
        stand_ins = _stand_ins(request, session, asked) if session.catalogues else {}
        columns = {v.name for each in session.catalogues for v in each.relation.variables}
        values = {v.name: session.values(v.name) for v in variables if v.name not in columns}
        wanted = (
            values.values()
            if asked is None
            else (compress(own, bits(asked[x], len(own))) for x, own in values.items())
        )
        never = set(session.impossible([*chain(*wanted), *stand_ins]))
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
            own = [at for at, value in enumerate(values[x.name]) if value not in never]
        accepted = b"\1" * len(x.values) if asked is None else bits(asked[x.name], len(x.values))
        found[x.name] = tuple([x.values[at] for at in own if accepted[at]])
    return found


def _stand_ins(
    request: Request, session: Session, asked: Mapping[str, int] | None
) -> dict[Condition, tuple[list[str], list[Row]]]:
    """Group the rows that only single tests tell apart. Any one stands for all of its group."""
    reduction = Reduction(request)
    found: dict[Condition, tuple[list[str], list[Row]]] = {}
    for rows in session.catalogues:
        names = [variable.name for variable in rows.relation.variables]
        left = rows_within(rows.relation, rows.rows, reduction.allowed)
        if asked is not None:
            parts = (rows_within(rows.relation, left, {x: asked[x]}) for x in names if x in asked)
            left = list(dict.fromkeys(chain.from_iterable(parts)))
        linked = [at for at, name in enumerate(names) if name in reduction.linked]
        groups: dict[object, list[Row]] = {}
        for row in left:
            groups.setdefault(tuple([row[at] for at in linked]), []).append(row)
        atoms = dict(zip(rows.rows, rows.conditions, strict=True)) if groups else {}
        found |= {atoms[group[0]]: (names, group) for group in groups.values()}
    return found
