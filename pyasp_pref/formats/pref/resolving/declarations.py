"""From `var` and `let` lines to variables."""

from __future__ import annotations

from dataclasses import replace

from pyasp_pref.errors import located
from pyasp_pref.formats.pref.resolving.expressions import definition
from pyasp_pref.formats.pref.resolving.scope import Scope, UnknownVariable
from pyasp_pref.formats.pref.syntax import tree
from pyasp_pref.formats.so_far import Let, ModelSoFar
from pyasp_pref.model.cells.sheets import Sheet
from pyasp_pref.model.constraints.quantities import Derived, let
from pyasp_pref.model.values import canonical, spell


def add_variable(node: tree.Var, so_far: ModelSoFar) -> None:
    """Declare a variable, with its attributes and the notation of its values."""
    variable = so_far.declare(node.name, node.parts, node.source)
    if node.attributes:
        numbers = {value: own for at, own in node.attributes.items() for value in node.parts[at]}
        with located(node.source):
            variable = so_far.attach(variable, numbers)
    if node.options:
        from pyasp_pref.model.cells.notation import Notation

        notation = Notation(**node.options, source=node.source)
        part = notation.part and so_far.full(notation.part)
        so_far.mark_as_column(variable, replace(notation, part=part))


def note_rows(node: tree.Table, so_far: ModelSoFar) -> None:
    """Let the columns of an exported catalogue know their rows again, for computed columns."""
    variables = [so_far.variables.get(word.text) for word in node.variables]
    columns = [v for v in variables if v and v.notation]
    flags = {v.notation.part for v in columns if v.notation}
    if len(columns) + any(flags) < 2 or any(None in row for row in node.rows):
        return
    sheet = Sheet()
    for at, own in enumerate(variables):
        if own and (own.notation or own.name in flags):
            cells = [word.text for row in node.rows if (word := row[at])]
            values = {cell: canonical(cell) for cell in set(cells)}
            if not all(value in own.positions for value in values.values()):
                return  # which resolving the table reports
            sheet.columns[own.name] = cells, values
    for own in columns:
        assert own.notation is not None
        so_far.mark_as_column(own, replace(own.notation, sheets=(*own.notation.sheets, sheet)))


def add_let(node: tree.Let, scope: Scope, so_far: ModelSoFar) -> None:
    """Note a `let`, which is resolved once all variables are known."""
    name, words = so_far.full(node.name), list(map(so_far.full, node.words))

    def resolve() -> Derived:
        scope.start(node.source)
        try:
            with scope:
                meaning = definition(scope, node.definition)
                scope.at = 0
                return let(name, meaning)  # type: ignore[return-value]
        except UnknownVariable as error:
            waiting = (x for x in words if x in so_far.lets and x not in so_far.all_variables)
            if other := next(waiting, None):
                through = f", through {spell(other)}" * (other != name)
                error.cause = f"{spell(node.name)} is defined by itself{through}"
                error.fix = "define it by variables, and by lets that do not use it"
            raise

    so_far.postpone(node.name, Let(words, resolve, node.source, so_far.stated, node.written))
