"""Which conditions are sure to be decided by the levels before them.

A level fixes a cost, and not always a value: `within` and `fair` leave several costs, and equal
values share one. A row by numbers, a tolerance and a branch must be known before they apply.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pyasp_pref import plan
from pyasp_pref.errors import PrefError, Source
from pyasp_pref.model.constraints.formulas import Among
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.steps import Step
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import bits


class Certainty:
    """Works that out for a tree of steps, and refuses what has no meaning."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self._loose: dict[str, str] = {}
        """For each variable whose cost does not fix its row and its place, why."""
        self._ties: dict[str, list[Preference]] = {}
        self._open: set[int] = set()
        self._places: dict[str, Source | None] = {}
        """Where each variable's rows begin. A branch has no place, so its errors point there."""
        for step in steps:
            self._take(step)
        names = {table.variable.name for step in steps for table in step.tables}
        self.decided = names - self._loose.keys() - self._ties.keys()
        """The variables whose values are fixed after the last level."""

    def is_open(self, table: Table) -> bool:
        """Tell whether it can differ, among the outcomes that reach a table, which row holds."""
        return id(table) in self._open

    def is_strict(self, table: Table) -> bool:
        """Tell whether a table orders a few listed values, no two of them alike."""
        variable, rows = table.variable, table.statements
        if isinstance(variable, Quantity) or any(s.shape or _ties(s) for s in rows):
            return False
        return len(variable.values) < plan.SCALE_FROM or not any(s.by for s in rows)

    def _take(self, step: Step) -> None:
        members = {table.variable.name for table in step.tables}
        for table in step.tables:
            self._check_rows(table, step, members)
        for table in step.tables:
            if tied := [statement for statement in table.statements if _ties(statement)]:
                self._ties.setdefault(table.variable.name, []).extend(tied)
        for table in step.tables:
            name = table.variable.name
            self._places[name] = next((s.source for s in table.statements), None)
            if step.kind == "fair" and len(members) > 1:
                self._loose[name] = f"it is in {step.tier}"
            elif any(s.shape and s.shape.within for s in table.statements):
                self._loose[name] = "it has a tolerance"
        self._loosen([table for table in step.tables if self.is_open(table)])
        for tests, _ in step.ways:
            self._need(tests, "the order of importance", None)

    def _loosen(self, tables: list[Table]) -> None:
        """In a group, a member's place fixes its value if its parents' places fix theirs."""
        waiting = {table.variable.name: table for table in tables}
        while sure := [
            name
            for name, table in waiting.items()
            if not any(test.variable.name in waiting or self._doubt(test) for test in _tests(table))
        ]:
            for name in sure:
                del waiting[name]
        for name in waiting:
            self._loose.setdefault(name, "its own row is not")

    def _check_rows(self, table: Table, step: Step, members: set[str]) -> None:
        tolerances = {s.shape.within if s.shape else None for s in table.statements}
        if tolerances != {None} and step.kind != "single":
            row = next(s for s in table.statements if s.shape and s.shape.within)
            raise PrefError(
                f"within has no meaning inside {step.tier}, whose members are equally important",
                f"drop it from {table.variable}, or give {table.variable} a level of its own",
                row.source,
            )
        if not any(test.variable.name in members or self._doubt(test) for test in _tests(table)):
            return
        self._open.add(id(table))
        if len(tolerances) > 1 or any(statement.by for statement in table.statements):
            for row in table.statements:
                what = f"the {'tolerance' if len(tolerances) > 1 else 'by row'} of {table.variable}"
                for test in (test for test in row.when if test.variable.name in members):
                    raise _unsettled(what, test, f"both are in {step.tier}", row.source)
                self._need(row.when, what, row.source)

    def _need(self, tests: Iterable[Among], what: str, source: Source | None) -> None:
        for test in tests:
            if reason := self._doubt(test):
                raise _unsettled(what, test, reason, source or self._places[test.variable.name])

    def _doubt(self, test: Among) -> str:
        """Tell why a test may still go either way after its variable's level, if it may."""
        name = test.variable.name
        if any(_tells_apart(test, statement) for statement in self._ties.get(name, ())):
            return f"'{test}' tells apart values that are equally good"
        return self._loose.get(name, "")


def _unsettled(what: str, test: Among, reason: str, source: Source | None) -> PrefError:
    return PrefError(
        f"{what} depends on {test.variable}, which is not settled before it: {reason}",
        f"drop that condition, or give {test.variable} a strict order on an earlier level",
        source,
    )


def _tests(table: Table) -> Iterable[Among]:
    return (test for statement in table.statements for test in statement.when)


def _ties(statement: Preference) -> bool:
    """Tell whether a row gives some values one cost."""
    if statement.shape and statement.shape.has_ties:
        return True
    return bool(statement.by and statement.variable.numbers.twins)


def _tells_apart(test: Among, statement: Preference) -> bool:
    variable, cost = statement.variable, statement.cost()
    if not isinstance(variable, Quantity):
        pairs = set(zip(cost.by_value, bits(test.mask, len(variable.values)), strict=True))
        return len(pairs) > len({own for own, _ in pairs})
    # Numbers of one cost lie in the equally good range, or opposite each other around it. If the
    # test parts any such, it parts some next to one of its edges.
    size, edges = len(variable.values), test.mask.edges  # type: ignore[attr-defined]
    for at in {edge - side for edge in (0, *edges, size) for side in (0, 1)}:
        if 0 <= at < size:
            own = cost.of({variable.name: at})
            upto, below = (getattr(cost.at_most(most), "mask", 0) for most in (own, own - 1))
            if (upto ^ below) & test.mask and (upto ^ below) & ~test.mask:
                return True
    return False
