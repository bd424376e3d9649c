"""One page of the preferences in force, for the visitor to change."""

from __future__ import annotations

from itertools import pairwise

from pyasp_pref.model.constraints.evaluation import Evaluation
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.preferences.tables import Table
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock
from pyasp_pref.web.bodies import Index, Json, Text
from pyasp_pref.web.page import edits
from pyasp_pref.web.page.drafts import Line
from pyasp_pref.web.page.lists import text_of
from pyasp_pref.web.page.optima import positions_of
from pyasp_pref.web.page.shop import Shop
from pyasp_pref.web.page.state import Edits, FromPage
from pyasp_pref.web.page.wording import in_words

_PAGE = 15
_PAGE_OF_A_TREE = 60
_MOST_ROWS = 3
_MOST_VALUES = 500


class Listing(FromPage):
    """A request for one page of tables."""

    edits: Edits = Edits()
    search: Text = ""
    page: Index = 0
    outcome: list[Text] | None = None


def priorities(shop: Shop, body: Listing, _: Clock) -> object:
    """Answer with some tables, and all branches. `outcome` picks the rows of a long table."""
    model = shop.edited(body.edits).preferences
    outcome = {} if body.outcome is None else positions_of(shop, body.outcome)
    drafts = edits.drafts_of(body.edits, shop.problem, outcome)
    blocks = [(person, block) for person, draft in drafts.items() for block in draft.blocks]
    lines = [(n, at, x) for n, (_, block) in enumerate(blocks) for at, x in enumerate(block.lines)]
    search = body.search.casefold().strip()
    found = [each for each in lines if search in each[2].variable.name.casefold()]
    size = _PAGE if len(blocks) == 1 else _PAGE_OF_A_TREE
    start = size * min(body.page, max(len(found) - 1, 0) // size)
    holds = Evaluation(outcome).holds
    contexts = [outcome if all(map(holds, block.path)) else {} for _, block in blocks]
    path = next(iter(drafts.values())).path
    return {
        "ranked": all(draft.is_ranked for draft in drafts.values()) and bool(lines),
        "fixed": model.is_composed and not model.people,
        "names": [line.variable.name for *_, line in lines],
        "path": {x: text_of(shop.problem.variable(x).values[at]) for x, at in path.items()},
        "branches": [
            {"person": person, "when": [*map(in_words, block.path)], "size": len(block.lines)}
            for person, block in blocks
        ],
        "tables": [
            {"branch": branch, "place": place} | _table(line, contexts[branch])
            for branch, place, line in found[start : start + size]
        ],
        "page": start // size,
        "size": size,
        "total": len(found),
    }


def _table(line: Line, outcome: Positions) -> Json:
    table = Table(line.variable, line.rows)
    holding = {id(statement) for statement in table.holding(outcome)} if outcome else set()
    rows = list(enumerate(line.rows))
    if len(rows) > _MOST_ROWS:
        rows = ([row for row in rows if id(row[1]) in holding] or rows)[:_MOST_ROWS]
    return {
        "name": line.variable.name,
        "joins": line.joins,
        "parents": [parent.name for parent in table.parents],
        "rows": [{"row": at, "holds": id(s) in holding} | _row(s) for at, s in rows],
        "others": len(line.rows) - len(rows),
    }


def _row(statement: Preference) -> Json:
    condition = f"if {' and '.join(map(in_words, statement.when))}" if statement.when else ""
    row: Json = {"when": "otherwise" if statement.otherwise else condition, "by": statement.by}
    shape = statement.shape
    if not statement.by:
        row |= _values(statement)
    elif shape is not None:
        ends = dict.fromkeys(
            str(end).strip('"') for end in (shape.low, shape.high) if end is not None
        )
        row |= {"number": "..".join(ends), "within": str(shape.within or "").strip('"')}
    is_near = not statement.by and shape is not None and shape.within
    if (statement.ranking is None and shape is None) or statement.regardless or is_near:
        row["text"] = statement.line()[:300]
    return row


def _values(statement: Preference) -> Json:
    """Return the leading values, which of them equal the one before, and if the rest are equal."""
    positions, places = edits.leading(statement), statement.shape.places if statement.shape else ()
    ties_rest = len(places) > 1 and places[-1] == places[-2]
    size = min(places.index(places[-1]) if ties_rest else len(positions), _MOST_VALUES)
    return {
        "values": [text_of(statement.variable.values[at]) for at in positions[:size]],
        "ties": [at for at, (a, b) in enumerate(pairwise(places[:size]), 1) if a == b],
        "tiesRest": ties_rest,
    }
