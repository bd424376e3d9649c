"""Variables with finite domains, and assignments to them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from itertools import islice
from typing import Any

from pyasp_pref.documents import plain
from pyasp_pref.errors import PrefError, is_iterable, listing, nearest, spread
from pyasp_pref.model.formulas import AllDifferent, Among, Arithmetic, Compare, Formula, Sum
from pyasp_pref.model.values import (
    FALSE,
    INT_MAX,
    Positions,
    Value,
    canonical,
    composed,
    mask_of,
    native,
    spell,
)
from pyasp_pref.notebook import html_table
from pyasp_pref.resources import enforce, limits

Assignment = Mapping[Any, Any]
"""Values by variable name (or by `Variable`), as a caller gives them."""

_PLAIN = {str, int, type(FALSE)}


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Variable(Arithmetic):
    """A name with a finite domain of texts and integers.

    >>> Variable("guests", ["1", 2, "many"])
    Variable('guests', [1, 2, 'many'])
    """

    name: str
    values: tuple[Value, ...]
    positions: Mapping[Value, int] = field(compare=False)
    everything: int = field(compare=False)
    """The mask of the whole domain."""
    is_integer: bool = field(compare=False)
    """Whether every value is an integer."""
    originals: tuple[object, ...] | None = field(compare=False)
    """The Python objects that the values stand for, if any is not the value itself."""
    alias: str | None = field(compare=False)
    """A longer name that is accepted too. It is the name, a space, and more."""

    def __init__(self, name: str, values: Iterable[object]) -> None:
        if not isinstance(name, str):
            raise PrefError(f"{name!r} cannot name a variable", "a variable's name is text")
        if isinstance(values, str) or not is_iterable(values):
            raise PrefError(f"{values!r} is not a list of values", "write ['a', 'b'] or range(5)")
        ready = isinstance(values, range) and max(abs(values.start), abs(values.stop)) <= INT_MAX
        given: list[Any] = list(islice(values, limits.domain_size + 1))
        if isinstance(values, set | frozenset):  # whose order changes from run to run
            given.sort(key=lambda item: (isinstance(value := canonical(item), str), value))
        listed = given if ready else list(map(canonical, given))
        enforce("domain_size", len(listed), f"the domain of {name}")
        positions = dict(zip(listed, range(len(listed)), strict=True))
        if not listed:
            raise PrefError(f"{spell(name)} has no values", "give it at least one")
        if len(positions) < len(listed):
            twice = next(value for at, value in enumerate(listed) if positions[value] != at)
            raise PrefError(f"{spell(name)} has the value {spell(twice)} twice", "list it once")
        texts = [] if ready else [value for value in listed if isinstance(value, str)]
        check_text("".join([name, *texts]))
        originals = None if {*map(type, given)} <= _PLAIN else tuple(map(native, given))
        if originals is None and positions.keys() == {"false", "true"}:
            originals = tuple(map(bool, listed))
        object.__setattr__(self, "originals", originals)
        object.__setattr__(self, "alias", None)
        object.__setattr__(self, "is_integer", not texts)
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "values", tuple(listed))
        object.__setattr__(self, "positions", positions)
        object.__setattr__(self, "everything", (1 << len(listed)) - 1)

    def position(self, value: object) -> int:
        """Return where `value` stands in the domain, or raise an error that suggests one."""
        wanted = canonical(value)
        position = self.positions.get(wanted)
        if position is None and isinstance(wanted, str):
            position = self.positions.get(composed(wanted))
        if position is None:
            guess = nearest(str(wanted), (v for v in self.values if isinstance(v, str)))
            raise PrefError(
                f"{spell(wanted)} is not a value of {self}",
                (f"did you mean {spell(guess)}? " if guess else "")
                + f"{self} has the values {listing(map(spell, self.values))}",
            )
        return position

    def mask(self, values: object) -> int:
        """Return the mask of one value, or of a set, list or range of values."""
        if not isinstance(values, str | Enum) and is_iterable(values):
            return mask_of(map(self.position, values))
        return 1 << self.position(values)

    def renamed(self, name: str, alias: str | None = None) -> Variable:
        """Return a variable of another name that shares this domain."""
        check_text(name)
        other, put = object.__new__(Variable), object.__setattr__
        put(other, "name", name)
        put(other, "alias", alias)
        for shared in ("values", "positions", "everything", "is_integer", "originals"):
            put(other, shared, getattr(self, shared))
        return other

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

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return spell(self.name)

    def __repr__(self) -> str:
        return f"Variable({self.name!r}, {list(self.values)!r})"


class Outcome(Mapping[str, Value]):
    """An immutable, hashable mapping from variable name to value.

    >>> Outcome({"main": "fish"}) == {"main": "fish"}
    True
    """

    __slots__ = ("_values", "_variables")

    def __init__(self, values: Mapping[str, Value] | Iterable[tuple[str, Value]] = ()) -> None:
        try:
            self._values = dict(values)
        except (TypeError, ValueError):
            raise PrefError(
                f"{values!r} is not an outcome", "write {'variable': 'value'}"
            ) from None
        self._variables: Iterable[Variable] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return plain Python values: `bool`s, and the objects that a domain was made of."""
        known = (v for v in self._variables if v.originals and v.name in self._values)
        originals = {v.name: (v.originals or ())[v.positions[self[v.name]]] for v in known}
        return {name: originals.get(name, plain(value)) for name, value in self._values.items()}

    def __getitem__(self, name: str) -> Value:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        known = [v for v in self._variables if v.originals and v.name in self._values]
        return Outcome, (self._values,), (None, {"_variables": known})

    def __str__(self) -> str:
        return ", ".join(f"{spell(name)} = {spell(value)}" for name, value in self.items())

    def __repr__(self) -> str:
        return f"Outcome({self._values!r})"

    def _repr_html_(self) -> str:
        return html_table(["variable", "value"], self.items())


