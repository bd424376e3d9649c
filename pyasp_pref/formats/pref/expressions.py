"""Formulas and conditions in `.pref` text."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from pyasp_pref.errors import PrefError
from pyasp_pref.formats.pref.tokens import Statement
from pyasp_pref.model.constraints.formulas import (
    RELATIONS,
    AllDifferent,
    Among,
    Compare,
    Formula,
    Sum,
    Variable,
    all_of,
    any_of,
    as_sum,
    count,
    paired_off,
    total,
)
from pyasp_pref.model.outcomes import aliased, find
from pyasp_pref.model.values import DECIMAL, Value, mask_of
from pyasp_pref.resources import enforce

_T = TypeVar("_T")
_NOT, _COMPARISON, _SUM, _PRODUCT = 5, 6, 7, 8
_BINDING = {"<->": 1, "->": 2, "or": 3, "and": 4, "+": _SUM, "-": _SUM, "*": _PRODUCT}
_BINDING |= dict.fromkeys([*RELATIONS, "in"], _COMPARISON)
_INTEGER = re.compile(r"-?[0-9]{1,300}")


@dataclass(frozen=True, slots=True)
class _Word:
    """A name or a number: what stands around it tells if it is a variable or a value."""

    value: Value
    quoted: bool

    @property
    def is_number(self) -> bool:
        return not self.quoted and bool(DECIMAL.fullmatch(str(self.value)))


_Operand = tuple[Formula | Sum | Variable | _Word, int]
"""What was read, and the token at which it starts."""


def read_test(statement: Statement, variables: Mapping[str, Variable]) -> Among:
    """Read `Y = v`, `Y != v` or `Y in {...}`."""
    variable = statement.variable(variables)
    if statement.accept("="):
        return Among(variable, 1 << statement.position(variable))
    if statement.accept("!="):
        return Among(variable, variable.everything ^ (1 << statement.position(variable)))
    if statement.accept("in"):
        return Among(variable, _read_set(statement, variable, any_integer=False))
    raise statement.unexpected(
        "=, != or in", f"write: {variable} = v, {variable} != v or {variable} in {{v, w}}"
    )


def read_formula(statement: Statement, variables: Mapping[str, Variable]) -> Formula:
    """Read the formula of a `require` statement."""
    parser = _Parser(statement, variables)
    try:
        return parser.formula(parser.expression(0))
    except PrefError as error:
        error.source = error.source or statement.place(parser.blame)
        raise


def _read_set(statement: Statement, variable: Variable, *, any_integer: bool) -> int:
    form = f"{variable} in {{v, w}}"
    statement.expect("{", form)
    mask = 0
    while not statement.accept("}"):
        start, values = statement.at, statement.values()
        if isinstance(values, range) or (any_integer and isinstance(values[0], int)):
            few = values if len(values) < len(variable.values) else variable.values
            common = (v for v in few if isinstance(v, int) and v in values)
            mask |= mask_of(variable.positions[v] for v in common if v in variable.positions)
        else:
            statement.at = start
            mask |= 1 << statement.position(variable)
        if statement.peek() != "}":
            statement.expect(",", form)
    return mask


class _Parser:
    """Precedence climbing. It recurses on nesting only: a run of one operator is a loop."""

    def __init__(self, statement: Statement, variables: Mapping[str, Variable]) -> None:
        self.statement = statement
        self.variables = variables
        self.nesting = 0
        self.blame = statement.at
        """The token for an error that the model raises, which knows no places."""

    def expression(self, loosest: int) -> _Operand:
        """Read as far as operators bind more tightly than `loosest`."""
        statement = self.statement
        start = self.blame = statement.at
        self.nesting += 1
        enforce("nesting", self.nesting // 2, "the nesting of this formula")
        left: _Operand = self._primary(), start
        while True:
            negated = statement.tokens[statement.at : statement.at + 2] == ["not", "in"]
            binding = _COMPARISON if negated else _BINDING.get(statement.peek(), 0)
            if binding <= loosest:
                self.nesting -= 1
                return left
            if binding == _COMPARISON:
                statement.at += negated
                test = self._comparison(left)
                left = ~test if negated else test, start
                continue
            operands, signs = [left], ["+"]
            while _BINDING.get(statement.peek()) == binding:
                signs.append(statement.peek())
                statement.at += 1
                operands.append(self.expression(binding))
            left = self._combined(signs, operands), start

    def formula(self, operand: _Operand) -> Formula:
        """Take an operand as a formula. A variable over false and true may stand alone."""
        item, at = operand
        if isinstance(item, Formula):
            return item
        if not isinstance(item, Sum) and not (isinstance(item, _Word) and item.is_number):
            variable = self._variable(operand)
            if set(variable.values) == {"false", "true"}:
                return variable.equals("true")
        raise self.statement.error(
            "this is not a condition", "compare it with =, !=, <, <=, >, >= or in", at
        )

    def _primary(self) -> Formula | Sum | Variable | _Word:
        statement = self.statement
        token, following = [*statement.tokens[statement.at : statement.at + 2], ""][:2]
        if statement.accept("not"):
            return ~self.formula(self.expression(_NOT - 1))
        if statement.accept("("):
            inner = self.expression(0)
            statement.expect(")", "(FORMULA)")
            if isinstance(inner[0], _Word):
                return self._sum(inner) if inner[0].is_number else self._variable(inner)
            return inner[0]
        if token == "count" and following == "(":
            return count(*self._arguments(lambda: self.formula(self.expression(0))))
        if token == "alldifferent" and following == "(":
            return AllDifferent(tuple(self._arguments(lambda: statement.variable(self.variables))))
        if token in ("-", "+") and not (token == "-" and following[0] in "0123456789"):
            statement.at += 1
            return self._sum(self.expression(_PRODUCT)) * (-1 if token == "-" else 1)
        return _Word(statement.value(), token[0] == '"')

    def _arguments(self, read: Callable[[], _T]) -> list[_T]:
        statement = self.statement
        form = f"{statement.peek()}(A, B, C)"
        statement.at += 2
        arguments = []
        while not statement.accept(")"):
            arguments.append(read())
            if statement.peek() != ")":
                statement.expect(",", form)
        return arguments

    def _combined(self, signs: list[str], operands: list[_Operand]) -> Formula | Sum:
        if signs[1] in "+-":
            sums = map(self._sum, operands)
            return total(-s if sign == "-" else s for sign, s in zip(signs, sums, strict=True))
        if signs[1] == "*":
            product = Sum((), 1)
            for operand in operands:
                product *= self._sum(operand)
            return product
        parts = [self.formula(operand) for operand in operands]
        if signs[1] == "->":
            return all_of(parts[:-1]).implies(parts[-1])
        if signs[1] == "<->":
            return paired_off(Formula.iff, parts)
        return all_of(parts) if signs[1] == "and" else any_of(parts)

    def _comparison(self, left: _Operand) -> Formula:
        statement = self.statement
        relation = statement.peek()
        if isinstance(left[0], Formula):
            raise statement.error(
                f"a condition cannot be compared with {relation}",
                "join comparisons with 'and', and conditions with '<->'",
            )
        statement.at += 1
        if relation == "in":
            variable = self._variable(left)
            return Among(variable, _read_set(statement, variable, any_integer=variable.is_integer))
        right = self.expression(_COMPARISON)
        if relation in ("=", "!=") and (equality := self._equality(left, right)) is not None:
            return equality if relation == "=" else ~equality
        for one, other, turned in ((left, right, 1), (right, left, -1)):
            if (bound := self._decimal_bound(one, relation, other, turned)) is not None:
                return bound
        return Compare(self._sum(left), relation, self._sum(right))

    def _equality(self, left: _Operand, right: _Operand) -> Formula | None:
        """Read `X = w`, with w a value or a variable; None if this is arithmetic."""
        if self._named(left) is None and self._named(right) is not None:
            left, right = right, left
        if isinstance(left[0], Sum) or isinstance(right[0], Sum | Formula):
            return None
        if isinstance(left[0], _Word) and left[0].is_number:
            return None
        variable, word = self._variable(left), right[0]
        if isinstance(word, _Word) and word.value in variable.positions:
            return variable.equals(word.value)
        if (other := self._named(right)) is not None:
            return variable.equals(other)
        if isinstance(word, _Word) and not (variable.is_integer and word.is_number):
            self.blame = right[1]
            return variable.equals(word.value)  # raises the error that suggests a value
        return None

    def _decimal_bound(
        self, operand: _Operand, relation: str, bound: _Operand, turned: int
    ) -> Formula | None:
        """Read a comparison of one variable with a number, where either has decimals."""
        variable, word = self._named(operand), bound[0]
        if variable is None or not (isinstance(word, _Word) and word.is_number):
            return None
        if variable.is_integer and _INTEGER.fullmatch(str(word.value)):
            return None
        if not all(DECIMAL.fullmatch(str(value)) for value in variable.values):
            return None
        from decimal import Decimal

        pairs = ((Decimal(value), Decimal(word.value))[::turned] for value in variable.values)
        return Among(variable, mask_of(at for at, p in enumerate(pairs) if RELATIONS[relation](*p)))

    def _named(self, operand: _Operand) -> Variable | None:
        item = operand[0]
        if isinstance(item, _Word):
            name, variables = str(item.value), self.variables
            return None if item.is_number else variables.get(name) or aliased(variables, name)
        return item if isinstance(item, Variable) else None

    def _variable(self, operand: _Operand) -> Variable:
        item, self.blame = operand
        if isinstance(item, Variable):
            return item
        if isinstance(item, _Word) and not item.is_number:
            return find(self.variables, item.value)
        raise PrefError("expected a variable", "quote a variable's name if it is a number")

    def _sum(self, operand: _Operand) -> Sum:
        item, self.blame = operand
        if isinstance(item, Formula):
            raise PrefError("a condition is not a number", "write count(CONDITION) for 1 or 0")
        if isinstance(item, _Word) and self._named(operand) is None:
            if _INTEGER.fullmatch(str(item.value)):
                return Sum((), int(item.value))
            if item.is_number:
                raise PrefError(
                    f"{item.value} is not an integer", "scale the sum until its numbers are whole"
                )
        return item if isinstance(item, Sum) else as_sum(self._variable(operand))
