"""The lexicographic order that CPR-nets and LP-trees have in common."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pyasp_pref.documents import Documented
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions


class Node(NamedTuple):
    """A table, at a depth, with the node that follows for each set of its values."""

    table: Table
    depth: int
    branches: tuple[tuple[int, int], ...]
    """Pairs (mask, index of the child). The masks part the domain; a leaf has none."""


@dataclass(frozen=True, slots=True)
class Comparison(Documented):
    """How a first outcome stands to a second."""

    relation: Literal["better", "worse", "equal", "incomparable", "equivalent"]
    """The last means that each dominates the other, which only an inconsistent model allows."""
    variable: str | None = None
    """Under a total order, the most important variable on which the outcomes differ."""


@dataclass(frozen=True, slots=True)
class Hierarchy:
    """A tree whose equal subtrees are stored once. Nodes come by depth, the root first.

    Every path names each variable once, so a shared node has the same depth on all its paths.
    """

    nodes: tuple[Node, ...]

    @classmethod
    def chain(cls, tables: Iterable[Table]) -> Hierarchy:
        """Return the hierarchy with one branch, the most important table first."""
        listed = list(tables)
        nodes = [Node(t, at, ((t.variable.everything, at + 1),)) for at, t in enumerate(listed)]
        return cls((*nodes[:-1], *(node._replace(branches=()) for node in nodes[-1:])))

    @property
    def height(self) -> int:
        """The number of variables on each path."""
        return self.nodes[-1].depth + 1 if self.nodes else 0

    @property
    def root(self) -> Node | None:
        """The most important node."""
        return self.nodes[0] if self.nodes else None

    def after(self, node: Node, position: int) -> Node | None:
        """Return the node that follows once the variable of `node` has a value."""
        for mask, child in node.branches:
            if mask >> position & 1:
                return self.nodes[child]
        return None

    def path(self, positions: Positions) -> Iterator[Table]:
        """Yield an outcome's tables by importance. A value is read after its table is yielded."""
        node = self.root
        while node:
            yield node.table
            node = self.after(node, positions[node.table.variable.name])

    def best(self) -> Positions:
        """Return the outcome that gives each variable its first choice."""
        positions: Positions = {}
        for table in self.path(positions):
            positions[table.variable.name] = table.order(positions)[0]
        return positions

    def ranks(self, positions: Positions) -> list[int]:
        """Return a key that sorts outcomes, the best first."""
        tables = self.path(positions)
        return [table.order(positions).index(positions[table.variable.name]) for table in tables]

    def compare(self, first: Positions, second: Positions) -> Comparison:
        """Compare two outcomes by the first variable that tells them apart (Definition 6)."""
        for table in self.path(first):
            name = table.variable.name
            if first[name] != second[name]:
                order = table.order(first)
                wins = order.index(first[name]) < order.index(second[name])
                return Comparison("better" if wins else "worse", name)
        return Comparison("equal")
