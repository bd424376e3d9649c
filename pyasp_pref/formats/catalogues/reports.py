"""How each column of a catalogue was read."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from pyasp_pref.documents import Documented
from pyasp_pref.errors import PrefError
from pyasp_pref.formats.doubts import unknown_cells
from pyasp_pref.model.cells.bounds import shown_number
from pyasp_pref.model.cells.spellings import has_number, readings
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.values import shown


@dataclass(frozen=True)
class ColumnReport(Documented):
    """The kind of a column, which is "number", "date", "time" or "text", and what it holds."""

    name: str
    kind: str
    values: int
    unit: str | None = None
    lowest: str | None = None
    highest: str | None = None
    unknown: int = 0
    problem: str | None = None
    """Why a column that is mostly numbers cannot be used as one."""

    @classmethod
    def of(cls, column: Variable) -> ColumnReport:
        """Read a column's numbers, if it has any."""
        name, size = str(column.name), len(column.values)
        try:
            numbers = column.numbers
        except PrefError as error:
            sample = [str(value) for value in column.values[:100]]
            numeric = sum(has_number(cell) and readings(cell) is not None for cell in sample)
            where = f"line {error.source.line}: " if error.source else ""
            remark = f"{where}{error.cause}; {error.fix}" if 2 * numeric > len(sample) else None
            return cls(name, "text", size, problem=remark)
        kind = numbers.unit.dimension if numbers.unit and numbers.unit.is_temporal else "number"
        unit = numbers.unit.name if numbers.unit and kind == "number" else None
        ends = (Fraction(numbers.levels[end], 10**numbers.places) for end in (0, -1))
        low, high = (shown_number(number, numbers.unit) for number in ends)
        unknown = unknown_cells(column) if numbers.unknown else 0
        return cls(name, kind, size, unit, low, high, unknown)

    def __str__(self) -> str:
        if self.kind == "text":
            remark = f" (no numbers: {self.problem})" if self.problem else ""
            return f"{shown(self.name)}: text, {self.values:,} values{remark}"
        unit = f" ({shown(self.unit)})" if self.unit else ""
        unknown = f", {self.unknown:,} unknown" if self.unknown else ""
        return f"{shown(self.name)}: {self.kind}{unit}, {self.lowest} to {self.highest}{unknown}"