def alldifferent(*variables: Variable | Iterable[Variable]) -> Formula:
    """Return the formula that no two of `variables` have the same value."""
    return AllDifferent(tuple(map(as_variable, spread(variables))))


def as_variable(item: object) -> Variable:
    """Return `item`, having checked that it is a variable."""
    if not isinstance(item, Variable):
        raise PrefError(f"{item!r} is not a Variable", "make one with Variable(name, values)")
    return item


def check_text(text: str) -> None:
    """Refuse text that no file or terminal could hold."""
    try:
        text.encode()
    except UnicodeEncodeError:
        raise PrefError(
            "a name holds half of a surrogate pair", "write the whole character"
        ) from None


def by_name(variables: Iterable[Variable]) -> dict[str, Variable]:
    """Index `variables`, refusing two different ones with the same name."""
    index: dict[str, Variable] = {}
    for variable in variables:
        known = index.setdefault(variable.name, variable)
        if known is not variable and known != variable:
            raise PrefError(
                f"two variables named {variable} have different values", "use one Variable for both"
            )
    return index


def aliased(variables: Mapping[str, Variable], name: str) -> Variable | None:
    """Return the variable that has `name` as its alias, if any."""
    variable = variables.get(name.partition(" ")[0])
    return variable if variable is not None and variable.alias == name else None


def find(variables: Mapping[str, Variable], key: object) -> Variable:
    """Return the variable that `key` names, or raise an error that suggests one."""
    name = key.name if isinstance(key, Variable) else str(key)
    variable = variables.get(name)
    if variable is None:
        variable = variables.get(composed(name)) or aliased(variables, name)
    if variable is None:
        guess = nearest(name, variables)
        raise PrefError(
            f"there is no variable {spell(name)}",
            f"did you mean {spell(guess)}?"
            if guess
            else f"declare it with 'var {spell(name)}: ...', or use one of"
            f" {listing(map(spell, variables)) or 'the declared variables'}",
        )
    return variable


def positions_in(
    variables: Mapping[str, Variable], assignment: Assignment, *, ignore_others: bool = False
) -> Positions:
    """Translate a caller's assignment, checking every name and value."""
    if not callable(getattr(assignment, "items", None)):  # as a row of a data frame has
        raise PrefError(f"{assignment!r} is not an assignment", "write {'variable': 'value'}")
    positions = {}
    for key, value in assignment.items():
        name = key.name if isinstance(key, Variable) else str(key)
        if not ignore_others or name in variables or aliased(variables, name):
            variable = find(variables, key)
            positions[variable.name] = variable.position(value)
    return positions


def complete(positions: Positions, variables: Iterable[Variable]) -> Positions:
    """Return `positions`, having checked that it assigns all of `variables`."""
    missing = [variable for variable in variables if variable.name not in positions]
    if missing:
        raise PrefError(
            f"no value is given for {listing(missing)}",
            f"add one, such as {missing[0]}={spell(missing[0].values[0])}",
        )
    return positions


def outcome_of(variables: Iterable[Variable], positions: Positions) -> Outcome:
    """Translate `positions` back, in the order of `variables`, leaving out the unassigned."""
    listed = variables if isinstance(variables, tuple | list) else tuple(variables)
    values = {v.name: v.values[positions[v.name]] for v in listed if v.name in positions}
    return outcome_over(listed, values)


def outcome_over(variables: Iterable[Variable], values: dict[str, Value]) -> Outcome:
    """Return an outcome that knows its variables, for `to_dict`."""
    outcome = Outcome()
    outcome._values, outcome._variables = values, variables
    return outcome
