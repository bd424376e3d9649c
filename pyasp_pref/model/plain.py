"""Values as JSON and data frames want them: of one type for each variable."""

from __future__ import annotations

from contextlib import suppress
from decimal import Decimal

from pyasp_pref.errors import PrefError, collecting
from pyasp_pref.model.constraints.formulas import Listed, Variable
from pyasp_pref.model.values import Value

Plain = bool | int | float | str | None


def plain_value(variable: Variable, value: Value) -> Plain:
    """Return a value as a frame's own type, as a number or None for unknown, or else as text."""
    kind = variable.notation.kind if variable.notation else None
    if variable.is_boolean() or kind == "bool":
        return None if value == "" else value == "true"
    if not isinstance(variable, Listed):
        is_whole = variable.numbers.is_decimal and not variable.numbers.places
        return None if value == "" else int(value) if is_whole else float(value)
    if kind in ("str", "str or None") or variable.is_vacant:
        return None if value == "" and kind != "str" else str(value)
    with suppress(PrefError), collecting():
        numbers = variable.numbers
        if not (numbers.unit and numbers.unit.is_temporal):
            amount = numbers.amounts[variable.positions[value]]
            if amount is None or not (numbers.places or kind == "float"):
                return amount
            return float(Decimal(amount).scaleb(-numbers.places))
        if numbers.amounts[variable.positions[value]] is None:
            return None
    return str(value)
