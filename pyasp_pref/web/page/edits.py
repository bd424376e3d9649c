"""A visitor's preferences, as changes to the model's own, which keeps the address short."""

from __future__ import annotations

from dataclasses import replace

from pyasp_pref.errors import PrefError
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cp_net import CPNet, CPTheory, cp_net_of, theory_of
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.preferences.statements import Preference, prefer, refuse_chain
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions, shown
from pyasp_pref.web.page.state import Direction, Edits


def applied(edits: Edits, problem: Problem) -> Preferences:
    """Return the model's preferences after some edits."""
    model = CPNet() if edits.clear else problem.preferences
    tables, _ = tables_along(model, problem.positions(edits.path))
    rows = {table.variable.name: list(table.statements) for table in tables}
    order, steps = list(rows), edits.steps
    for step in steps:
        name = (variable := problem.variable(step.name)).name
        if step.order is not None:
            order += [name] * (name not in rows)
            _reorder(rows.setdefault(name, []), variable, step.order, step.row)
        elif name in rows:
            order.remove(name)
            if step.to is not None:
                order.insert(step.to, name)
            else:
                del rows[name]
    statements = [statement for own in rows.values() for statement in own]
    if model.is_total and model.net and all(s.to is not None and s.order is None for s in steps):
        net = theory_of(model)
    else:
        net = (CPTheory if any(s.regardless for s in statements) else CPNet)(statements)
    is_ranked = edits.ranked
    if is_ranked is None:
        is_ranked = model.is_total or not model.statements
    _check_arcs(net, order, is_ranked)
    if not (is_ranked and statements):
        return net
    return CPRNet(cp_net_of(net) or statements, map(problem.variable, order))


def tables_along(model: Preferences, wanted: Positions) -> tuple[list[Table], Positions]:
    """Return the tables by importance. Of a tree: those of one branch, and its values."""
    hierarchy, tables = model.hierarchy(), []
    if hierarchy is None or model.goes_by_flips:
        return list(model.tables_of({})), {}
    positions: Positions = {}
    path: Positions = {}
    node = hierarchy.root
    while node:
        name = node.table.variable.name
        tables.append(node.table.restricted(path))
        positions[name] = wanted.get(name, node.table.order(positions)[0])
        if len(node.branches) > 1:
            path[name] = positions[name]
        node = hierarchy.after(node, positions[name])
    return tables, path


def _reorder(
    own: list[Preference], variable: Variable, order: Direction | list[str], row: int | None
) -> None:
    if row is not None and row >= len(own):
        raise PrefError(f"the table of {variable} has no row {row}", "start afresh")
    if isinstance(order, str):
        new = prefer(variable, by=order)
    else:
        refuse_chain(variable)
        before = () if row is None else leading(own[row])
        chain = [*(int(variable.position(value)) for value in order), *before]
        new = Preference(variable, (tuple(dict.fromkeys([*chain, *range(len(variable.values))])),))
    if row is None:
        own[:] = [new]
    else:
        own[row] = replace(own[row], chains=new.chains, by=new.by, source=None)


def leading(statement: Preference) -> list[int]:
    """Return the values that a statement names, each after those that it prefers to it."""
    named = {position for chain in statement.chains for position in chain}
    alone = Table(statement.variable, [replace(statement, when=(), otherwise=False)])
    return [at for at in alone.order({}) if at in named] or sorted(named)


def _check_arcs(net: CPTheory, order: list[str], is_ranked: bool) -> None:
    place = {name: at for at, name in enumerate(order)}
    for parent, child in net.arcs:
        if parent not in place:
            refused = f"{shown(parent)} cannot be left out"
        elif is_ranked and place[child] < place[parent]:
            refused = f"{shown(child)} cannot matter more than {shown(parent)}"
        else:
            continue
        raise PrefError(
            f"{refused}: what is preferred for {shown(child)} depends on {shown(parent)}",
            f"give {shown(child)} one order for all cases first",
        )
