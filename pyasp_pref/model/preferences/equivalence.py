"""Whether two hierarchies are the same order, however differently they are written."""

from __future__ import annotations

from collections.abc import Iterator

from pyasp_pref.model.preferences.contexts import Region
from pyasp_pref.model.preferences.hierarchy import Hierarchy


def same_order(first: Hierarchy, second: Hierarchy) -> bool:
    """Compare two hierarchies over the same variables, each of two or more values.

    They agree exactly if every outcome meets the same variables in both, with the same rows.
    """
    for pair in _meetings(first, second, {}):
        one, other = first.nodes[pair[0]].table, second.nodes[pair[1]].table
        if one.variable != other.variable:
            return False
        if one != other and any(
            pair in _meetings(first, second, region) for region in one.unlike(other)
        ):
            return False
    return True


def _meetings(first: Hierarchy, second: Hierarchy, region: Region) -> Iterator[tuple[int, int]]:
    """Yield, from the top, the pairs of nodes that some outcome in `region` passes together."""
    queue = [(0, 0)] if first.nodes else []
    seen = set(queue)
    for pair in queue:
        yield pair
        one, other = first.nodes[pair[0]], second.nodes[pair[1]]
        variable = one.table.variable
        if variable != other.table.variable:
            continue
        possible = region.get(variable.name, variable.everything)
        for mask, child in one.branches:
            for other_mask, other_child in other.branches:
                if mask & other_mask & possible and (child, other_child) not in seen:
                    seen.add((child, other_child))
                    queue.append((child, other_child))
