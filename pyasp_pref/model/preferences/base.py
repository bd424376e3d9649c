"""The protocol of an order, and what those with a hierarchy have in common.

A new kind of order is a subclass of `Preferences`. It has `index`, `relation` and `better_than`,
and that is enough for every question. With `levels`, its optimum takes far fewer solves.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar, NoReturn

from pyasp_pref import plan
from pyasp_pref.model.constraints.formulas import Among, And, Formula, Or, Variable, all_of
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.outcomes import Assignment, Outcome, complete, outcome_of, positions_in
from pyasp_pref.model.preferences.costs import Conditional, Cost, Place, by_number
from pyasp_pref.model.preferences.hierarchy import Comparison, Hierarchy
from pyasp_pref.model.preferences.importance import Importance
from pyasp_pref.model.preferences.levels import Level
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import ByNumber, Positions, bits
from pyasp_pref.notebook import html_table


class Immutable:
    """An object that is set up once, and equal to another with the same `_meaning`."""

    def _set(self, **fields: Any) -> None:
        vars(self).update(fields)

    def _meaning(self) -> object:
        raise NotImplementedError

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    __delattr__ = __setattr__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Immutable) or type(other) is not type(self):
            return NotImplemented
        return self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())


class Preferences(Immutable):
    """A preference model of any kind: an order of outcomes."""

    kind: ClassVar[str]
    index: Mapping[str, Variable]
    """The variables that the model mentions, by name."""
    is_total: bool = False
    """Whether of any two outcomes one is at least as good, so that there is one optimum."""
    is_transitive: bool = True
    """If not, `relation` says nothing about which outcomes are optima."""
    goes_by_flips: ClassVar[bool] = False
    """Whether "better" means that improving flips lead there, which takes a search to tell."""
    is_composed: ClassVar[bool] = False
    """Whether it is made of several orders, and has `no_better_than`."""
    statements: tuple[Preference, ...] = ()
    importance: tuple[Importance, ...] = ()
    """The `importance` lines that it was made of."""

    def relation(self, first: Positions, second: Positions) -> Comparison | None:
        """Tell how one outcome stands to another; None if that takes a search for flips."""
        raise NotImplementedError

    def better_than(self, outcome: Positions) -> Formula:
        """Return the formula that an outcome is better than this one.

        Under flips no short formula says just that, and so others may meet it too.
        """
        raise NotImplementedError

    def no_better_than(self, outcome: Positions) -> Iterable[Formula]:
        """Return formulas that all hold just where an outcome is as good as this one, or worse."""
        raise NotImplementedError

    def levels(self, settled: Positions) -> Iterable[Level] | None:
        """Return what to settle in turn for an optimum, if there is such a way.

        `settled` grows meanwhile, so a level may depend on the values of those before it.
        """
        return None if (hierarchy := self.hierarchy()) is None else [hierarchy]

    def ahead_of(self, outcome: Positions, hierarchy: Hierarchy) -> Formula:
        """Return the formula that an outcome comes before this one in the model's hierarchy."""
        same = dict(zip(self.index, self.same_as(outcome), strict=True))
        steps: list[tuple[Formula | None, Formula]] = []
        for table in hierarchy.path(outcome):
            name = table.variable.name
            if name in self.scales or table.order(outcome)[0] != outcome[name]:
                cost = self.cost(table, outcome)
                steps.append((cost.at_most(cost.of(outcome) - 1), same[name]))
            else:
                steps.append((None, same[name]))
        return first_difference(steps)

    def improves(self, first: Positions, second: Positions) -> bool:
        """Tell whether a search for the optimum does better with one outcome than with another."""
        if (hierarchy := self.hierarchy()) is not None:
            return hierarchy.compare(self.seen(first), self.seen(second)).relation == "better"
        return (comparison := self.relation(first, second)) is not None and (
            comparison.relation == "better"
        )

    def same_as(self, outcome: Positions) -> Iterator[Formula]:
        """Yield formulas that all hold just where the model cannot tell an outcome from this."""
        for name, variable in self.index.items():
            position = outcome[name]
            yield Among(
                variable, variable.mask_at(ByNumber(position) if name in self.ties else position)
            )

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The variables that the model mentions."""
        return tuple(self.index.values())

    @cached_property
    def decided(self) -> Set[str]:
        """The variables on which outcomes agree if the model cannot tell them apart."""
        return self.index.keys() - self.ties.keys()

    @property
    def net(self) -> Preferences | None:
        """The model without its importance, with a table for each variable; None for a tree."""
        return None

    @property
    def tree(self) -> Hierarchy | None:
        """The nodes of the model, if it was written as a tree."""
        return None

    def hierarchy(self) -> Hierarchy | None:
        """Return a lexicographic order that extends the model, if it is known to have one."""
        return None

    def tables_of(self, outcome: Positions) -> Iterable[Table]:
        """Return the table of each variable for an outcome, the more important first."""
        return ()

    def ranks_all(self) -> bool:
        """Tell whether the outcomes can be listed best first."""
        return self.is_total

    @property
    def is_ranked(self) -> bool:
        """Whether its author has said what matters more, so that "the best few" are a ranking."""
        return self.is_total

    @property
    def people(self) -> Mapping[str, Preferences]:
        """The orders of the people whom it is to be fair to, if it is made of such."""
        return {}

    @property
    def is_soft(self) -> bool:
        """Whether it takes more than strict tables in a strict order to say it."""
        return False

    def table_of(self, name: str) -> Table | None:
        """Return a variable's one table, or None if it has no statements or several tables."""
        tables = {id(t): t for t in self.all_tables() if t.variable.name == name and t.statements}
        first = next(iter(tables.values()), None)
        return first if all(table == first for table in tables.values()) else None

    def all_tables(self) -> Iterable[Table]:
        """Return the tables of all branches."""
        hierarchy = self.hierarchy()
        return self.tables_of({}) if hierarchy is None else (n.table for n in hierarchy.nodes)

    def costs(self) -> list[Cost]:
        """Return for each preferred variable its cost in an outcome's own row and branch."""
        nodes = hierarchy.nodes if (hierarchy := self.hierarchy()) else ()
        if hierarchy is None or len(nodes) == hierarchy.height:
            return [table.cost() for table in self.all_tables() if table.statements]
        ways = [[((Among(n.table.variable, m),), to) for m, to in n.branches] for n in nodes]
        return costs_by_branch([[node.table] for node in nodes], ways)

    def tests(self) -> Iterator[Among]:
        """Yield every test of a variable on which a row, or a branch, depends."""
        for statement in self.statements:
            yield from statement.when

    def cost(self, table: Table, context: Positions) -> Cost:
        """Return the cost that a table gives its variable, once the parents have their values."""
        variable = table.variable
        if variable.name not in self.scales:
            return Place(variable, table.order(context))
        return self.number_cost(variable, next((s.by for s in table.holding(context)), None))

    def number_cost(self, variable: Variable, by: str | None) -> Cost:
        """Return the cost of a scale under a direction. It keeps what it has worked out."""
        if (variable.name, by) not in self._costs:
            self._costs[variable.name, by] = by_number(variable, by)
        return self._costs[variable.name, by]

    @cached_property
    def _costs(self) -> dict[tuple[str, str | None], Cost]:
        return {}

    @cached_property
    def criteria(self) -> Mapping[str, Cost]:
        """The variables that have one cost, whatever else holds, and that affect no other."""
        bound = {test.variable.name for test in self.tests()}
        found: dict[str, Preference] = {}
        for s in self.statements:
            first = found.setdefault(s.variable.name, s)
            if s.when or s.regardless or s.ranking is None or first.chains != s.chains:
                bound.update([s.variable.name, *(other.name for other in s.regardless)])
        return {
            name: self.number_cost(s.variable, s.by)
            if name in self.scales
            else Place(s.variable, s.chains[0])
            for name, s in found.items()
            if name not in bound
        }

    @cached_property
    def _by_number(self) -> list[Variable]:
        """The listed variables that are ordered by their numbers alone."""
        if not any(map(attrgetter("by"), self.statements)):
            return []
        others = {s.variable.name for s in self.statements if not s.by}
        ordered = {s.variable.name: s.variable for s in self.statements if s.by}
        return [v for x, v in ordered.items() if x not in others and not isinstance(v, Quantity)]

    @cached_property
    def ties(self) -> Mapping[str, Sequence[int]]:
        """For each column whose cells with one number tie, the first such cell of each position.

        They do not if a condition tells them apart.
        """
        ties = {v.name: t for v in self._by_number if v.notation and (t := v.numbers.twins)}
        for test in self.tests() if ties else ():
            if twins := ties.get(test.variable.name):
                accepted = bits(test.mask, len(twins))
                if accepted != bytes(map(accepted.__getitem__, twins)):
                    del ties[test.variable.name]
        return ties

    @cached_property
    def scales(self) -> Mapping[str, Variable]:
        """The variables that searches take by bounds on their numbers, and not value by value."""
        long = (v for v in self._by_number if len(v.values) >= plan.SCALE_FROM)
        found = [v for v in long if not v.numbers.twins] if self.hierarchy() else []
        found += map(self.index.__getitem__, self.ties)
        if Quantity in map(type, self.index.values()):
            found += [v for v in self.index.values() if isinstance(v, Quantity)]
        return {variable.name: variable for variable in found}

    def seen(self, positions: Positions) -> Positions:
        """Return an outcome as the preferences see it: of cells that tie, with the first."""
        firsts = {x: twins[positions[x]] for x, twins in self.ties.items() if x in positions}
        return positions | firsts if firsts else positions

    def _positions(self, outcome: Assignment) -> Positions:
        positions = positions_in(self.index, outcome, ignore_others=True)
        return complete(positions, self.index.values())

    def _meaning(self) -> object:
        return id(self)

    def __repr__(self) -> str:
        return f"<{self.kind}: {len(self.index)} variables, {len(self.statements)} statements>"

    def _repr_html_(self) -> str:
        return html_table([self.kind], ([line] for line in self._lines()))

    def _lines(self) -> Iterable[object]:
        return self.statements


