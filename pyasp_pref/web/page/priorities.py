"""One page of the preferences in force, for the visitor to reorder."""

from __future__ import annotations

from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock
from pyasp_pref.web.bodies import Index, Json, Text
from pyasp_pref.web.page import edits
from pyasp_pref.web.page.lists import text_of
from pyasp_pref.web.page.optima import positions_of
from pyasp_pref.web.page.shop import Shop
from pyasp_pref.web.page.state import Edits, FromPage

_PAGE = 15
_MOST_ROWS = 3
_MOST_VALUES = 500


class Listing(FromPage):
    """A request for one page of tables."""

    edits: Edits = Edits()
    search: Text = ""
    page: Index = 0
    outcome: list[Text] | None = None


def priorities(shop: Shop, body: Listing, _: Clock) -> object:
    """Answer with some tables. `outcome` picks a tree's branch and a long table's rows."""
    problem = shop.edited(body.edits)
    model = problem.preferences
    outcome = {} if body.outcome is None else positions_of(shop, body.outcome)
    tables, path = edits.tables_along(model, outcome)
    numbered = list(enumerate(tables))
    search = body.search.casefold().strip()
    found = [(at, table) for at, table in numbered if search in table.variable.name.casefold()]
    start = _PAGE * min(body.page, max(len(found) - 1, 0) // _PAGE)
    return {
        "ranked": model.is_total,
        "names": [table.variable.name for _, table in numbered],
        "path": {x: text_of(problem.variable(x).values[at]) for x, at in path.items()},
        "tables": [_table(place, table, outcome) for place, table in found[start : start + _PAGE]],
        "page": start // _PAGE,
        "size": _PAGE,
        "total": len(found),
    }


def _table(place: int, table: Table, outcome: Positions) -> Json:
    holding = {id(statement) for statement in table.holding(outcome)} if outcome else set()
    rows = list(enumerate(table.statements))
    if len(rows) > _MOST_ROWS:
        rows = ([row for row in rows if id(row[1]) in holding] or rows)[:_MOST_ROWS]
    return {
        "name": table.variable.name,
        "place": place,
        "parents": [parent.name for parent in table.parents],
        "rows": [{"row": at, "holds": id(s) in holding} | _row(s) for at, s in rows],
        "others": len(table.statements) - len(rows),
    }


def _row(statement: Preference) -> Json:
    condition = f"if {' and '.join(map(str, statement.when))}" if statement.when else ""
    row: Json = {"when": "otherwise" if statement.otherwise else condition, "by": statement.by}
    if not statement.by:
        positions = edits.leading(statement)[:_MOST_VALUES]
        row["values"] = [text_of(statement.variable.values[at]) for at in positions]
    if statement.ranking is None or statement.regardless:
        row["text"] = statement.line()[:300]
    return row
