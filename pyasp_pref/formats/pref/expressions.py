"""Formulas and sums in `.pref` text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from pyasp_pref.errors import PrefError
from pyasp_pref.formats.pref.conditions import read_set
from pyasp_pref.formats.pref.tokens import Statement, attribute_named
from pyasp_pref.model.constraints.formulas import (
    RELATIONS,
    Among,
    Attribute,
    Formula,
    Sum,
    Variable,
    all_of,
    alldifferent,
    any_of,
    as_sum,
    compared,
    count,
    paired_off,
    total,
)
from pyasp_pref.model.constraints.quantities import Quantity, as_ranked, maximum, minimum, sum_of
from pyasp_pref.model.numbers import exact
from pyasp_pref.model.outcomes import aliased, find
from pyasp_pref.model.values import DECIMAL, Value
from pyasp_pref.resources import enforce

_T = TypeVar("_T")
_NOT, _COMPARISON, _SUM, _PRODUCT = 5, 6, 7, 8
_BINDING = {"<->": 1, "->": 2, "or": 3, "and": 4, "+": _SUM, "-": _SUM, "*": _PRODUCT}
_BINDING |= dict.fromkeys([*RELATIONS, "in"], _COMPARISON)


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


def read_formula(statement: Statement, variables: Mapping[str, Variable]) -> Formula:
    """Read the formula of a `require` statement."""
    with _parsing(statement, variables) as parser:
        return parser.formula(parser.expression(0))


def read_definition(statement: Statement, variables: Mapping[str, Variable]) -> Formula | Sum:
    """Read what stands after the `=` of a `let`."""
    with _parsing(statement, variables) as parser:
        return parser.formula_or_sum(parser.expression(0))


@contextmanager
def _parsing(statement: Statement, variables: Mapping[str, Variable]) -> Iterator[_Parser]:
    parser = _Parser(statement, variables)
    try:
        yield parser
    except PrefError as error:
        error.source = error.source or statement.place(parser.blame)
        raise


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
            if variable._is_boolean():
                return variable.equals("true")
        raise self.statement.error(
            "this is not a condition", "compare it with =, !=, <, <=, >, >= or in", at
        )

    def formula_or_sum(self, operand: _Operand) -> Formula | Sum:
        """Take an operand as whichever it is."""
        named = self._named(operand)
        is_formula = isinstance(operand[0], Formula) or (named is not None and named._is_boolean())
        return self.formula(operand) if is_formula else self._sum(operand)

    def _primary(self) -> Formula | Sum | Variable | _Word:
        statement = self.statement
        token, following = [*statement.tokens[statement.at : statement.at + 2], ""][:2]
        if statement.accept("not"):
            return ~self.formula(self.expression(_NOT - 1))
        if statement.accept("("):
            inner = self.expression(0)
            statement.expect(")", "(FORMULA)")
            if isinstance(inner[0], _Word):
                return self._named(inner) or self._sum(inner)
            return inner[0]
        if token == "count" and following == "(":
            return count(*self._arguments(lambda: self.formula(self.expression(0))))
        if token == "alldifferent" and following == "(":
            return alldifferent(self._arguments(lambda: statement.variable(self.variables)))
        if token in ("max", "min") and following == "(":
            parts = self._arguments(lambda: self._sum(self.expression(0)))
            return (maximum if token == "max" else minimum)(parts)
        if token == "sum" and following == "(":
            statement.at += 2
            name = statement.name("the name of an attribute or a column")
            statement.expect(")", "sum(price); add other things with +")
            return sum_of(name, self.variables.values())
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
            return Among(variable, read_set(statement, variable, any_integer=variable.is_integer))
        right = self.expression(_COMPARISON)
        if relation in ("=", "!=") and (equality := self._equality(left, right)) is not None:
            return equality if relation == "=" else ~equality
        return compared(self._side(left, right), relation, self._side(right, left))

    def _side(self, operand: _Operand, other: _Operand) -> Sum | str:
        """Take one side of a comparison as a sum, or as a bound with its unit."""
        word = operand[0]
        if (
            isinstance(word, _Word)
            and self._term(operand) is None
            and not DECIMAL.fullmatch(str(word.value))
        ):
            against = other[0] if isinstance(other[0], Sum) else self._term(other)
            if against is not None and any(map(str.isdecimal, text := str(word.value))):
                self.blame = operand[1]
                if as_sum(against).unit[0] or text[0].isdecimal():
                    return text
        return self._sum(operand)

    def _equality(self, left: _Operand, right: _Operand) -> Formula | None:
        """Read `X = w`, with w a value or a variable; None if this is arithmetic."""
        if self._term(left) is None and self._term(right) is not None:
            left, right = right, left
        if isinstance(left[0], Sum) or isinstance(right[0], Sum | Formula):
            return None
        if isinstance(left[0], _Word) and left[0].is_number:
            return None
        variable, word = self._variable(left), right[0]
        if isinstance(variable, Quantity):
            return None
        numbers = None if variable.is_integer else variable.cell_numbers
        if isinstance(word, _Word) and word.is_number and numbers and not numbers.is_mixed:
            return Among(variable, numbers.equal_to(exact(Decimal(word.value)) or 0))
        if isinstance(word, _Word) and word.value in variable.positions:
            return Among(variable, 1 << variable.positions[word.value])
        if (other := self._term(right)) is not None:
            return variable.equals(other)
        is_number = isinstance(word, _Word) and variable.is_integer and word.is_number
        if isinstance(word, _Word) and not is_number and not (numbers and numbers.unit):
            self.blame = right[1]
            return variable.equals(word.value)  # raises the error that suggests a value
        return None

    def _term(self, operand: _Operand) -> Variable | Attribute | None:
        word, named = operand[0], self._named(operand)
        if named is None and isinstance(word, _Word) and not word.is_number:
            return attribute_named(self.variables, str(word.value))
        return named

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
            term = self._term(operand)
            return find(self.variables, item.value) if term is None else as_ranked(term)
        raise PrefError("expected a variable", "quote a variable's name if it is a number")

    def _sum(self, operand: _Operand) -> Sum:
        item, self.blame = operand
        if isinstance(item, Formula):
            raise PrefError("a condition is not a number", "write count(CONDITION) for 1 or 0")
        if isinstance(item, Sum):
            return item
        term = self._term(operand)
        if term is None and isinstance(item, _Word):
            if DECIMAL.fullmatch(text := str(item.value)):
                return as_sum(item.value if isinstance(item.value, int) else Decimal(text))
            owner, _, label = text.rpartition(".")
            if owner in self.variables and any(
                label in v.attributes for v in self.variables.values()
            ):
                return Sum()  # none of its values carries this attribute
        return as_sum(self._variable(operand) if term is None else term)
