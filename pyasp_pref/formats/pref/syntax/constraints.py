"""The grammar of `require`, `allow`, `forbid` and `program`."""

from __future__ import annotations

from pyasp_pref.formats.pref.syntax.cursor import Cursor
from pyasp_pref.formats.pref.syntax.expressions import whole_expression
from pyasp_pref.formats.pref.syntax.tokens import END
from pyasp_pref.formats.pref.syntax.tree import Program, Require, Table, Word

FORMULA = "A = a -> (B != b or C in {c, d})"


def require(cursor: Cursor, form: str = f"require {FORMULA}") -> Require:
    """Read a formula, and its label if the cursor is past the word `require`."""
    label = cursor.label() if cursor.at else None
    first, formula = cursor.at, whole_expression(cursor, form)
    return Require(label, formula, cursor.source, cursor.with_patterns(first))


def table(cursor: Cursor) -> Table:
    """Read `allow (X, Y): (a, b), (c, *)`, or the same with `forbid`."""
    keyword = cursor.tokens[0].lower()
    form, label = f"{keyword} (X, Y): (a, b), (c, *)", cursor.label()
    cursor.expect("(", form)
    variables = cursor.several(Cursor.variable, ",")
    cursor.expect(")", form)
    cursor.expect(":", form)
    rows: list[tuple[Word | None, ...]] = []
    tokens, separators = cursor.tokens, "," * (len(variables) - 1) + ")"
    while cursor.peek() != END:
        if rows:
            cursor.expect(",", form)
        cursor.expect("(", form)
        row = []
        for separator in separators:
            row.append(None if cursor.accept("*") else cursor.value())
            if tokens[cursor.at] != separator:
                fix = "give one value, or *, for each variable"
                raise cursor.unexpected(f"a row of {len(variables)} values", fix)
            cursor.at += 1
        rows.append(tuple(row))
    return Table(keyword == "allow", label, variables, tuple(rows), cursor.source)


def program(cursor: Cursor) -> Program:
    """Read `program "RULE.", "RULE."`."""
    label = cursor.label()
    lines = cursor.several(lambda own: own.name("a line of the program, in quotes").text, ",")
    cursor.expect(END, 'program "RULE.", "RULE."')
    return Program(label, lines, cursor.source)
