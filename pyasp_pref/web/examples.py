"""The examples that the server offers."""

from __future__ import annotations

from typing import NamedTuple


class Example(NamedTuple):
    """A model in `instances`, what it shows, and the bounds that the start page lets loose."""

    path: str
    about: str
    flexible: tuple[str, ...] = ()


EXAMPLES = {
    "bike": Example("bike/best.pref", "Three part lists that must fit together", ("budget",)),
    "dinner": Example("dinner.pref", "With fish, white wine: wishes that depend on each other"),
    "friends": Example("friends.pref", "A trip that is fair to four people"),
    "laptop": Example("laptop.pref", "Options with prices and weights"),
    "trip": Example("trip.pref", "What matters next depends on where you go"),
}
