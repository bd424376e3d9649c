"""A visitor's preferences, as changes to the model's own, which keeps the address short."""

from __future__ import annotations

import re
from dataclasses import replace

from pyasp_pref.errors import PrefError
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cp_net import CPNet, cp_net_of, theory_of
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.preferences.people import People
from pyasp_pref.model.preferences.statements import Preference, prefer, refuse_chain
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions, shown
from pyasp_pref.web.page.drafts import Block, Draft, Line
from pyasp_pref.web.page.state import Edits, Step
from pyasp_pref.web.page.typed import typed_number

Drafts = dict[str | None, Draft]
"""By person, or else under None."""
_FIXES = {
    "within leaves room": 'keep an order of importance, or empty "near enough" first',
    "is not above it in the tree": "give the line that depends one order for all cases first",
    "the order of importance depends on": "remove all, and add your own preferences",
    "nearest needs a number": "type one, or pick another direction",
}


def drafts_of(edits: Edits, problem: Problem, outcome: Positions | None = None) -> Drafts:
    """Return the model's preferences after some edits. `outcome` picks a branch if one must be."""
    model = CPNet() if edits.clear else problem.preferences
    if model.is_composed and not model.people and (edits.steps or edits.ranked is not None):
        raise PrefError(
            "the program's own preferences cannot be edited", "remove all of them first"
        )
    wanted = problem.positions(edits.path) if edits.path or edits.ranked is False else None
    people: dict[str | None, Preferences] = {**model.people} or {None: model}  # type: ignore[dict-item]
    drafts = {name: Draft(own, wanted) for name, own in people.items()}
    if outcome and not edits.steps and wanted is None and None in drafts and drafts[None].path:
        drafts[None] = Draft(model, outcome)
    owners = [(draft, block) for draft in drafts.values() for block in draft.blocks]
    for step in edits.steps:
        if (step.branch or 0) >= len(owners):
            raise PrefError(f"these preferences have no branch {step.branch}", "start afresh")
        _apply(step, problem.variable(step.name), *owners[step.branch or 0])
    for draft in drafts.values() if edits.ranked is not None else ():
        draft.is_ranked = bool(edits.ranked)
    return drafts


def applied(edits: Edits, problem: Problem) -> Preferences:
    """Return the same as a model. A refusal says what to do on the page, and not in a file."""
    try:
        return _applied(edits, problem)
    except PrefError as error:
        for words, fix in _FIXES.items():
            if words in error.cause:
                raise PrefError(error.cause, fix) from None
        raise


def _applied(edits: Edits, problem: Problem) -> Preferences:
    drafts, model = drafts_of(edits, problem), problem.preferences
    if None not in drafts:
        return People({str(name): draft.order() for name, draft in drafts.items()})
    draft = drafts[None]
    only_moves = all(step.to is not None and not step.changes_row for step in edits.steps)
    if isinstance(model, CPRNet) and only_moves and draft.is_ranked and not edits.clear:
        draft.check_parents()  # the tables are the model's own, and need no second check
        return CPRNet(
            cp_net_of(theory_of(model)) or model.statements,
            [line.variable for line in draft.blocks[0].lines],
        )
    return draft.order()


def _apply(step: Step, variable: Variable, draft: Draft, block: Block) -> None:
    places = [
        (b, x) for b in (block, *draft.blocks) for x in b.lines if x.variable.name == step.name
    ]
    if not places and step.changes_row:
        rows: list[Preference] = []
        _change_row(rows, variable, step)
        for leaf in (each for each in draft.blocks if not each.children):
            leaf.lines.append(Line(variable, list(rows)))
    elif places and step.changes_row:
        _change_row(places[0][1].rows, variable, step)
    elif places and step.joins is not None:
        block, line = places[0]
        above = block.lines[block.lines.index(line) - 1]
        kind = "fair" if above.joins == "fair" else "group"
        line.joins = kind if step.joins and line is not block.lines[0] else "single"  # type: ignore[assignment]
    elif places and step.to is not None:
        block, line = places[0]
        _take_out(block, line)
        block.lines.insert(step.to, line)
        if (after := block.lines[step.to + 1 : step.to + 2]) and step.to:
            line.joins = after[0].joins  # it has come into a group
    elif places:
        if any(test.variable.name == step.name for each in draft.blocks for test in each.tests):
            cause = f"{shown(step.name)} cannot be left out: what matters next depends on it"
            raise PrefError(cause, "remove all, and add your own preferences")
        for block, line in dict.fromkeys(places):
            _take_out(block, line)


def _take_out(block: Block, line: Line) -> None:
    at = block.lines.index(line)
    for after in block.lines[at + 1 : at + 2] if line.joins == "single" else ():
        after.joins = "single"
    del block.lines[at]
    line.joins = "single"


def _change_row(own: list[Preference], variable: Variable, step: Step) -> None:
    if (row := step.row) is not None and row >= len(own):
        raise PrefError(f"the table of {variable} has no row {row}", "start afresh")
    new = _stated(variable, step, [] if row is None else leading(own[row]))
    if row is None:
        own[:] = [new]
    else:
        own[row] = replace(own[row], chains=new.chains, by=new.by, shape=new.shape, source=None)


def _stated(variable: Variable, step: Step, before: list[int]) -> Preference:
    if (goal := step.goal) is not None:
        ends = re.split(r"\.\.| to ", goal.number or "") if goal.by == "nearest" else [goal.number]
        numbers = [typed_number(text, variable) for text in ends if text and text.strip()]
        name = {"nearest": "target", "highest": "up_to", "lowest": "down_to"}[goal.by]
        aim = {name: numbers if goal.by == "nearest" else numbers[0]} if numbers else {}
        within = typed_number(goal.within, variable) if goal.within else None
        return prefer(variable, by=goal.by, within=within, **aim)  # type: ignore[arg-type]
    if isinstance(step.order, str):
        return prefer(variable, by=step.order)
    refuse_chain(variable)
    if step.places is not None:
        return prefer(variable, [*map(set, step.places), {...} if step.ties_rest else ...])
    chain = [*(int(variable.position(value)) for value in step.order or ()), *before]
    return Preference(variable, (tuple(dict.fromkeys([*chain, *range(len(variable.values))])),))


def leading(statement: Preference) -> list[int]:
    """Return the values that a statement names, each after those that it prefers to it."""
    if statement.shape is not None:
        return list(statement.chains[0]) if statement.by is None else []
    named = {position for chain in statement.chains for position in chain}
    alone = Table(statement.variable, [replace(statement, when=(), otherwise=False)])
    return [at for at in alone.order({}) if at in named] or sorted(named)
