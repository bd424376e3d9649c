"""Numbers as visitors type them.

>>> [str(typed_number(text)) for text in ("1,200", "1 200", "1.200,50", "1,5", "2 kg")]
['1200', '1200', '1200.50', '1.5', '2 kg']
"""

from __future__ import annotations

from decimal import Decimal

from pyasp_pref.errors import PrefError
from pyasp_pref.model.cells.spellings import COMMA, POINT, has_number, readings
from pyasp_pref.model.constraints.formulas import Listed, Variable
from pyasp_pref.model.values import quote


def typed_number(text: str, variable: Variable | None = None) -> Decimal | str:
    """Return a bare number as one. Any other text may still have a unit, or be a date.

    The page writes 1,200.5, so that reading comes first. Where a column's cells have decimal
    commas, `1.200` could be meant either way.
    """
    found = readings(text) if has_number(text := text.strip()) else None
    if found is None or found.units:
        return text
    ways = {mark: Decimal(str(number)) for mark, number in found.numbers.items()}
    is_in_doubt = POINT in text and len(set(ways.values())) > 1
    if is_in_doubt and isinstance(variable, Listed) and variable.numbers.mark == COMMA:
        fix = f"write {ways[COMMA]:f} or {ways[POINT].normalize():f}"
        raise PrefError(f"{quote(text)} can be read in two ways", fix)
    return ways[POINT if POINT in ways else COMMA]
