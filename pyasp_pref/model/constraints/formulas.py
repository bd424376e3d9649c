"""Variables, and the formulas and linear sums over them.

>>> main, guests = Variable("main", ["meat", "fish"]), Variable("guests", range(1, 9))
>>> print(main.equals("fish").implies(2 * guests - count(main.equals("meat")) <= 9))
main = fish -> 2 * guests - count(main = meat) <= 9
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import ClassVar, NoReturn

from pyasp_pref.errors import PrefError, items_of, spread
from pyasp_pref.model.constraints.domains import Domain
from pyasp_pref.model.values import mask_of, members, native, spell
from pyasp_pref.resources import enforce

RELATIONS: dict[str, Callable[..., bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _refused(cause: str, fix: str) -> Callable[..., NoReturn]:
    """Make an operator that says what to write in its place."""

    def refuse(*_: object) -> NoReturn:
        raise PrefError(cause, fix)

    return refuse


class _Operand:
    """What stands in formulas and sums. A variable over false and true is a formula too."""

    __slots__ = ()
    __array_ufunc__ = None  # numpy leaves `number * variable` to us

    def _formula(self) -> Formula:
        raise PrefError(f"{self} is a number, not a formula", "put each comparison in parentheses")

    def __and__(self, other: _Operand) -> Formula:
        return all_of(self, other)

    def __or__(self, other: _Operand) -> Formula:
        return any_of(self, other)

    def __invert__(self) -> Formula:
        whole = self._formula()
        return whole.parts[0] if isinstance(whole, Not) else Not((whole,))

    __rand__, __ror__ = __and__, __or__
    __xor__ = __rxor__ = _refused("there is no ^ on formulas", "write ~a.iff(b)")
    __rshift__ = __lshift__ = __rrshift__ = __rlshift__ = _refused(
        "there is no >> or << on formulas", "write a.implies(b)"
    )
    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __pow__ = (
        __rpow__
    ) = __abs__ = _refused("only +, - and * by a number are linear", "multiply both sides out")


class Formula(_Operand):
    """A statement that each outcome makes true or false. Combine with `&`, `|` and `~`."""

    __slots__ = ()
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __pos__ = __lt__ = (
        __le__
    ) = __gt__ = __ge__ = _refused("a formula is not a number", "write count(formula) for 1 or 0")

    def _formula(self) -> Formula:
        return self

    @property
    def depth(self) -> int:
        """Return the number of levels in this formula."""
        return 1

    def mentions(self) -> Iterable[Variable | Formula]:
        """Return the variables and formulas that stand directly in this formula."""
        raise NotImplementedError

    def implies(self, other: Formula) -> Formula:
        """Return the formula `self -> other`."""
        if isinstance(other, Implies):  # a chain of any length stays shallow
            return Implies((self & other.parts[0], other.parts[1]))
        return Implies((self, formula(other)))

    def iff(self, other: Formula) -> Formula:
        """Return the formula `self <-> other`."""
        return Iff((self, formula(other)))

    def __bool__(self) -> bool:
        raise PrefError(
            "a formula has no truth value of its own",
            "write &, | and ~ for and, or and not, and (a <= x) & (x <= b) for a range",
        )

    def __repr__(self) -> str:
        return f"<Formula {self}>"


@dataclass(frozen=True, slots=True, repr=False)
class Among(Formula):
    """The variable has one of the values in the mask."""

    variable: Variable
    mask: int

    def mentions(self) -> Iterable[Variable]:
        return (self.variable,)

    def __str__(self) -> str:
        name, values = spell(self.variable.name), self.variable.values
        if self.mask.bit_count() == 1:
            return f"{name} = {spell(values[self.mask.bit_length() - 1])}"
        others = self.variable.everything ^ self.mask
        if others.bit_count() == 1:
            return f"{name} != {spell(values[others.bit_length() - 1])}"
        return f"{name} in {{{', '.join(spell(values[p]) for p in members(self.mask))}}}"


@dataclass(frozen=True, slots=True, repr=False)
class AllDifferent(Formula):
    """No two of the variables have the same value."""

    variables: tuple[Variable, ...]

    def mentions(self) -> Iterable[Variable]:
        return self.variables

    def __str__(self) -> str:
        return f"alldifferent({', '.join(spell(v.name) for v in self.variables)})"


@dataclass(frozen=True, slots=True, repr=False)
class Connective(Formula):
    """A formula made of formulas."""

    symbol: ClassVar[str]
    binding: ClassVar[int]
    parts: tuple[Formula, ...]
    levels: int = field(init=False, compare=False)

    def __post_init__(self) -> None:
        _set_levels(self, self.parts)

    @property
    def depth(self) -> int:
        return self.levels

    def mentions(self) -> Iterable[Formula]:
        return self.parts

    def _operands(self) -> Iterator[str]:
        for part in self.parts:
            loose = isinstance(part, Connective) and part.binding <= self.binding
            yield f"({part})" if loose else str(part)

    def __str__(self) -> str:
        empty = "0 = 0" if isinstance(self, And) else "0 = 1"
        return f" {self.symbol} ".join(self._operands()) or empty


class Not(Connective):
    """The one part is false."""

    __slots__ = ()
    symbol, binding = "not", 5

    def __str__(self) -> str:
        part = self.parts[0]
        if isinstance(part, Among) and part.mask.bit_count() == 1:
            value = part.variable.values[part.mask.bit_length() - 1]
            return f"{spell(part.variable.name)} != {spell(value)}"
        return f"not {next(self._operands())}"


class And(Connective):
    """Every part is true."""

    __slots__ = ()
    symbol, binding = "and", 4


class Or(Connective):
    """Some part is true."""

    __slots__ = ()
    symbol, binding = "or", 3


class Implies(Connective):
    """The second of two parts is true if the first is."""

    __slots__ = ()
    symbol, binding = "->", 2


class Iff(Connective):
    """The two parts are both true or both false."""

    __slots__ = ()
    symbol, binding = "<->", 1


@dataclass(frozen=True, slots=True, repr=False)
class Compare(Formula):
    """Two sums stand in one of the `RELATIONS`."""

    left: Sum
    relation: str
    right: Sum
    levels: int = field(init=False, compare=False)

    def __post_init__(self) -> None:
        _set_levels(self, [item for item in self.mentions() if isinstance(item, Formula)])

    @property
    def depth(self) -> int:
        return self.levels

    def mentions(self) -> Iterable[Variable | Formula]:
        return [item for _, item in self.left.terms + self.right.terms]

    def __str__(self) -> str:
        right = str(self.right)
        if right.startswith('"'):  # `x = "3"` would be read as the value 3
            right = f"({right})"
        return f"{self.left} {self.relation} {right}"


def _set_levels(whole: Formula, parts: Iterable[Formula]) -> None:
    levels = 1 + max((part.depth for part in parts), default=0)
    enforce("nesting", levels, "the nesting of this formula")
    object.__setattr__(whole, "levels", levels)


class Arithmetic(_Operand):
    """What integer variables and sums have in common: `+`, `-`, `*`, and comparisons."""

    __slots__ = ()

    def _sum(self) -> Sum:
        raise NotImplementedError

    def __add__(self, other: Arithmetic | int) -> Sum:
        return total((self, other))

    def __radd__(self, other: int) -> Sum:
        return total((other, self))

    def __sub__(self, other: Arithmetic | int) -> Sum:
        return self + -as_sum(other)

    def __rsub__(self, other: int) -> Sum:
        return other + -self

    def __pos__(self) -> Sum:
        return self._sum()

    def __neg__(self) -> Sum:
        return self * -1

    def __mul__(self, other: Arithmetic | int) -> Sum:
        scaled, factor = self._sum(), as_sum(other)
        if factor.terms:
            scaled, factor = factor, scaled
        if factor.terms:
            raise PrefError(
                "a product of two variables is not linear",
                "make one factor a number, or list the combinations with allow",
            )
        terms = tuple((weight * factor.constant, item) for weight, item in scaled.terms)
        return Sum(terms, scaled.constant * factor.constant)

    __rmul__ = __mul__

    def __lt__(self, other: Arithmetic | int) -> Formula:
        return Compare(self._sum(), "<", as_sum(other))

    def __le__(self, other: Arithmetic | int) -> Formula:
        return Compare(self._sum(), "<=", as_sum(other))

    def __gt__(self, other: Arithmetic | int) -> Formula:
        return Compare(self._sum(), ">", as_sum(other))

    def __ge__(self, other: Arithmetic | int) -> Formula:
        return Compare(self._sum(), ">=", as_sum(other))


@dataclass(frozen=True, slots=True, repr=False)
class Sum(Arithmetic):
    """A constant plus weighted integer variables and formulas, which count as 1 or 0."""

    terms: tuple[tuple[int, Variable | Formula], ...] = ()
    constant: int = 0

    def _sum(self) -> Sum:
        return self

    def equals(self, other: Arithmetic | int) -> Formula:
        """Return the formula `self = other`."""
        return Compare(self, "=", as_sum(other))

    def __str__(self) -> str:
        addends: list[tuple[int, str]] = []
        for (weight, counted), run in groupby(
            self.terms, lambda term: (term[0], isinstance(term[1], Formula))
        ):
            texts = [str(item) for _, item in run]
            factor = "" if abs(weight) == 1 else f"{abs(weight)} * "
            for text in [f"count({', '.join(texts)})"] if counted else texts:
                addends.append((weight, factor + text))
        if self.constant or not addends:
            addends.append((self.constant, str(abs(self.constant))))
        text = "".join(f" {'-' if sign < 0 else '+'} {addend}" for sign, addend in addends)
        return "-" * (addends[0][0] < 0) + text[3:]

    def __repr__(self) -> str:
        return f"<Sum {self}>"


class Variable(Domain, Arithmetic):
    """A name with a finite domain of texts and integers.

    >>> Variable("guests", ["1", 2, "many"])
    Variable('guests', [1, 2, 'many'])
    """

    __slots__ = ()

    def equals(self, other: object) -> Formula:
        """Return the formula that this variable equals a value, a variable or a sum."""
        if isinstance(other, Variable):
            return ~AllDifferent((self, other))
        if isinstance(other, Sum):
            return Compare(self._sum(), "=", other)
        return Among(self, 1 << self.position(other))

    def among(self, *values: object) -> Formula:
        """Return the formula that this variable has one of `values`."""
        return Among(self, mask_of(map(self.position, spread(values))))

    def _formula(self) -> Formula:
        if self.positions.keys() != {"false", "true"}:
            raise PrefError(f"{self} is not a formula", f"compare it, as in {self}.equals(v)")
        return self.equals("true")

    def _sum(self) -> Sum:
        if not self.is_integer:
            text = next(value for value in self.values if isinstance(value, str))
            raise PrefError(
                f"{self} cannot be used as a number: its value {spell(text)} is not an integer",
                f"compare it with =, != or in, or use count({self} = ...)",
            )
        return Sum(((1, self),))


def alldifferent(*variables: Variable | Iterable[Variable]) -> Formula:
    """Return the formula that no two of `variables` have the same value."""
    return AllDifferent(tuple(map(as_variable, spread(variables))))


def as_variable(item: object) -> Variable:
    """Return `item`, having checked that it is a variable."""
    if not isinstance(item, Variable):
        raise PrefError(f"{item!r} is not a Variable", "make one with Variable(name, values)")
    return item


def as_sum(item: Arithmetic | int) -> Sum:
    """Return an integer, an integer variable or a sum as a sum."""
    if isinstance(item, Arithmetic):
        return item._sum()
    if isinstance(native(item), bool):
        raise PrefError(
            f"{item!r} cannot stand in a sum: Python has already decided an == or !=",
            "write count(a.equals(3)) in place of a == 3",
        )
    try:
        return Sum((), operator.index(item))
    except TypeError:
        raise PrefError(
            f"{item!r} cannot stand in a sum", "use integers, integer variables and count(...)"
        ) from None


def formula(item: object) -> Formula:
    """Return `item`, having checked that it is a formula."""
    if not isinstance(item, _Operand):
        raise PrefError(f"{item!r} is not a formula", "compare with x.equals(v), not with x == v")
    return item._formula()


def total(
    *addends: Arithmetic | int | Iterable[Arithmetic | int], items: Iterable[Arithmetic | int] = ()
) -> Sum:
    """Add up the arguments, or one iterable. Unlike the built-in `sum`, this takes linear time."""
    sums = [as_sum(item) for item in spread(addends) + items_of(items, "addends")]
    return Sum(tuple(term for s in sums for term in s.terms), sum(s.constant for s in sums))


def count(*formulas: _Operand | Iterable[_Operand]) -> Sum:
    """Return how many of the arguments, or of one iterable, are true."""
    return Sum(tuple((1, formula(item)) for item in spread(formulas)))


def all_of(*parts: _Operand | Iterable[_Operand], formulas: Iterable[Formula] = ()) -> Formula:
    """Return the conjunction of the arguments, or of one iterable."""
    return _joined(And, spread(parts) + items_of(formulas, "formulas"))


def any_of(*parts: _Operand | Iterable[_Operand], formulas: Iterable[Formula] = ()) -> Formula:
    """Return the disjunction of the arguments, or of one iterable."""
    return _joined(Or, spread(parts) + items_of(formulas, "formulas"))


def paired_off(join: Callable[[Formula, Formula], Formula], parts: list[Formula]) -> Formula:
    """Apply an associative `join` to neighbours, round by round, so the result stays shallow."""
    while len(parts) > 1:
        paired = list(map(join, parts[::2], parts[1::2]))
        parts = paired + parts[2 * len(paired) :]
    return parts[0]


def _joined(kind: type[Connective], formulas: Iterable[Formula]) -> Formula:
    parts: list[Formula] = []
    for item in formulas:
        parts.extend(item.parts if isinstance(item, kind) else (formula(item),))
    return parts[0] if len(parts) == 1 else kind(tuple(parts))


def variables_in(whole: Formula) -> Iterator[Variable]:
    """Yield the variables of a formula, some perhaps more than once."""
    pending, seen = [whole], set()
    while pending:
        for item in pending.pop().mentions():
            if isinstance(item, Among):
                yield item.variable
            elif not isinstance(item, Formula):
                yield item
            elif id(item) not in seen:
                seen.add(id(item))
                pending.append(item)
