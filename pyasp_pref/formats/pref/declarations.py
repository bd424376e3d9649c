"""The statements that make variables: `var`, `let` and `include`."""

from __future__ import annotations

import codecs
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pyasp_pref.errors import PrefError, located
from pyasp_pref.formats.pref.expressions import read_definition
from pyasp_pref.formats.pref.tokens import END, Statement
from pyasp_pref.formats.so_far import Inclusion, Let, ModelSoFar
from pyasp_pref.model.constraints.quantities import Derived, let
from pyasp_pref.model.values import Value, quote, spell

_CHOICES = {"decimal": (".", ","), "dates": ("day first", "month first")}


def read_variable(statement: Statement, so_far: ModelSoFar) -> None:
    """Read `var NAME: a, b {price 5}, 1..9`."""
    form, name = "var NAME: a, b, 1..9", _new_name(statement)
    statement.expect(":", form)
    parts: list[range | tuple[Value, ...]] = []
    numbers = {}
    while not parts or statement.accept(","):
        parts.append(statement.values())
        if statement.accept("{"):
            numbers[len(parts) - 1] = _attributes(statement)
    options = _options(statement, list(_CHOICES))
    statement.expect(END, f"{form}; quote a value that holds signs or spaces")
    variable = so_far.declare(name, tuple(parts), statement.source)
    if numbers:
        with located(statement.source):
            so_far.attach(variable, {v: own for at, own in numbers.items() for v in parts[at]})
    if options:
        from pyasp_pref.model.cells.columns import Notation

        object.__setattr__(variable, "notation", Notation(**options, source=statement.source))


def read_let(statement: Statement, so_far: ModelSoFar) -> None:
    """Note `let NAME = ...`, which is read once all variables are known."""
    form, name = "let NAME = a + 2 * b, or let NAME = a >= 5", _new_name(statement)
    statement.expect("=", form)

    def read() -> Derived:
        try:
            definition = read_definition(statement, so_far.variables)
        except PrefError as error:
            waiting = (x for x in words if x in so_far.lets and x not in so_far.all_variables)
            if error.cause.startswith("there is no variable") and (other := next(waiting, None)):
                error.cause = (
                    f"{spell(name)} is defined by itself"
                    + f", through {spell(other)}" * (other != name)
                )
                error.fix = "define it by variables, and by lets that do not use it"
            raise
        statement.expect(END, form)
        return let(so_far.full(name), definition)  # type: ignore[return-value]

    words = [so_far.full(token.strip('"')) for token in statement.tokens[statement.at :]]
    so_far.postpone(name, Let(words, read, statement.source))


def read_include(statement: Statement) -> tuple[str, Inclusion]:
    """Read `include "PATH" as NAME with OPTION = VALUE, ... without preferences`."""
    if not statement.peek().startswith('"'):
        raise statement.unexpected("a path in quotes", 'write: include "PATH"')
    path = statement.name("a path")
    prefix = statement.name("a prefix") if statement.accept("as") else None
    options = _options(statement, Inclusion._fields[1:-1])
    if statement.accept("without"):
        statement.expect("preferences", 'include "PATH" without preferences')
        options["preferences"] = False
    statement.expect(END, 'include "PATH" as NAME with decimal = ","')
    return path, Inclusion(prefix, **options)


def check_option(name: str, value: object) -> None:
    """Refuse a value that an option of `include` cannot have."""
    if name in _CHOICES and not (isinstance(value, str) and value in _CHOICES[name]):
        fix = " or ".join(f"{name} = {quote(choice)}" for choice in _CHOICES[name])
        raise PrefError(f"{name} cannot be {value!r}", f"write {fix}")
    if name == "sheet" and not isinstance(value, str | int):
        raise PrefError(f"{value!r} names no sheet", "give its name, or its number from 1")
    if name == "encoding":
        try:
            b"\0\0\0\0".decode(codecs.lookup(str(value)).name, "replace")
        except (LookupError, ValueError):
            fix = 'name one such as "cp1252", "cp1251", "shift_jis" or "gbk"'
            raise PrefError(f"there is no encoding {value!r}", fix) from None


def _new_name(statement: Statement) -> str:
    name = statement.name("a name")
    if statement.tokens[1].replace(".", "").isdigit():
        raise statement.error("a number is not a name", f'write "{name}" in quotes', 1)
    return name


def _attributes(statement: Statement) -> dict[str, Decimal]:
    numbers: dict[str, Decimal] = {}
    while not statement.accept("}"):
        name = str(statement.name("the name of an attribute"))
        if name in numbers:
            raise statement.error(f"{spell(name)} stands twice here", "drop one", statement.at - 1)
        if statement.peek() in (":", "="):
            statement.at += 1
        numbers[name] = statement.number()
        if statement.peek() != "}":
            statement.expect(",", "VALUE {price 59.90, weight 2}")
    return numbers


def _options(statement: Statement, known: Sequence[str]) -> dict[str, Any]:
    options: dict[str, Value] = {}
    while statement.accept("," if options else "with"):
        if statement.peek() not in known or statement.peek() in options:
            raise statement.unexpected("an option", f"use each of {', '.join(known)} at most once")
        name = statement.name()
        statement.expect("=", f'with {name} = "..."')
        with located(statement.place(statement.at)):
            options[name] = statement.name() if statement.peek()[0] == '"' else statement.value()
            check_option(name, options[name])
    return options
