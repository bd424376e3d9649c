"""Orders that are put together of others, to any depth, as asprin's types are."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from pyasp_pref.model.constraints.evaluation import Evaluation
from pyasp_pref.model.constraints.formulas import Among, And, Formula, Not, Or
from pyasp_pref.model.outcomes import by_name
from pyasp_pref.model.preferences.base import Preferences, first_difference
from pyasp_pref.model.preferences.costs import Cost, Place
from pyasp_pref.model.preferences.cp_net import CPNet
from pyasp_pref.model.preferences.hierarchy import Comparison, Hierarchy
from pyasp_pref.model.preferences.levels import Level
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import enforce

BETTER, WORSE = -1, 1


class Part:
    """A transitive order. What is better comes first when its tables are taken in turn."""

    def tables(self) -> Iterator[Table]:
        """Yield those tables. Outcomes that agree on all their variables are equally good."""
        raise NotImplementedError

    def beyond(self, outcome: Positions, side: int) -> Formula:
        """Return the formula that an outcome is `BETTER`, or `WORSE`, than this one."""
        raise NotImplementedError

    def same(self, outcome: Positions) -> Formula:
        """Return the formula that an outcome is as good as this one."""
        variables = (table.variable for table in self.tables())
        return And(tuple(Among(v, v.mask_at(outcome[v.name])) for v in variables))

    def reaching(self, outcome: Positions, side: int) -> Formula:
        """Return the formula that it is either."""
        return Or((self.beyond(outcome, side), self.same(outcome)))


@dataclass(frozen=True)
class Leaf(Part):
    """One variable with one order of all its values."""

    table: Table

    @cached_property
    def _cost(self) -> Cost:
        return self.table.cost()

    def tables(self) -> Iterator[Table]:
        yield self.table

    def beyond(self, outcome: Positions, side: int) -> Formula:
        return Not((self.reaching(outcome, -side),))

    def reaching(self, outcome: Positions, side: int) -> Formula:
        cost, own = self._cost, self._cost.of(outcome)
        return cost.at_most(own) if side == BETTER else Not((cost.at_most(own - 1),))


@dataclass(frozen=True)
class _Several(Part):
    parts: tuple[Part, ...]

    def tables(self) -> Iterator[Table]:
        return (table for part in self.parts for table in part.tables())


class InTurn(_Several):
    """The first part that is not indifferent decides."""

    def beyond(self, outcome: Positions, side: int) -> Formula:
        return first_difference((p.beyond(outcome, side), p.same(outcome)) for p in self.parts)


class SideBySide(_Several):
    """Better is better in some part, and as good or better in all."""

    def beyond(self, outcome: Positions, side: int) -> Formula:
        some = Or(tuple(part.beyond(outcome, side) for part in self.parts))
        return And((self.reaching(outcome, side), some))

    def reaching(self, outcome: Positions, side: int) -> Formula:
        return And(tuple(part.reaching(outcome, side) for part in self.parts))


class Unanimous(_Several):
    """Better is better in every part."""

    def beyond(self, outcome: Positions, side: int) -> Formula:
        each = tuple(part.beyond(outcome, side) for part in self.parts)
        return And(each) if each else Or(())


@dataclass(frozen=True)
class Outweighed(_Several):
    """Better has some gain, and for each loss a gain in a part that stands above it."""

    above: tuple[tuple[int, ...], ...]
    """For each part, all those above it. They come before it."""

    def beyond(self, outcome: Positions, side: int) -> Formula:
        gains = tuple(part.beyond(outcome, side) for part in self.parts)
        covered = (
            Or((part.reaching(outcome, side), *map(gains.__getitem__, higher)))
            for part, higher in zip(self.parts, self.above, strict=True)
        )
        return And((Or(gains), *covered))


@dataclass(frozen=True)
class ByFlips(Part):
    """An acyclic CP-net over two-valued variables. Its formulas list what flips reach."""

    net: CPNet

    def tables(self) -> Iterator[Table]:
        return iter(self.net.tables_of({}))

    def beyond(self, outcome: Positions, side: int) -> Formula:
        variables = self.net.variables
        names = [variable.name for variable in variables]
        reached = [tuple(outcome[name] for name in names)]
        seen = set(reached)
        for state in reached:
            enforce("search_states", 10 * len(seen), "a CP-net within another preference")
            values = dict(zip(names, state, strict=True))
            for row in (row for row in self.net.statements if row.matches(values)):
                goal = row.chains[0][side == WORSE]
                other = tuple((values | {row.variable.name: goal}).values())
                reached += [other] * (other not in seen)
                seen.add(other)
        tests = (map(Among, variables, (1 << at for at in state)) for state in reached[1:])
        return Or(tuple(And(tuple(each)) for each in tests))


class Nested(Preferences):
    """The order of a tree of parts."""

    kind = "specification"
    is_composed = True
    root: Part

    def __init__(self, root: Part) -> None:
        tables = tuple(dict.fromkeys(root.tables()))
        self._set(root=root, _tables=tables, index=by_name(table.variable for table in tables))
        self._set(statements=tuple(s for table in tables for s in table.statements))

    _tables: tuple[Table, ...]

    def relation(self, first: Positions, second: Positions) -> Comparison:
        holds = Evaluation(first).holds
        if holds(self.root.same(second)):
            return Comparison("equal")
        sides = [self.root.beyond(second, side) for side in (BETTER, WORSE)]
        is_better, is_worse = map(Evaluation(first).holds, sides)
        return Comparison("better" if is_better else "worse" if is_worse else "incomparable")

    def better_than(self, outcome: Positions) -> Formula:
        return self.root.beyond(outcome, BETTER)

    def no_better_than(self, outcome: Positions) -> Iterable[Formula]:
        whole = self.root.reaching(outcome, WORSE)
        return whole.parts if isinstance(whole, And) else [whole]

    @cached_property
    def _runs(self) -> Sequence[Hierarchy | Table]:
        """The first table of each variable. A guide takes those with plain rows together."""
        firsts = {table.variable.name: table for table in reversed(self._tables)}
        tables = (table for table in self._tables if firsts[table.variable.name] is table)
        runs: list[Hierarchy | Table] = []
        for is_plain, run in groupby(tables, self._is_plain):
            own = list(run)
            runs += [Hierarchy.chain(own)] if is_plain else own
        return runs

    def _is_plain(self, table: Table) -> bool:
        return table.variable.is_boolean() and not table.parents and len(table.statements) == 1

    def levels(self, settled: Positions) -> Iterator[Level]:
        for run in self._runs:
            if isinstance(run, Hierarchy):
                yield run
            else:
                is_listed = run.variable.is_boolean()
                yield Place(run.variable, run.order(settled)) if is_listed else run.cost()

    def tables_of(self, outcome: Positions) -> Iterable[Table]:
        return self._tables

    def ranks_all(self) -> bool:
        return True

    @cached_property
    def criteria(self) -> Mapping[str, Cost]:
        return {}

    def _meaning(self) -> object:
        return self.root
