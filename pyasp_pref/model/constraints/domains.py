"""The finite domain of a variable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from itertools import islice
from typing import Any, Self

from pyasp_pref.errors import PrefError, is_iterable, listing, nearest
from pyasp_pref.model.values import (
    FALSE,
    INT_MAX,
    Value,
    canonical,
    composed,
    mask_of,
    native,
    spell,
)
from pyasp_pref.resources import enforce, limits

_PLAIN = {str, int, type(FALSE)}


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Domain:
    """A name with its values: all of a `Variable` but its operators."""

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

    def renamed(self, name: str, alias: str | None = None) -> Self:
        """Return a variable of another name that shares this domain."""
        check_text(name)
        other, put = object.__new__(type(self)), object.__setattr__
        put(other, "name", name)
        put(other, "alias", alias)
        for shared in ("values", "positions", "everything", "is_integer", "originals"):
            put(other, shared, getattr(self, shared))
        return other

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return spell(self.name)

    def __repr__(self) -> str:
        return f"Variable({self.name!r}, {list(self.values)!r})"


def check_text(text: str) -> None:
    """Refuse text that no file or terminal could hold."""
    try:
        text.encode()
    except UnicodeEncodeError:
        raise PrefError(
            "a name holds half of a surrogate pair", "write the whole character"
        ) from None
