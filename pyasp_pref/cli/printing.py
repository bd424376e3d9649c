"""Results as text for people."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Container, Iterable, Sequence
from pathlib import Path

import click

from pyasp_pref.documents import plain
from pyasp_pref.errors import listing
from pyasp_pref.formats.saving import save
from pyasp_pref.model.outcomes import Outcome
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions, shown


def print_json(document: object) -> None:
    """Print one JSON document."""
    click.echo(json.dumps(plain(document), ensure_ascii=False))


def deliver(text: str, inputs: Iterable[str], output: Path | None, force: bool) -> None:
    """Save the text of a file, or print it if no path is given."""
    if output is None or output == Path("-"):
        click.echo(text.encode(), nl=False)
    else:
        save(output, text, inputs, force)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Lay out rows in columns."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    padded = (
        [cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        for row in rows
    )
    return "\n".join("  ".join(cells).rstrip() for cells in padded)


def outcome_table(problem: Problem, outcome: Outcome, given: Container[str]) -> str:
    """List an outcome by importance, marking each variable that missed its first choice."""
    positions = problem.positions(outcome)
    tables = problem.preferences.tables_of(positions)
    notes = {table.variable.name: _missed(table, positions) for table in tables}
    notes |= {variable.name: "free" for variable in problem.free_variables}
    rows = [("variable", "value", "note")]
    for name, note in notes.items():
        remarks = filter(None, [note, "given" * (name in given)])
        rows.append((shown(name), shown(outcome[name]), "; ".join(remarks)))
    return aligned(rows)


def _missed(table: Table, positions: Positions) -> str:
    better = table.missed(positions)
    names = listing((shown(table.variable.values[other]) for other in better), most=3)
    return f"* not its first choice: prefers {names}" if better else ""


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = [char for char in text if unicodedata.category(char) not in ("Mn", "Me")]
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in visible)
