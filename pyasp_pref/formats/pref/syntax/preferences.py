"""The grammar of `prefer` and `importance`, and of the tests in conditions."""

from __future__ import annotations

from pyasp_pref.formats.pref.syntax.cursor import Cursor
from pyasp_pref.formats.pref.syntax.expressions import RELATIONS, members
from pyasp_pref.formats.pref.syntax.tokens import END
from pyasp_pref.formats.pref.syntax.tree import By, Chains, Importance, Prefer, Test, Word

_PREFER = "prefer X: a > b, or prefer X if Y = v and Z = w: a > b"


class Rows:
    """Reads the `prefer` lines of one file, sharing the tests and orders that tables repeat."""

    def __init__(self) -> None:
        self._tests: dict[tuple[object, ...], Test] = {}
        self._orders: dict[tuple[object, ...], tuple[Chains | By, int]] = {}

    def prefer(self, cursor: Cursor) -> Prefer:
        """Read what stands after `prefer`."""
        variable, otherwise = cursor.variable(), cursor.accept("otherwise")
        tests = cursor.several(self.test, "and") if not otherwise and cursor.accept("if") else ()
        cursor.expect(":", _PREFER)
        key = (cursor.at, *cursor.tokens[cursor.at :])
        if key not in self._orders:
            self._orders[key] = _order(cursor), cursor.at
        order, cursor.at = self._orders[key]
        regardless: tuple[Word, ...] = ()
        if cursor.accept("regardless"):
            cursor.expect("of", "prefer X: a > b regardless of Y, Z")
            regardless = cursor.several(Cursor.variable, ",")
        cursor.expect(END, _PREFER)
        return Prefer(variable, tests, otherwise, order, regardless, cursor.source)

    def test(self, cursor: Cursor) -> Test:
        """Read `Y = v`, `Y != v`, `Y in {...}`, a comparison with a number, or a name alone."""
        start = cursor.at
        key = (start, *cursor.tokens[start : start + 3])
        if known := self._tests.get(key):
            cursor.at += 3
            return known
        test = _test(cursor)
        if cursor.at == start + 3:
            self._tests[key] = test
        return test


def importance(cursor: Cursor) -> Importance:
    """Read `importance A > B > C`."""
    levels = cursor.several(Cursor.variable, ">")
    cursor.expect(END, "importance A > B > C")
    return Importance(levels, cursor.source)


def forms_of_test(name: str) -> str:
    """Return the fix that shows how a variable is tested."""
    return f"write: {name} = v, {name} != v, {name} in {{v, w}} or {name} <= 5"


def _test(cursor: Cursor) -> Test:
    negated = cursor.accept("not")
    variable, sign = cursor.variable(), cursor.peek()
    name = cursor.tokens[variable.at]
    if negated and sign in (*RELATIONS, "in"):
        cause = "in a condition, not stands only before a variable over false and true"
        raise cursor.error(cause, forms_of_test(name), variable.at - 1)
    if negated or sign in (":", "and", "{"):
        return Test(variable, "not" * negated, None)
    if cursor.accept("in"):
        return Test(variable, sign, members(cursor, name))
    if sign not in RELATIONS:
        raise cursor.unexpected("=, !=, in or a comparison", forms_of_test(name))
    cursor.at += 1
    return Test(variable, sign, cursor.value())


def _order(cursor: Cursor) -> Chains | By:
    at = cursor.at
    if cursor.peek() != "by" or cursor.tokens[at + 1] in (END, ">", ",", "regardless"):
        return Chains(cursor.several(_chain, ","), at)
    cursor.at += 1
    direction = cursor.name("lowest or highest").text
    if direction not in ("lowest", "highest"):
        fix = "write 'by lowest' or 'by highest'"
        raise cursor.error(f"cannot order by {direction!r}", fix, at + 1)
    return By(direction, at + 1)


def _chain(cursor: Cursor) -> tuple[Word | None, ...]:
    return cursor.several(lambda own: None if own.accept("...") else own.value(), ">")
