"""A visitor's choices and edits, as the page sends them."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from pyasp_pref.web.bodies import Body, Index, Text, called

Direction = Literal["lowest", "highest"]


class Value(Body):
    """The choice of a variable's value."""

    name: Text
    value: Text


class Limit(Body):
    """A bound on a number."""

    name: Text
    sign: Literal["<=", ">="]
    value: Text


class Product(Body):
    """The choice of a row of a list, by cells that only it has."""

    list: Index
    cells: dict[Text, Text]


def _kind(item: object) -> str:
    keys = item if isinstance(item, dict) else getattr(item, "model_fields_set", ())
    if "list" in keys or "cells" in keys:
        return "[product]"
    return "[limit]" if "sign" in keys else "[value]"


Choice = Annotated[
    Annotated[Value, Tag("[value]")]
    | Annotated[Limit, Tag("[limit]")]
    | Annotated[Product, Tag("[product]")],
    Discriminator(_kind),
]


def slot(choice: Choice) -> object:
    """Return what rival choices have in common."""
    if isinstance(choice, Product):
        return choice.list
    return choice.name, choice.sign if isinstance(choice, Limit) else None


class Step(Body):
    """Moves a variable `to` a place, gives it an `order`, or else drops it.

    An order is a direction or the leading values. Without `row`, it replaces the whole table.
    """

    name: Text
    to: Index | None = None
    order: Annotated[Direction | list[Text] | None, called("lowest, highest or values")] = None
    row: Index | None = None


class Edits(Body):
    """Changes to the model's own preferences, which apply in this order."""

    clear: bool = False
    """Start from no preferences."""
    path: dict[Text, Text] = Field(default_factory=dict)
    """The branch of a tree that is edited, in the tree's place."""
    steps: list[Step] = Field(default_factory=list)
    ranked: bool | None = None


class FromPage(Body):
    """What any request of the page may say."""

    fingerprint: Text | None = None
    """That of the model which the page has loaded."""


class Chosen(FromPage):
    """A question to which the preferences do not matter."""

    choices: list[Choice] = Field(default_factory=list)


class State(Chosen):
    """All that decides a visitor's best outcome."""

    edits: Edits = Edits()
