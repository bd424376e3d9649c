"""Orders as people hold them: with tolerances, targets, equal values, groups and fairness."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from itertools import groupby

from pyasp_pref.errors import PrefError, items_of
from pyasp_pref.model.constraints.formulas import Among, And, Formula, Not, Or
from pyasp_pref.model.orders import linear_order
from pyasp_pref.model.outcomes import Assignment, by_name
from pyasp_pref.model.preferences.base import Preferences, costs_by_branch, first_difference
from pyasp_pref.model.preferences.branching import Case, check_paths, flattened, merged
from pyasp_pref.model.preferences.certainty import Certainty
from pyasp_pref.model.preferences.costs import Cost
from pyasp_pref.model.preferences.cp_net import (
    checked_statements,
    refuse_regardless,
    tables_by_name,
)
from pyasp_pref.model.preferences.hierarchy import Comparison, Hierarchy
from pyasp_pref.model.preferences.importance import (
    Chains,
    Importance,
    check_tables,
    group,
    importance_lines,
    line_of,
)
from pyasp_pref.model.preferences.levels import Fair, Group, Level, Near, members_of
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.steps import Arrangement, Step, steps_of
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions, spell


class Priorities(Preferences):
    """Levels of importance, each a variable, a `group` or a `fair` one, whose rows may be soft.

    `lines` are statements, with `importance` as for a CPR-net; or the lines of a tree. Without
    either, all variables are one group.

    >>> from pyasp_pref import Variable, prefer, solve
    >>> price, stars = Variable("price", [90, 100, 200]), Variable("stars", [2, 3, 5])
    >>> rows = [prefer(price, by="lowest", within=15), prefer(stars, by="highest")]
    >>> print(solve(Priorities(rows, [price, stars]), require=price >= 30 * stars + 10))
    price = 100, stars = 3
    """

    kind = "soft order"
    steps: Sequence[Step]
    """The tiers, as a tree whose root comes first."""
    _tree: Hierarchy | None
    _certainty: Certainty

    def __init__(self, lines: Iterable[Preference | Case], importance: Chains = ()) -> None:
        listed, chains = items_of(lines, "preferences"), importance_lines(importance)
        if not any(isinstance(line, Case) for line in listed):
            self._arrange(checked_statements(listed), chains)  # type: ignore[arg-type]
        elif chains:
            raise PrefError("a tree takes the place of importance", "drop one of the two")
        else:
            self._adopt_tree(_tree_of(listed))

    @classmethod
    def of_tree(cls, lines: Sequence[Preference | Case] | Hierarchy) -> Priorities:
        """Return the order of a tree, even one without cases."""
        order = cls.__new__(cls)
        order._adopt_tree(lines if isinstance(lines, Hierarchy) else _tree_of(lines))
        return order

    def _adopt_tree(self, tree: Hierarchy) -> None:
        self._set(statements=tuple(s for node in tree.nodes for s in node.table.statements))
        self._adopt(steps_of(tree), tree)

    def _arrange(self, statements: tuple[Preference, ...], lines: tuple[Importance, ...]) -> None:
        refuse_regardless(statements, "a model with soft rows or with groups cannot have")
        tables = tables_by_name(statements)
        for table in tables.values():
            table.check_shapes()
            table.check_consistent({})
        self._set(statements=statements, importance=lines)
        if not lines and len(tables) > 1:
            lines = (line_of([group(table.variable for table in tables.values())]),)
            _check_unranked(statements, tables)
        check_tables(tables, lines)
        self._adopt(Arrangement(tables, lines).steps(), None)

    def _adopt(self, steps: Sequence[Step], tree: Hierarchy | None) -> None:
        index = by_name(table.variable for step in steps for table in step.tables)
        self._set(steps=steps, _tree=tree, index=index, _certainty=Certainty(steps))
        is_near = any(s.shape and s.shape.within for s in self.statements)
        is_total = all(len(step.tables) == 1 for step in steps)
        self._set(is_transitive=not is_near, is_total=is_total, scales={}, ties={})

    @property
    def tree(self) -> Hierarchy | None:
        return self._tree

    @property
    def is_ranked(self) -> bool:
        return self.is_total or bool(self.importance)

    @property
    def is_soft(self) -> bool:
        return True

    def ranks_all(self) -> bool:
        return True

    @cached_property
    def decided(self) -> Set[str]:
        return self._certainty.decided

    def path(self, outcome: Positions) -> Iterator[int]:
        """Yield the numbers of an outcome's steps. A value is read after its step is yielded."""
        at = 0 if self.steps else None
        while at is not None:
            yield at
            ways = self.steps[at].ways
            at = next((to for tests, to in ways if _hold(tests, outcome)), None)

    def tables_of(self, outcome: Positions) -> Iterable[Table]:
        return (table for at in self.path(outcome) for table in self.steps[at].tables)

    def all_tables(self) -> Iterable[Table]:
        return (table for step in self.steps for table in step.tables)

    def tests(self) -> Iterator[Among]:
        yield from super().tests()
        yield from (test for step in self.steps for tests, _ in step.ways for test in tests)

    def costs(self) -> list[Cost]:
        return costs_by_branch([s.tables for s in self.steps], [s.ways for s in self.steps])

    def cost(self, table: Table, context: Positions) -> Cost:
        """Return a table's cost. Only the parents that are settled before it are read."""
        is_open = self._certainty.is_open(table)
        holding = () if is_open else table.holding(context)
        key = id(table), *map(id, holding)
        if key not in self._row_costs:
            self._row_costs[key] = table.cost() if is_open else table.cost_in(holding)
        return self._row_costs[key]

    @cached_property
    def _row_costs(self) -> dict[tuple[int, ...], Cost]:
        return {}

    @cached_property
    def criteria(self) -> Mapping[str, Cost]:
        tested = {test.variable.name for test in self.tests()}
        tables: dict[str, Table] = {}
        for table in self.all_tables():
            first = tables.setdefault(table.variable.name, table)
            if table.parents or (first is not table and first != table):
                tested.add(table.variable.name)
        return {name: self.cost(table, {}) for name, table in tables.items() if name not in tested}

    def level_at(self, at: int, context: Positions) -> Cost | Near | Group:
        """Return the level of one step, once those before it are settled."""
        kind, tables, _ = self.steps[at]
        costs = [self.cost(table, context) for table in tables]
        if len(tables) == 1:
            rows = tables[0].statements if self._certainty.is_open(tables[0]) else None
            shape = next(iter(rows or tables[0].holding(context) or tables[0].statements)).shape
            return Near(costs[0], shape.within) if shape and shape.within else costs[0]
        key = at, *map(id, costs)
        if key not in self._levels:
            in_turn = list(self._in_turn(tables, costs)) if kind == "group" else []
            self._levels[key] = Group(costs, in_turn) if kind == "group" else Fair(costs)
        return self._levels[key]

    @cached_property
    def _levels(self) -> dict[tuple[int, ...], Group | Fair]:
        return {}

    def _is_strict(self, table: Table) -> bool:
        """Tell a table that a guide can take."""
        return not self._certainty.is_open(table) and self._certainty.is_strict(table)

    def _in_turn(
        self, tables: Sequence[Table], costs: Sequence[Cost]
    ) -> Iterator[Hierarchy | Cost]:
        pairs = zip(tables, costs, strict=True)
        for is_strict, run in groupby(pairs, lambda pair: self._is_strict(pair[0])):
            if is_strict:
                yield Hierarchy.chain(table for table, _ in run)
            else:
                yield from (cost for _, cost in run)

    @cached_property
    def _runs(self) -> dict[int, Hierarchy]:
        return {}

    def _run_from(self, start: int) -> Hierarchy:
        """Return the strict tables that follow each other from a step on, without a branch."""
        if start not in self._runs:
            tables, at = list[Table](), start
            while len((step := self.steps[at]).tables) == 1 and self._is_strict(step.tables[0]):
                tables += step.tables
                if len(step.ways) != 1:
                    break
                at = step.ways[0][1]
            self._runs[start] = Hierarchy.chain(tables)
        return self._runs[start]

    def levels(self, settled: Positions) -> Iterator[Level]:
        again, covered = [], 0
        for at in self.path(settled):
            if covered:
                covered -= 1
            elif (run := self._run_from(at)).nodes:
                covered = run.height - 1
                yield run
            else:
                yield (level := self.level_at(at, settled))
                again += [level.cost] if isinstance(level, Near) else []
        yield from again

    def levels_of(self, outcome: Positions) -> Iterator[Cost | Near | Group]:
        """Yield the levels that an outcome passes, one for each tier, then those taken again."""
        again = []
        for at in self.path(outcome):
            yield (level := self.level_at(at, outcome))
            again += [level.cost] if isinstance(level, Near) else []
        yield from again

    def costs_of(self, outcome: Positions) -> Iterator[Cost]:
        """Yield the cost of each variable on an outcome's own branch."""
        return (self.cost(table, outcome) for table in self.tables_of(outcome))

    def relation(self, first: Positions, second: Positions) -> Comparison:
        for level in self.levels_of(first):
            if (found := _decides(level, first, second)) is not None:
                return found
        is_equal = all(cost.of(first) == cost.of(second) for cost in self.costs_of(first))
        return Comparison("equal" if is_equal else "incomparable")

    def compare(self, first: Assignment, second: Assignment) -> Comparison:
        """Tell how `first` stands to `second`, as if there were no other outcomes."""
        return self.relation(self._positions(first), self._positions(second))

    def same_as(self, outcome: Positions) -> Iterator[Formula]:
        return (cost.exactly(cost.of(outcome)) for cost in self.costs_of(outcome))

    def better_than(self, outcome: Positions) -> Formula:
        if not self.is_transitive:
            raise no_dominance(self)
        steps: list[tuple[Formula | None, Formula]] = []
        for level in self.levels_of(outcome):
            if isinstance(level, Fair):
                steps += level.steps_from(outcome)
                continue
            costs = [(cost, cost.of(outcome)) for cost in members_of(level)]
            no_worse = And(tuple(cost.at_most(own) for cost, own in costs))
            gains = tuple(cost.at_most(own - 1) for cost, own in costs if own > cost.steps[0])
            steps.append((And((no_worse, Or(gains))) if gains else None, no_worse))
        return first_difference(steps)

    def no_better_than(self, outcome: Positions) -> Iterable[Formula]:
        """`fair` has no such formula."""
        steps: list[tuple[Formula | None, Formula]] = []
        for level in self.levels_of(outcome):
            costs = [(cost, cost.of(outcome)) for cost in members_of(level)]
            no_better = And(tuple(Not((cost.at_most(own - 1),)) for cost, own in costs))
            losses = tuple(Not((cost.at_most(own),)) for cost, own in costs if own < cost.steps[-1])
            steps.append((And((no_better, Or(losses))) if losses else None, no_better))
        return [first_difference([*steps, (And(()), And(()))])]

    def _lines(self) -> Iterable[object]:
        return (*self.importance, *self.statements)

    def _meaning(self) -> object:
        return self.is_ranked, tuple(self.steps)


