"""Preferences as the page shows them: numbered lines, in a block for each branch and person."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pyasp_pref.errors import PrefError
from pyasp_pref.model.constraints.formulas import Among, Variable
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.branching import Case
from pyasp_pref.model.preferences.building import order_of, tree_of
from pyasp_pref.model.preferences.cp_net import CPNet, CPTheory, cp_net_of
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.preferences.importance import Importance, Kind, Tier, line_of
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.steps import Step, steps_of
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions, shown

MOST_BLOCKS = 300
"""Of a tree with more branches, only one is shown and edited."""


@dataclass(eq=False)
class Line:
    """A variable with its rows."""

    variable: Variable
    rows: list[Preference]
    joins: Kind = "single"
    """Otherwise it is as important as the line above, in a tier of this kind."""


@dataclass(eq=False)
class Block:
    """The lines that come next where some tests hold."""

    tests: tuple[Among, ...] = ()
    parent: Block | None = None
    lines: list[Line] = field(default_factory=list)
    children: list[Block] = field(default_factory=list)

    @property
    def path(self) -> list[Among]:
        """Its own tests and those of the blocks above, from the top."""
        tests, block = list(self.tests), self.parent
        while block:
            tests, block = [*block.tests, *tests], block.parent
        return tests

    def tiers(self) -> list[Tier]:
        """Return its lines, with those of equal importance together."""
        tiers: list[Tier] = []
        for line in self.lines:
            before = tiers.pop().variables if tiers and line.joins != "single" else ()
            tiers.append(Tier(line.joins if before else "single", (*before, line.variable)))
        return tiers


class Draft:
    """One person's order, or the model's. Each block is followed by those within it."""

    def __init__(self, model: Preferences, wanted: Positions | None = None) -> None:
        """With `wanted`, a tree gives way to the branch that has those values."""
        self.is_ranked = model.is_ranked or not model.statements
        self.path: Positions = {}
        """The values of that branch."""
        hierarchy = None if model.goes_by_flips else model.hierarchy()
        steps = getattr(model, "steps", None) or (steps_of(hierarchy) if hierarchy else ())
        is_whole = steps and (wanted is None or hierarchy is None)
        self.blocks = _unfolded(steps, bool(model.importance)) if is_whole else []
        if not self.blocks:
            tables = self._along(model, wanted or {}) if hierarchy else model.tables_of({})
            self.blocks = [Block(lines=[Line(t.variable, list(t.statements)) for t in tables])]

    def _along(self, model: Preferences, wanted: Positions) -> Iterator[Table]:
        hierarchy, positions = model.hierarchy(), Positions()
        assert hierarchy is not None
        node = hierarchy.root
        while node:
            name = node.table.variable.name
            yield node.table.restricted(self.path)
            positions[name] = wanted.get(name, node.table.order(positions)[0])
            if len(node.branches) > 1:
                self.path[name] = positions[name]
            node = hierarchy.after(node, positions[name])

    def order(self) -> Preferences:
        """Return the model that it says."""
        tables: dict[str, list[Preference]] = {}
        lines = (line for block in self.blocks for line in block.lines)
        are_shared = all(tables.setdefault(x.variable.name, x.rows) == x.rows for x in lines)
        if not are_shared:
            return tree_of(self._tree())
        statements, root = [row for rows in tables.values() for row in rows], self.blocks[0]
        if root.children:
            return order_of(statements, [*filter(None, map(_importance, self.blocks))])
        self.check_parents()
        tiers = root.tiers() if self.is_ranked else []
        if any(row.shape for row in statements) or 0 < len(tiers) < len(root.lines):
            return order_of(statements, [_line(tiers)] if tiers else [])
        net = (CPTheory if any(row.regardless for row in statements) else CPNet)(statements)
        return (
            CPRNet(cp_net_of(net) or statements, [x.variable for x in root.lines]) if tiers else net
        )

    def _tree(self) -> list[Preference | Case]:
        below: dict[Block, list[Preference | Case]] = {}
        for block in reversed(self.blocks):
            if any(line.joins != "single" for line in block.lines):
                cause = (
                    "nothing can be equally important in a tree whose branches prefer other values"
                )
                raise PrefError(cause, "remove all, and add your own preferences")
            tested = [test.variable for child in block.children[:1] for test in child.tests]
            cut = next((at for at, x in enumerate(block.lines, 1) if x.variable in tested), None)
            after = [row for line in block.lines[cut:] for row in line.rows] if cut else []
            cases = [Case(child.tests[0], [*after, *below[child]]) for child in block.children]
            below[block] = [*(row for line in block.lines[:cut] for row in line.rows), *cases]
        return below[self.blocks[0]]

    def check_parents(self) -> None:
        """Refuse lines without branches, unless each comes after those that it depends on."""
        lines = self.blocks[0].lines
        places, place = {}, 0
        for line in lines:
            places[line.variable.name] = place = place + (line.joins == "single")
        for child, row in ((line.variable.name, row) for line in lines for row in line.rows):
            for parent in (test.variable.name for test in row.when):
                if parent not in places:
                    refused = f"{shown(parent)} cannot be left out"
                elif self.is_ranked and places[child] < places[parent]:
                    refused = f"{shown(child)} cannot matter more than {shown(parent)}"
                else:
                    continue
                raise PrefError(
                    f"{refused}: what is preferred for {shown(child)} depends on {shown(parent)}",
                    f"give {shown(child)} one order for all cases first",
                )


def _unfolded(steps: Sequence[Step], shares_rows: bool) -> list[Block]:
    """Return the blocks of a tree of steps; none if they are too many."""
    blocks: list[Block] = []
    rows: dict[str, list[Preference]] = {}
    pending = [(Block(), 0)]
    while pending and len(blocks) <= MOST_BLOCKS:
        block, at = pending.pop()
        blocks.append(block)
        while True:
            kind, tables, ways = steps[at]
            for number, table in enumerate(tables):
                own = list(table.statements)
                own = rows.setdefault(table.variable.name, own) if shares_rows else own
                block.lines.append(Line(table.variable, own, kind if number else "single"))
            if len(ways) != 1:
                break
            at = ways[0][1]
        block.children = [Block(tests, block) for tests, _ in ways]
        pending += reversed([*zip(block.children, (to for _, to in ways), strict=True)])
    return [] if pending else blocks


def _line(tiers: Sequence[Tier], tests: Sequence[Among] = ()) -> Importance:
    return line_of([x.variables[0] if x.kind == "single" else x for x in tiers], tests=tests)


def _importance(block: Block) -> Importance | None:
    """What a line tests comes before it anyway. Any other last tier above must be named."""
    tested = {test.variable.name for test in block.path}
    above = block.parent.tiers()[-1:] if block.parent else []
    tiers = [t for t in above if tested.isdisjoint(v.name for v in t.variables)] + block.tiers()
    return _line(tiers, block.path) if tiers else None
