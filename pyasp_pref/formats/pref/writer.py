"""A problem as `.pref` text that stands alone, and reads back as the same problem."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from pyasp_pref.formats.pref.reader import VERSION
from pyasp_pref.model.constraints.formulas import Among
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.preferences.hierarchy import Node
from pyasp_pref.model.preferences.lp_tree import LPTree
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Value, spell
from pyasp_pref.resources import enforce


def write(problem: Problem) -> str:
    """Return the text of `problem`."""
    model = problem.preferences
    sections = [[f"format {VERSION}"]]
    sections.append([f"var {v}: {', '.join(_domain(v.values))}" for v in problem.variables])
    if isinstance(model, LPTree):
        sections.append(["tree {", *_tree(model.hierarchy().nodes), "}"])
    else:
        sections.append([str(statement) for statement in model.statements])
    if isinstance(model, CPRNet):
        whole = [f"importance {' > '.join(map(str, model.order))}"] if model.order else []
        sections.append([str(chain) for chain in model.importance] or whole)
    sections.append([str(constraint) for constraint in problem.constraints])
    return "\n".join("\n".join(lines) + "\n" for lines in sections if lines)


def _domain(values: Sequence[Value]) -> Iterator[str]:
    """Spell values, with a range for each run of three or more integers."""
    for _, pairs in groupby(
        enumerate(values), lambda p: p[1] - p[0] if isinstance(p[1], int) else p
    ):
        run = [value for _, value in pairs]
        yield from [f"{run[0]}..{run[-1]}"] if len(run) > 2 else map(spell, run)


def _tree(nodes: Sequence[Node]) -> list[str]:
    """Write each node's cases only down to the node where its branches meet again."""
    meeting = _meeting_points(nodes)
    lines: list[str] = []
    pending: list[str | tuple[int, int, int]] = [(0, len(nodes), 1)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            lines.append(item)
            continue
        index, stop, level = item
        if index == stop:
            continue
        table, _, branches = nodes[index]
        indent = "  " * min(level, 20)
        lines += [indent + statement.line() for statement in table.statements]
        enforce("written_lines", len(lines), "the text of this tree")
        pending.append((meeting[index], stop, level))
        for mask, child in reversed(branches) if len(branches) > 1 else ():
            opening = f"{indent}case {Among(table.variable, mask)} {{"
            pending += [indent + "}", (child, meeting[index], level + 1), opening]
    return lines


def _meeting_points(nodes: Sequence[Node]) -> list[int]:
    """Return for each node the first one on all paths below it, or `len(nodes)` if none is."""
    meeting = [len(nodes)] * len(nodes)
    for index in reversed(range(len(nodes))):
        children = [child for _, child in nodes[index].branches] or [len(nodes)]
        common = children[0]
        for child in children[1:]:
            while common != child:
                common, child = meeting[min(common, child)], max(common, child)
        meeting[index] = common
    return meeting
