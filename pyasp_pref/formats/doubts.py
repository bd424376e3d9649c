"""Warnings about catalogues that can be given only once the whole model is known."""

from __future__ import annotations

import unicodedata
from decimal import Decimal
from operator import itemgetter

from pyasp_pref.errors import listing, warn
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.kinds import Relation
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.usage import in_use, joins, searched, used_as_numbers
from pyasp_pref.model.values import DECIMAL, bits


def warn_of_doubts(problem: Problem) -> None:
    """Warn of unknown cells that matter, of near twins, and of joins that look unintended."""
    numeric, used, read = used_as_numbers(problem), in_use(problem), searched(problem)
    columns = [variable for variable in problem.chosen_variables if variable.notation]
    columns = [variable for variable in columns if not variable.is_vacant]
    _warn_of_unknown([v for v in columns if v.name in numeric and v.numbers.unknown])
    for variable in columns:
        if variable.name in used - numeric.keys() - read or not used:
            _warn_of_twins(variable)
    for earlier, later, shared in joins(problem.catalogues):
        keys = [_keys(catalogue, shared) for catalogue in (earlier, later)]
        common = len(keys[0] & keys[1])
        generic = [v for v in shared if v.name.casefold() in ("name", "price", "model", "id")]
        if 2 * common < min(map(len, keys)) or len(generic) > 1:
            cause = f"{earlier.label} and {later.label} are joined on {listing(shared)}, where they"
            cause += f" agree in {common:,} of {min(map(len, keys)):,} cases"
            warn(
                f'{cause}; to choose from each on its own, write: include "F" as NAME', later.source
            )


def unknown_cells(variable: Variable) -> int:
    """Count the cells of a column that have no number."""
    assert variable.notation is not None
    unknown, notation = bits(variable.numbers.unknown, len(variable.values)), variable.notation
    blank = {cell for cell, value in notation.values.items() if unknown[variable.positions[value]]}
    return sum(map(blank.__contains__, notation.cells))


def _warn_of_unknown(columns: list[Variable]) -> None:
    counts = {variable: number for variable in columns if (number := unknown_cells(variable))}
    for first in list(counts)[:1]:
        assert first.notation is not None
        number = sum(counts.values())
        where = (
            str(first)
            if len(counts) == 1
            else listing((f"{v} ({n:,})" for v, n in counts.items()), 12)
        )
        cause = "1 cell has" if number == 1 else f"{number:,} cells have"
        cause += f" no number, in {where}. Such a cell comes last, fails any comparison, and rules"
        value = first.values[first.numbers.amounts.index(None)]
        warn(f"{cause} out its row if a quantity needs it", first.notation.place(value))


def _warn_of_twins(variable: Variable) -> None:
    """Point out the first two cells of a column that are probably meant as one value."""
    assert variable.notation is not None
    seen: dict[str | Decimal, str] = {}
    for value in () if variable.is_integer else variable.values:
        plain = unicodedata.normalize("NFKC", cell := str(value)).casefold().rstrip(".")
        twin = seen.setdefault(Decimal(plain) if DECIMAL.fullmatch(plain) else plain, cell)
        if twin != cell:
            cause = f"{twin!r} and {cell!r} are two values of {str(variable.name)!r}"
            warn(cause, variable.notation.place(value))
            return


def _keys(catalogue: Relation, shared: list[Variable]) -> set[object]:
    return set(map(itemgetter(*map(catalogue.variables.index, shared)), catalogue.rows))
