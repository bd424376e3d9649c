"""The JSON of a request, and whether it has the shape that its route takes."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from pyasp_pref.errors import PrefError, suggestion
from pyasp_pref.model.constraints.domains import check_text

Body = dict[str, Any]


@dataclass(frozen=True)
class Record:
    """An object with known keys. One that is `null` counts as absent."""

    optional: Mapping[str, Shape] = field(default_factory=dict)
    needed: Mapping[str, Shape] = field(default_factory=dict)


@dataclass(frozen=True)
class Each:
    """A list, or an object with any keys, whose items have one shape."""

    container: type
    item: Shape


Shape = type | range | frozenset[str] | Record | Each | tuple["Shape", ...]
"""A tuple stands for any one of its shapes."""

INDEX = range(2**31)
TEXTS = Each(list, str)
_WORDS = {str: "text", int: "a number", Decimal: "a number", bool: "true or false"}
_WORDS |= {list: "a list", dict: "an object"}


def parsed(data: bytes) -> Any:
    """Read JSON, with decimals exact and no key twice. An empty body asks for nothing special."""
    try:
        return json.loads(
            data.strip() or b"{}",
            parse_float=Decimal,
            parse_int=_integer,
            object_pairs_hook=_object,
        )
    except (ValueError, ArithmeticError) as error:
        fix = 'send one object in UTF-8, as in {"given": {"main": "fish"}}'
        raise PrefError(f"the body is not JSON: {error}", fix) from None


def check_shape(item: Any, shape: Shape, where: str) -> None:
    """Refuse what does not have a shape, and drop the keys of records that are `null`."""
    shapes = shape if isinstance(shape, tuple) else (shape,)
    fitting = next((each for each in shapes if _fits(item, each)), None)
    if fitting is None:
        wanted = " or ".join(dict.fromkeys(map(_in_words, shapes)))
        found = json.dumps(item, default=float) if not isinstance(item, list | dict) else None
        raise PrefError(f"{where} cannot be {(found or _WORDS[type(item)])[:60]}", f"give {wanted}")
    if isinstance(item, str):
        check_text(item)
    elif isinstance(fitting, Each):
        for key, value in item.items() if isinstance(item, dict) else enumerate(item):
            check_shape(value, fitting.item, f"{where}[{key!r}]")
    elif isinstance(fitting, Record):
        _check_record(item, fitting, where)


def _check_record(item: Body, record: Record, where: str) -> None:
    known = {**record.optional, **record.needed}
    for key, value in list(item.items()):
        if key not in known:
            fix = suggestion(key, known) or f"use {', '.join(known)}"
            raise PrefError(f"{where} cannot have the key {key[:60]!r}", fix)
        if value is None:
            del item[key]
        else:
            check_shape(value, known[key], key)
    for key in record.needed.keys() - item.keys():
        raise PrefError(f"{where} lacks the key {key}", "add it")


def _fits(item: Any, shape: Shape) -> bool:
    if isinstance(shape, range | frozenset):
        return type(item) is (int if isinstance(shape, range) else str) and item in shape
    return type(item) is _kind(shape)


def _kind(shape: Shape) -> Any:
    return (
        dict if isinstance(shape, Record) else shape.container if isinstance(shape, Each) else shape
    )


def _in_words(shape: Shape) -> str:
    if isinstance(shape, range):
        return f"a whole number from {shape[0]} to {shape[-1]}"
    return " or ".join(sorted(shape)) if isinstance(shape, frozenset) else _WORDS[_kind(shape)]


def _integer(digits: str) -> int:
    if len(digits) > 300:  # reading takes quadratic time
        raise ValueError("a number has too many digits")
    return int(digits)


def _object(pairs: list[tuple[str, Any]]) -> Body:
    found: Body = {}
    for key, value in pairs:
        if key in found:
            raise PrefError(f"the key {key[:60]!r} stands twice in one object", "drop one")
        found[key] = value
    return found
