"""One page of a list, searched and sorted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from pyasp_pref.model.constraints.kinds import Requirement
from pyasp_pref.model.preferences.statements import numeric_order
from pyasp_pref.model.unary import Row, allowed_values, rows_within
from pyasp_pref.resources import Clock
from pyasp_pref.web.bodies import Index, Text, called
from pyasp_pref.web.page.lists import ProductList
from pyasp_pref.web.page.shop import Shop
from pyasp_pref.web.page.state import Chosen, Direction


class Listing(Chosen):
    """A request for one page of a list, with the choices that filter it."""

    list: Index
    size: Annotated[int, Field(ge=1, le=50), called("a whole number from 1 to 50")]
    page: Index = 0
    search: Text = ""
    sort: Text | None = None
    by: Direction = "lowest"


def listed(shop: Shop, body: Listing, _: Clock) -> object:
    """Answer with some rows. Those that pass the filters come first, and then the best matches."""
    products, size = shop.product_list(body.list), body.size
    rows = list(ranks := products.ranks(body.search))
    if body.sort is not None and body.sort in products.names:
        rows = _sorted(products, rows, products.names.index(body.sort), body.by)
    filters = [Requirement(shop.formula(choice)) for choice in body.choices]
    fitting = rows_within(products.relation, rows, allowed_values([*shop.problem.packed, *filters]))
    rows = list(dict.fromkeys([*fitting, *rows])) if len(fitting) < len(rows) else rows
    if body.search.strip():  # the model's rules must not bury what is asked for by name
        fitting = rows_within(products.relation, rows, allowed_values(filters))
        passing = set(fitting)
        rows.sort(key=lambda row: (row not in passing, ranks[row]))
    start = size * min(body.page, max(len(rows) - 1, 0) // size)
    shown = [
        {"cells": products.cells(row), "key": products.key(row)} for row in rows[start:][:size]
    ]
    return {"rows": shown, "page": start // size, "total": len(rows), "fitting": len(fitting)}


def _sorted(products: ProductList, rows: Sequence[Row], column: int, by: str) -> list[Row]:
    [chain] = numeric_order(products.variables[column], by)
    ranks = {position: rank for rank, position in enumerate(chain)}
    return sorted(rows, key=lambda row: ranks[row[column]])