def _hold(tests: Sequence[Among], outcome: Positions) -> bool:
    return all(test.mask >> outcome[test.variable.name] & 1 for test in tests)


def _decides(level: Cost | Near | Group, first: Positions, second: Positions) -> Comparison | None:
    """Apply one level to two outcomes. None if it keeps both, and they go on together."""
    if isinstance(level, Fair):
        mine, theirs = level.sorted(first), level.sorted(second)
        return None if mine == theirs else Comparison("better" if mine < theirs else "worse")
    pairs = [(cost.of(first), cost.of(second)) for cost in members_of(level)]
    if isinstance(level, Near) and max(pairs[0]) <= level.limit(min(pairs[0])):
        return None
    gains, loses = any(a < b for a, b in pairs), any(a > b for a, b in pairs)
    if gains == loses:
        return Comparison("incomparable") if gains else None
    name = None if isinstance(level, Group) else members_of(level)[0].variable.name
    return Comparison("better" if gains else "worse", name)


def _tree_of(lines: Sequence[Preference | Case]) -> Hierarchy:
    nodes = flattened(lines)
    for table, _ in nodes:
        refuse_regardless(table.statements, "a tree cannot have")
        table.check_shapes()
    check_paths(nodes)
    return merged(nodes, len(nodes) - 1)


