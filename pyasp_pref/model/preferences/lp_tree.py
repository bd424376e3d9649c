"""Lexicographic preference trees (sections 2.3 and 4.1 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product

from pyasp_pref.errors import PrefError, items_of
from pyasp_pref.model.constraints.formulas import Among
from pyasp_pref.model.outcomes import Assignment, by_name, outcome_of, positions_in
from pyasp_pref.model.preferences.base import TotalOrder
from pyasp_pref.model.preferences.branching import (
    END,
    Case,
    RawNode,
    check_paths,
    flattened,
    merged,
)
from pyasp_pref.model.preferences.cp_net import refuse_regardless
from pyasp_pref.model.preferences.equivalence import same_order
from pyasp_pref.model.preferences.hierarchy import Hierarchy
from pyasp_pref.model.preferences.importance import Importance
from pyasp_pref.model.preferences.statements import Preference, refuse_shapes
from pyasp_pref.resources import enforce


class LPTree(TotalOrder):
    """An order in which both importance and preferences may depend on what matters more.

    The lines are those of a `tree { ... }` block: consecutive statements on one variable are
    one node, a `case` branches on the node above it, and later lines continue every branch.

    >>> from pyasp_pref import Variable, case, prefer
    >>> main, soup = Variable("main", ["meat", "fish"]), Variable("soup", ["leek", "fish"])
    >>> tree = LPTree([
    ...     prefer(main, ["meat", "fish"]),
    ...     case(main, "meat", [prefer(soup, ["fish", "leek"])]),
    ...     case(main, "fish", [prefer(soup, ["leek", "fish"])]),
    ... ])
    >>> print(tree.best(), "|", tree.reduce({"main": "fish"}).best())
    main = meat, soup = fish | soup = leek
    """

    kind = "LP-tree"

    def __init__(self, lines: Iterable[Preference | Case]) -> None:
        raw_nodes = flattened(items_of(lines, "lines"))
        for table, _ in raw_nodes:
            refuse_regardless(table.statements, "an LP-tree cannot have")
            refuse_shapes(table.statements, "an LP-tree")
        check_paths(raw_nodes)
        self._adopt(merged(raw_nodes, len(raw_nodes) - 1))

    @classmethod
    def of(cls, hierarchy: Hierarchy, importance: tuple[Importance, ...] = ()) -> LPTree:
        """Return the tree of some nodes, which conditional `importance` may have been short for."""
        tree = cls.__new__(cls)
        tree._adopt(hierarchy)
        if importance:
            tables = dict.fromkeys(node.table for node in hierarchy.nodes)
            statements = tuple(statement for table in tables for statement in table.statements)
            tree._set(importance=importance, statements=statements)
        return tree

    def _adopt(self, hierarchy: Hierarchy) -> None:
        tables = [node.table for node in hierarchy.nodes]
        self._set(_hierarchy=hierarchy, index=by_name(table.variable for table in tables))
        self._set(statements=tuple(s for table in tables for s in table.statements))

    @property
    def tree(self) -> Hierarchy | None:
        return None if self.importance else self._hierarchy

    @property
    def size(self) -> int:
        """The number of nodes, with a shared subtree counted once."""
        return len(self._hierarchy.nodes)

    def reduce(self, given: Assignment) -> LPTree:
        """Return the tree without the variables in `given`, equal branches merged (Def. 13)."""
        positions = positions_in(self.index, given)
        nodes = self._hierarchy.nodes
        raw_nodes: list[RawNode] = []
        becomes = {END: END}
        for index in reversed(range(len(nodes))):
            table, _, branches = nodes[index]
            variable = table.variable
            children = [
                (m, becomes[child]) for m, child in branches or [(variable.everything, END)]
            ]
            if variable.name in positions:
                becomes[index] = next(c for m, c in children if m >> positions[variable.name] & 1)
            else:
                becomes[index] = len(raw_nodes)
                raw_nodes.append((table.restricted(positions), children))
        return self.of(merged(raw_nodes, becomes.get(0, END)))

    def is_compatible_with(self, larger: LPTree, given: Assignment | None = None) -> bool:
        """Tell whether `larger` orders this tree's outcomes as this tree does (Definition 12).

        That must hold for some values of its other variables: those in `given`, if any.
        """
        if not isinstance(larger, LPTree):
            raise PrefError(f"{larger!r} is not an LP-tree", "use to_tree() on a CPR-net")
        if any(larger.index.get(name) != v for name, v in self.index.items()):
            return False
        others = {name: v for name, v in larger.index.items() if name not in self.index}
        fixed = outcome_of(others.values(), positions_in(others, {} if given is None else given))
        # A variable with one value could stand anywhere in a tree, so it is left out of both.
        single = {name: v.values[0] for name, v in self.index.items() if len(v.values) == 1}
        mine, theirs = self.reduce(single), larger.reduce({**single, **fixed})
        nodes = theirs._hierarchy.nodes
        telling = {parent.name for node in nodes for parent in node.table.parents}
        telling |= {node.table.variable.name for node in nodes if len(node.branches) > 1}
        choices = {
            name: variable.values if name in telling else variable.values[:1]
            for name, variable in others.items()
            if name not in fixed
        }
        for tries, values in enumerate(product(*choices.values()), 1):
            enforce("table_checks", tries * len(nodes), "the search for an instantiation")
            reduced = theirs.reduce(dict(zip(choices, values, strict=True)))
            if same_order(mine._hierarchy, reduced._hierarchy):
                return True
        return False

    def _lines(self) -> Iterable[object]:
        for number, (table, _, branches) in enumerate(self._hierarchy.nodes, 1):
            ways = (f"{Among(table.variable, mask)}: node {child + 1}" for mask, child in branches)
            yield "; ".join([f"node {number}", *(s.line() for s in table.statements), *ways])

    def _meaning(self) -> object:
        return self._hierarchy
