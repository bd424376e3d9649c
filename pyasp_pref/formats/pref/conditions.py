"""Tests of one variable: in the condition of a preference, in a `case`, and after `in`."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from math import ceil, floor

from pyasp_pref.errors import located
from pyasp_pref.formats.pref.tokens import Statement
from pyasp_pref.model.constraints.formulas import Among, Variable, compared
from pyasp_pref.model.constraints.quantities import Quantity, as_test
from pyasp_pref.model.numbers import exact
from pyasp_pref.model.runs import runs
from pyasp_pref.model.values import DECIMAL, mask_of


def read_test(statement: Statement, variables: Mapping[str, Variable]) -> Among:
    """Read `Y = v`, `Y != v`, `Y in {...}`, a comparison with a number, or a Boolean alone."""
    negated = statement.accept("not")
    variable, sign = statement.variable(variables), statement.peek()
    if variable._is_boolean() and (negated or sign in (":", "and", "{")):
        return Among(variable, variable.mask(not negated))
    if not negated and sign in ("=", "!=") and not isinstance(variable, Quantity):
        statement.at += 1
        mask = statement.mask(variable)
        return Among(variable, mask if sign == "=" else variable.everything ^ mask)
    if not negated and sign in ("=", "!=", "<", "<=", ">", ">="):
        statement.at += 1
        with located(statement.place(statement.at)):
            text = str(statement.value())
            test = as_test(
                compared(variable, sign, Decimal(text) if DECIMAL.fullmatch(text) else text)
            )
        assert test is not None
        return test
    if not negated and statement.accept("in"):
        return Among(variable, read_set(statement, variable, any_integer=False))
    fix = f"write: {variable} = v, {variable} != v, {variable} in {{v, w}} or {variable} <= 5"
    raise statement.unexpected("=, !=, in or a comparison", fix)


def read_set(statement: Statement, variable: Variable, *, any_integer: bool) -> int:
    """Read `{v, w, 1..5}`. With `any_integer`, one outside the domain is no error."""
    form = f"{variable} in {{v, w}}"
    statement.expect("{", form)
    mask = variable.everything ^ variable.everything
    while not statement.accept("}"):
        if isinstance(variable, Quantity):
            mask |= _span(statement, variable)
        else:
            mask |= _values(statement, variable, any_integer)
        if statement.peek() != "}":
            statement.expect(",", form)
    return mask


def _span(statement: Statement, quantity: Quantity) -> int:
    low = statement.number()
    ends = [
        quantity.at(exact(n) or 0)
        for n in (low, statement.number() if statement.accept("..") else low)
    ]
    return quantity.everything & runs([range(max(0, ceil(ends[0])), floor(ends[1]) + 1)])  # type: ignore[no-any-return]


def _values(statement: Statement, variable: Variable, any_integer: bool) -> int:
    start, values = statement.at, statement.values()
    if isinstance(values, range) or (any_integer and isinstance(values[0], int)):
        few = values if len(values) < len(variable.values) else variable.values
        common = (v for v in few if isinstance(v, int) and v in values)
        return mask_of(variable.positions[v] for v in common if v in variable.positions)
    statement.at = start
    return (
        1 << statement.position(variable)
        if values[0] in variable.positions
        else statement.mask(variable)
    )