def _check_unranked(statements: Sequence[Preference], tables: Mapping[str, Table]) -> None:
    """Without importance, only plain criteria mean the same as a group and as a CP-net."""
    names = list(map(spell, tables))
    for each in statements:
        if each.shape and each.shape.within:
            names.sort(key=str(each.variable).__ne__)
            cause = (
                f"within leaves room for what matters less than {each.variable}, and nothing does"
            )
            raise PrefError(cause, f"add 'importance {' > '.join(names)}'", each.source)
    for each in statements:
        if each.when:
            soft = next((s for s in statements if s.shape), each)
            raise PrefError(
                f"flips have no meaning for '{soft.line(True)}' in a model with conditions",
                f"say how important the variables are, as in 'importance {_some_order(tables)}'",
                soft.source,
            )


def _some_order(tables: Mapping[str, Table]) -> str:
    places = {name: at for at, name in enumerate(tables)}
    arcs = {(places[p.name], places[x]) for x, table in tables.items() for p in table.parents}
    order, names = linear_order(len(tables), arcs), list(map(spell, tables))
    return f"({', '.join(names)})" if order is None else " > ".join(names[at] for at in order)


def no_dominance(order: Preferences) -> PrefError:
    """Return the error that a question on dominance has no meaning under a tolerance."""
    near = next(s for s in order.statements if s.shape and s.shape.within)
    return PrefError(
        f"dominance has no meaning under '{near.line(True)}': what is near enough depends on"
        " the other outcomes",
        "use compare for two outcomes alone, or why-not to see how one stands to the optimum",
        near.source,
    )
