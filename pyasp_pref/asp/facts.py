"""A problem as ASP facts, in the vocabulary that `docs/encodings.md` defines."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from pyasp_pref.asp.circuit import Circuit, Literals
from pyasp_pref.asp.control import term
from pyasp_pref.asp.programs import isolated_programs
from pyasp_pref.asp.translation import translated
from pyasp_pref.model.constraints.kinds import Constraint
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.cpr_net import CPRNet
from pyasp_pref.model.preferences.hierarchy import Node
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import members
from pyasp_pref.resources import Clock

VERSION = 1


def sections(problem: Problem) -> tuple[dict[str, Iterable[str]], Literals]:
    """Return the lines of a fact file by title, and the atom of each value."""
    circuit, ends = translated(problem, Clock())
    lines: dict[str, Iterable[str]] = {
        "Variables": domain_facts(problem, circuit.values, named=True),
        "Preferences": preference_facts(problem, circuit.values),
        "Constraints": constraint_facts(problem, circuit, ends, named=True),
        "Included programs": [
            rule for _, _, rules in isolated_programs(problem, Clock()) for rule in rules
        ],
    }
    return lines, circuit.values


def joined(lines: dict[str, Iterable[str]]) -> str:
    """Put each section that has lines under its title."""
    bodies = {title: "\n".join(section) for title, section in lines.items()}
    return "".join(f"\n% {title}\n{body}\n" for title, body in bodies.items() if body)


def domain_facts(problem: Problem, values: Literals, *, named: bool) -> Iterator[str]:
    """Yield the variables and their values. Without `named`, numbers stand for all names."""
    yield f"pyasp_pref({VERSION})."
    for x, variable in enumerate(problem.variables, 1):
        atoms = values[variable.name]
        texts = map(term, variable.values) if named else atoms
        listed = " ".join(f"value({x},{a},{text})." for a, text in zip(atoms, texts, strict=True))
        yield f"variable({x},{term(variable.name) if named else x}). {listed}"


def constraint_facts(
    problem: Problem, circuit: Circuit, ends: Sequence[int], *, named: bool
) -> Iterator[str]:
    """Yield each constraint with its nogoods, and then the gates that they use."""
    start = 0
    for c, (constraint, end) in enumerate(zip(problem.constraints, ends, strict=True), 1):
        title = _title(constraint) if named else c
        yield f"constraint({c},{term(title)})."
        if named and (text := constraint.excerpt(sys.maxsize)) != title:
            yield f"  text({c},{term(text)})."
        for k, nogood in enumerate(circuit.nogoods[start:end], start + 1):
            yield f"  nogood({k},{c})." + "".join(f" member({k},{lit})." for lit in nogood)
        start = end
    for inputs, gate in circuit.gates.items():
        yield f"gate({gate})." + "".join(f" input({gate},{literal})." for literal in inputs)
    for node, edges in circuit.nodes.items():
        yield from (f"edge({node},{label},{following})." for label, following in edges)
    for (bound, addends), atom in circuit.sums.items():
        yield f"sum({atom},{bound})." + "".join(f" addend({atom},{lit},{w})." for lit, w in addends)


def preference_facts(problem: Problem, values: Literals) -> Iterator[str]:
    """Yield the tables and, where the model has one, their order of importance."""
    model = problem.preferences
    numbers = {variable.name: x for x, variable in enumerate(problem.variables, 1)}
    yield f"model({model.kind.lower().replace('-', '_')})."
    nodes, tables = _nodes_and_tables(model)
    yield from table_facts(tables, numbers, values, nodes)
    for i, chain in enumerate(model.importance if isinstance(model, CPRNet) else (), 1):
        places = enumerate(chain.variables, 1)
        yield " ".join(f"importance({i},{place},{numbers[v.name]})." for place, v in places)


def table_facts(
    tables: Sequence[Table], numbers: dict[str, int], values: Literals, nodes: Sequence[Node] = ()
) -> Iterator[str]:
    """Yield each table with its statements, and with its place if it has one among `nodes`."""
    statement_numbers = count(1)
    for t, table in enumerate(tables, 1):
        atoms = values[table.variable.name]
        place = _place(t, nodes[t - 1], atoms) if nodes else ""
        yield f"table({t},{numbers[table.variable.name]}).{place}"
        for statement, s in zip(table.statements, statement_numbers, strict=False):
            facts = [f"statement({s},{t}).", *[f"otherwise({s})."] * statement.otherwise]
            for test in statement.when:
                y, theirs = numbers[test.variable.name], values[test.variable.name]
                facts.append(f"condition({s},{y}).")
                facts += [f"when({s},{y},{theirs[p]})." for p in members(test.mask)]
            facts += [f"better({s},{atoms[a]},{atoms[b]})." for a, b in statement.pairs()]
            facts += [f"regardless({s},{numbers[other.name]})." for other in statement.regardless]
            yield "  " + " ".join(facts)


def _nodes_and_tables(model: Preferences) -> tuple[Sequence[Node], Sequence[Table]]:
    hierarchy = model.hierarchy()
    if hierarchy is None:
        return (), list(model.tables_of({}))
    return hierarchy.nodes, [node.table for node in hierarchy.nodes]


def _place(t: int, node: Node, atoms: Sequence[int]) -> str:
    if len(node.branches) == 1:
        return f" depth({t},{node.depth}). next({t},{node.branches[0][1] + 1})."
    return f" depth({t},{node.depth})." + "".join(
        f" branch({t},{atoms[p]},{child + 1})." for m, child in node.branches for p in members(m)
    )


def _title(constraint: Constraint) -> str:
    return constraint.excerpt() if constraint.label is None else constraint.label
