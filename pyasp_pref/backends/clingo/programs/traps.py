"""Warnings about programs that clingo accepts, but that do not say what they seem to."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from clingo import SymbolType
from clingo.ast import AST, AggregateFunction, ASTType, ComparisonOperator

from pyasp_pref.backends.clingo.programs.syntax import (
    HOLDS,
    atoms,
    heads_and_body,
    nodes,
    parts,
    string_in,
)
from pyasp_pref.backends.clingo.programs.text import file_of, guarded
from pyasp_pref.errors import PrefError, Source, warn
from pyasp_pref.model.constraints.answers import Predicate
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.kinds import Program
from pyasp_pref.model.outcomes import find
from pyasp_pref.model.values import DECIMAL, quote

_Remarks = Iterator[tuple[AST, str]]
_EQUALITIES = (ComparisonOperator.Equal, ComparisonOperator.NotEqual)
_SUMS = (AggregateFunction.Sum, AggregateFunction.SumPlus)


def warn_of_traps(program: Program, variables: Mapping[str, Variable]) -> None:
    """Warn of what has no effect, of atoms that are never true, and of text used as a number."""
    statements, dropped = parts(guarded(program))
    remarks = [(p, f"the part {p.name} is dropped: only base is grounded") for p in dropped]
    remarks += _without_effect(statements)
    remarks += _unknown_names(statements, variables)
    remarks += _strings_as_numbers(statements, variables)
    for statement, remark in remarks:
        warn(remark, Source(file_of(program), statement.location.begin.line))


def _without_effect(statements: Sequence[AST]) -> _Remarks:
    sides = [heads_and_body(statement) for statement in statements]
    known = {HOLDS, *(predicate for heads, _ in sides for predicate, _ in atoms(*heads))}
    declared = (s for s in statements if s.ast_type == ASTType.Defined)
    known |= {("-" * (not s.positive) + s.name, s.arity) for s in declared}
    for statement, (heads, body) in zip(statements, sides, strict=True):
        if statement.ast_type == ASTType.Minimize:
            fix = "to honour it, add the line 'atoms' to the model"
            yield statement, f"optimisation is ignored: a program only says what is feasible; {fix}"
        if any(predicate == HOLDS for predicate, _ in atoms(*heads)):
            yield statement, "deriving holds does not set a variable; write ':- not holds(...)'"
        for (name, arity), atom in atoms(*body):
            if (name, arity) in known:
                continue
            known.add((name, arity))
            if name == "holds":
                yield statement, f"{atom} is never true: holds takes a variable and a value"
                continue
            cause = f"{name}/{arity} is never defined in this program, and programs share nothing"
            yield statement, f'{cause}; to join two files, write #include "FILE". in one of them'


def _unknown_names(statements: Sequence[AST], variables: Mapping[str, Variable]) -> _Remarks:
    constants = {s.name for s in statements if s.ast_type == ASTType.Definition}
    for statement in statements:
        for atom in (atom for predicate, atom in atoms(statement) if predicate == HOLDS):
            try:
                _check_names(atom, constants, variables)
            except PrefError as error:
                yield statement, f"{atom} is never true: {error.cause}; {error.fix}"


def _check_names(atom: AST, constants: set[str], variables: Mapping[str, Variable]) -> None:
    symbols = [a.symbol for a in atom.arguments if a.ast_type == ASTType.SymbolicTerm]
    if any(s.type == SymbolType.Function and s.name not in constants for s in symbols):
        raise PrefError("names are strings", "put them in double quotes")
    name, value = map(string_in, atom.arguments)
    if name is not None:
        variable = find(variables, name)
        if not isinstance(variable.everything, int):
            raise PrefError(
                f"{variable} is a quantity", "read a let that compares it with a number"
            )
        if value is not None and isinstance(variable.values[variable.position(value)], int):
            raise PrefError(f"{value} is a number", "drop its quotes")


def _strings_as_numbers(statements: Sequence[AST], variables: Mapping[str, Variable]) -> _Remarks:
    """Follow the values of variables with strings through the predicates, to any arithmetic."""
    examples: dict[str | None, str] = {}  # a string of each variable; under None, of any
    for name, variable in variables.items():
        listed = variable.values if isinstance(variable.everything, int) else ()
        texts = [value for value in listed if isinstance(value, str)]
        if decimals := [text for text in texts if DECIMAL.fullmatch(text)]:
            examples[name] = examples[None] = decimals[0]
        elif texts:
            examples[name] = texts[0]
    places: dict[tuple[Predicate, int], str] = {}
    sides = [([*atoms(*heads)], [*atoms(*body)]) for heads, body in map(heads_and_body, statements)]

    def strings(body: list[tuple[Predicate, AST]]) -> dict[str, str]:
        found = {}
        for predicate, atom in body:
            for at, argument in enumerate(atom.arguments):
                is_value = (predicate, at) == (HOLDS, 1)
                read = examples.get(string_in(atom.arguments[0])) if is_value else None
                if argument.ast_type == ASTType.Variable and (
                    example := read or places.get((predicate, at))
                ):
                    found[argument.name] = example
        return found

    known = -1
    while known < len(places):
        known = len(places)
        for heads, body in sides:
            bound = strings(body)
            for predicate, atom in heads if bound else ():
                arguments = enumerate(map(str, atom.arguments))
                places |= {(predicate, at): bound[x] for at, x in arguments if x in bound}
    for statement, (_, body) in zip(statements, sides, strict=True):
        bound = strings(body)
        if name := next(_as_numbers(statement, bound) if bound else iter(""), ""):
            cause = f"{name} is used as a number, but may be the string {quote(bound[name])}"
            yield statement, f"{cause}, which ranks above all numbers; use require for this rule"


def _as_numbers(statement: AST, bound: Mapping[str, str]) -> Iterator[str]:
    """Yield the names in `bound` that are added, or ordered against what is not a name."""
    terms = [t for op in nodes(statement, ASTType.BinaryOperation) for t in (op.left, op.right)]
    for aggregate in nodes(statement, ASTType.BodyAggregate):
        if aggregate.function in _SUMS:
            terms += [element.terms[0] for element in aggregate.elements if element.terms]
    for comparison in nodes(statement, ASTType.Comparison):
        if any(guard.comparison not in _EQUALITIES for guard in comparison.guards):
            sides = [comparison.term, *(guard.term for guard in comparison.guards)]
            named = all(str(side) in bound or string_in(side) is not None for side in sides)
            terms += [s for s in sides if not named or DECIMAL.fullmatch(bound.get(str(s), ""))]
    return (str(term) for term in terms if str(term) in bound)