class TotalOrder(Preferences):
    """A model that is one hierarchy: a CPR-net or an LP-tree."""

    is_total = True
    _hierarchy: Hierarchy

    def relation(self, first: Positions, second: Positions) -> Comparison:
        return self._hierarchy.compare(self.seen(first), self.seen(second))

    def better_than(self, outcome: Positions) -> Formula:
        return self.ahead_of(outcome, self._hierarchy)

    def hierarchy(self) -> Hierarchy:
        return self._hierarchy

    def tables_of(self, outcome: Positions) -> Iterable[Table]:
        return self._hierarchy.path(outcome)

    def tests(self) -> Iterator[Among]:
        yield from super().tests()
        for table, _, branches in self._hierarchy.nodes:
            yield from (Among(table.variable, mask) for mask, _ in branches[1:])

    def best(self) -> Outcome:
        """Return the best outcome when there are no constraints."""
        return outcome_of(self.variables, self._hierarchy.best())

    def compare(self, first: Assignment, second: Assignment) -> Comparison:
        """Tell how `first` stands to `second`, and which variable decides."""
        return self.relation(self._positions(first), self._positions(second))


def costs_by_branch(
    tables: Sequence[Sequence[Table]], ways: Sequence[Sequence[tuple[Sequence[Among], int]]]
) -> list[Cost]:
    """Return one cost for each variable of a tree. A node has tables, and ways to later nodes."""
    own: dict[str, dict[Table, list[int]]] = {}
    for at, node in enumerate(tables):
        for table in node:
            own.setdefault(table.variable.name, {}).setdefault(table, []).append(at)
    if all(len(places) == 1 for places in own.values()):
        return [table.cost() for places in own.values() for table in places]
    entries: list[list[Formula]] = [[And(())], *([] for _ in tables[1:])]
    for at, out in enumerate(ways):
        here = entries[at][0] if len(entries[at]) == 1 else Or(tuple(entries[at]))
        for tests, to in out:
            entries[to].append(all_of(here, *tests) if len(out) > 1 else here)
    return [
        Conditional(
            [
                (Or(tuple(entry for at in nodes for entry in entries[at])), table.cost())
                for table, nodes in places.items()
            ]
        )
        for places in own.values()
    ]


def first_difference(steps: Iterable[tuple[Formula | None, Formula]]) -> Formula:
    """Return the formula that some step is better, and all before it are the same.

    Each step is (better, same); None if nothing is better. Halving keeps the formula shallow.
    """
    parts: list[tuple[Formula, Formula]] = []
    run: list[Formula] = []
    for better, same in steps:
        if better is None:
            run.append(same)
        else:
            parts.append((And((*run, better)), And((*run, same))))
            run = []
    while len(parts) > 1:
        halves = zip(parts[::2], parts[1::2], strict=False)
        paired = [(Or((a[0], And((a[1], b[0])))), And((a[1], b[1]))) for a, b in halves]
        parts = [*paired, *parts[2 * len(paired) :]]
    return parts[0][0] if parts else Or(())
