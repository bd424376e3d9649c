"""A problem as `.pref` text that stands alone, and reads back as the same problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pyasp_pref.errors import PrefError
from pyasp_pref.model.constraints.domains import declaration
from pyasp_pref.model.constraints.formulas import Among
from pyasp_pref.model.constraints.kinds import Constraint
from pyasp_pref.model.constraints.quantities import Definition
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.hierarchy import Node
from pyasp_pref.model.preferences.statements import Importance, Preference
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.usage import needs_notation, version_of
from pyasp_pref.resources import enforce


def write(problem: Problem) -> str:
    """Return the text of `problem`."""
    marked = needs_notation(problem)
    return _joined(
        [f"format {version_of(problem)}"],
        [declaration(v, v.name in marked) for v in problem.chosen_variables],
        [str(c) for c in problem.packed if isinstance(c, Definition)],
        *_preference_sections(problem.preferences),
        [str(c) for c in problem.constraints if not isinstance(c, Definition)],
    )


def over(
    path: str, model: Preferences, lets: Iterable[Constraint] = (), rules: Iterable[Constraint] = ()
) -> str:
    """Return text that includes the model at a quoted path, and gives it other preferences."""
    return _joined(
        ["format 2", f"include {path} without preferences"],
        list(map(str, lets)),
        *_preference_sections(model),
        list(map(str, rules)),
    )


def _joined(*sections: Sequence[str]) -> str:
    """Return groups of lines as text, with an empty line between them."""
    return "\n".join("\n".join(lines) + "\n" for lines in sections if lines)


def _preference_sections(model: Preferences) -> list[list[str]]:
    """Return the lines of a tree, or those of the tables and those of the importance."""
    hierarchy = model.hierarchy()
    if model.net is None:
        if hierarchy is None:
            raise PrefError(f"this {model.kind} has no .pref text", "keep it in Python")
        return [["tree {", *_tree(hierarchy.nodes), "}"]]
    sections = [[f"prefer {_noted(statement)}" for statement in model.statements]]
    if model.is_total and hierarchy and hierarchy.nodes:
        whole = Importance(tuple(node.table.variable for node in hierarchy.nodes))
        sections.append(list(map(str, model.importance or [whole])))
    return sections


def _noted(statement: Preference) -> str:
    return f"{statement.line(True)}  # {statement.note}" if statement.note else statement.line()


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
        lines += [indent + _noted(statement) for statement in table.statements]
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
