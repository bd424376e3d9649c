"""Formulas and numbers in words, for someone who has not read the model."""

from __future__ import annotations

from fractions import Fraction

from pyasp_pref.model.constraints.formulas import (
    Among,
    And,
    Compare,
    Formula,
    Iff,
    Implies,
    Not,
    Or,
    Sum,
)
from pyasp_pref.model.numbers import Number, rounded
from pyasp_pref.model.values import members
from pyasp_pref.web.page.lists import text_of

_RELATIONS = {"<=": "is at most", ">=": "is at least", "<": "is under", ">": "is over"}
_RELATIONS |= {"=": "is", "!=": "is not"}
_MOST_VALUES = 12


def as_rule(formula: Formula) -> str:
    """Say what a constraint asks for."""
    given, needed = _sides(formula)
    if len(given) + len(needed) == 1 and isinstance(formula, Or):
        return as_rule(formula.parts[0])
    if given and needed:
        return f"{' with '.join(map(_part, given))} needs {' or '.join(map(_part, needed))}"
    if len(needed) > 1 and all(isinstance(x, Among) and x.variable.is_boolean() for x in needed):
        return f"one of {', '.join(map(_part, needed))} is needed"
    if len(given) == 2:
        return f"{_part(given[0])} does not go with {_part(given[1])}"
    if len(given) > 2:
        return f"{', '.join(map(_part, given[:-1]))} and {_part(given[-1])} do not go together"
    if given:
        return f"{_part(given[0])} is not available"
    is_flag = all(isinstance(x, Among) and x.variable.is_boolean() for x in needed)
    return in_words(formula) + " is always included" * (is_flag and bool(needed))


def _sides(formula: Formula) -> tuple[list[Formula], list[Formula]]:
    """Read a formula as: all that is given calls for one that is needed."""
    sides: tuple[list[Formula], list[Formula]] = [], []
    pending = [(formula, True)]
    while pending:
        part, sign = pending.pop()
        if isinstance(part, Not):
            pending.append((part.parts[0], not sign))
        elif isinstance(part, Or if sign else And):
            pending += ((each, sign) for each in reversed(part.parts))
        elif isinstance(part, Implies) and sign:
            pending += [(part.parts[1], True), (part.parts[0], False)]
        elif isinstance(part, Among) and part.variable.is_boolean() and part.mask == 1:
            sides[not sign].append(Among(part.variable, 2))
        else:
            sides[sign].append(part)
    return sides


def rivals_in(formula: Formula) -> list[Formula]:
    """Return the formulas of which a comparison allows at most one."""
    if not isinstance(formula, Compare) or formula.relation != "<=" or formula.right.terms:
        return []
    terms = formula.left.terms
    parts = [item for weight, item in terms if weight == 1 and isinstance(item, Formula)]
    is_one = formula.right.constant - formula.left.constant == 1
    return parts if is_one and len(parts) == len(terms) else []


def _choice_in(formula: Formula) -> str | None:
    """Say "exactly one of" or "at most one of", if that is what a formula means."""
    match formula:
        case And((Or(parts), limit)) if parts and list(parts) == rivals_in(limit):
            return f"exactly one of {', '.join(map(_part, parts))}"
    rivals = rivals_in(formula)
    return f"at most one of {', '.join(map(_part, rivals))}" if rivals else None


def _part(formula: Formula) -> str:
    is_nested = isinstance(formula, And | Or | Implies | Iff) and len(formula.parts) > 1
    return f"({in_words(formula)})" if is_nested and not _choice_in(formula) else in_words(formula)


def in_words(formula: Formula) -> str:
    """Say when a formula is true."""
    if choice := _choice_in(formula):
        return choice
    match formula:
        case Among(comparison=Compare() as written):
            return in_words(written)
        case Among(variable, mask) if variable.is_boolean() and mask in (1, 2):
            return f"{'no ' * (mask == 1)}{variable.name}"
        case Among(variable, int() as mask) if formula.comparison is None:
            is_most = 2 * mask.bit_count() > len(variable.values)
            own = [*members(mask ^ variable.everything if is_most else mask)]
            values = [text_of(variable.values[at]) for at in own[:_MOST_VALUES]]
            values += [f"{len(own) - _MOST_VALUES:,} others"] * (len(own) > _MOST_VALUES)
            return f"{variable.name} is {'not ' * is_most}{' or '.join(values)}"
        case Compare(left, relation, right):
            return f"{named(left)} {_RELATIONS[relation]} {named(right)}"
        case Not((part,)):
            return f"not {_part(part)}"
        case And(parts) | Or(parts) if parts:
            return (" and " if isinstance(formula, And) else " or ").join(map(_part, parts))
        case Implies():
            return as_rule(formula)
        case Iff((one, other)):
            return f"{_part(one)} if and only if {_part(other)}"
    return str(formula)


def named(addends: Sum) -> str:
    """Write a sum without the quotes of its names."""
    return str(addends).replace('"', "")


def amount(number: Number, of: Sum) -> str:
    """Write a number with its digits grouped, and with the unit of a sum."""
    unit = of.unit[0]
    return f"{rounded(Fraction(number)):,}" + (f" {unit.name}" if unit else "")
