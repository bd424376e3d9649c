"""Preference statements: `prefer X if ...: a > b > c`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from types import EllipsisType
from typing import Any, NamedTuple

from pyasp_pref.documents import Documented
from pyasp_pref.errors import PrefError, Source, is_iterable, items_of
from pyasp_pref.model.constraints.formulas import Among, And, Attribute, Formula, Not, Variable
from pyasp_pref.model.constraints.quantities import Quantity, as_ranked, as_test
from pyasp_pref.model.values import Positions, members, spell

Chain = tuple[int, ...] | range
"""Positions, the better first."""


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Preference(Documented):
    """One statement on one variable. Build it with `prefer`; `str` gives its text."""

    variable: Variable
    chains: tuple[Chain, ...]
    when: tuple[Among, ...] = ()
    """The condition, with one test for each parent that it names."""
    otherwise: bool = False
    regardless: tuple[Variable, ...] = ()
    source: Source | None = None
    by: str | None = None
    """"lowest" or "highest", if the one chain is the order of the numbers."""
    note: str | None = None
    """A comment that is written after it."""

    @property
    def ranking(self) -> Chain | None:
        """The one chain of this statement if it runs through the whole domain, else None."""
        chain = self.chains[0]
        whole = len(self.chains) == 1 and len(chain) == len(self.variable.values)
        return chain if whole and (self.by or len(set(chain)) == len(chain)) else None

    def pairs(self) -> list[tuple[int, int]]:
        """Return the adjacent pairs of the chains, each as (better, worse).

        The first two positions of a quantity stand for all.
        """
        if isinstance(self.variable, Quantity):
            return [(0, 1) if self.by == "lowest" else (1, 0)] * (len(self.chains[0]) > 1)
        return [pair for chain in self.chains for pair in pairwise(chain)]

    def matches(self, positions: Positions) -> bool:
        """Tell whether the condition is true."""
        for test in self.when:  # noqa: SIM110 - a generator takes three times as long here
            if not test.mask >> positions[test.variable.name] & 1:
                return False
        return True

    def _meaning(self) -> object:
        sets = frozenset(self.pairs()), frozenset(self.when), frozenset(self.regardless)
        return self.variable, self.otherwise, sets

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Preference) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())

    def document(self) -> dict[str, object]:
        file, line, _ = self.source or (None, None, None)
        return {"text": str(self), "file": file, "line": line or None}

    def line(self, brief: bool = False) -> str:
        """Return the statement as it stands in a tree, without the word `prefer`.

        If `brief`, `...` stands for the end of a ranking that runs in the declared order.
        """
        values = self.variable.values
        head = f" if {' and '.join(map(str, self.when))}" if self.when else ""
        chains: Iterable[str] = (" > ".join(spell(values[p]) for p in c) for c in self.chains)
        if brief and not self.by and (ranking := self.ranking):
            named = max(at for at, p in enumerate(ranking) if not at or p < ranking[at - 1]) or 1
            if len(ranking) - named > 2:
                chains = [" > ".join([*(spell(values[p]) for p in ranking[:named]), "..."])]
        order = f"by {self.by}" if self.by else ", ".join(chains)
        tail = f" regardless of {', '.join(map(str, self.regardless))}" if self.regardless else ""
        return f"{self.variable}{head}{' otherwise' * self.otherwise}: {order}{tail}"

    def __str__(self) -> str:
        return f"prefer {self.line()}"

    def __repr__(self) -> str:
        return f"<Preference {self.line()}>"


class Importance(NamedTuple):
    """One `importance` line: variables, the more important first."""

    variables: tuple[Variable, ...]
    source: Source | None = None

    def __str__(self) -> str:
        return f"importance {' > '.join(map(str, self.variables))}"


def prefer(
    variable: Variable | Attribute,
    *chains: Iterable[object],
    when: Mapping[Variable, object] | Formula | None = None,
    otherwise: bool = False,
    by: str | None = None,
    regardless_of: Iterable[Variable] = (),
) -> Preference:
    """State a preference on `variable`.

    Each chain lists values, the better first, and `...` stands for those not named. `when`
    gives each parent a value or a set of values, or compares it with a number. `by` is "lowest"
    or "highest".

    >>> main, wine = Variable("main", ["meat", "fish"]), Variable("wine", ["red", "white", "rosé"])
    >>> print(prefer(wine, ["white", ...], when={main: "fish"}))
    prefer wine if main = fish: white > red > rosé
    """
    variable = as_ranked(variable)
    if bool(chains) == (by is not None):
        raise PrefError(f"the preference on {variable} needs one order", "give chains, or by=")
    if any(isinstance(chain, str) or not is_iterable(chain) for chain in chains):
        raise PrefError("a chain is a list of values", f"write prefer({variable}, [better, worse])")
    if otherwise and when is not None:
        raise PrefError("a statement cannot have both when and otherwise", "drop one of them")
    listed = [[v if v is ... else int(variable.position(v)) for v in chain] for chain in chains]
    return statement(
        variable,
        filled(variable, listed) if by is None else numeric_order(variable, by),
        tests_in(when),
        bool(otherwise),
        [as_ranked(other) for other in items_of(regardless_of, "variables")],
        by=by,
    )


def statement(
    variable: Variable,
    chains: tuple[Chain, ...],
    tests: Iterable[Among],
    otherwise: bool = False,
    regardless: Sequence[Variable] = (),
    source: Source | None = None,
    by: str | None = None,
) -> Preference:
    """Check the parts of a statement, and put them together."""
    if by is None and isinstance(variable, Quantity):
        refuse_chain(variable, source)
    when: dict[str, Among] = {}
    for test in tests:
        known = when.setdefault(test.variable.name, test)
        if known is not test:
            when[test.variable.name] = both(known, test)
    if variable.name in when:
        raise PrefError(
            f"the preference on {variable} depends on {variable} itself",
            "name only other variables in the condition",
            source,
        )
    if variable in regardless:
        raise PrefError(
            f"{variable} cannot be preferred regardless of itself",
            "name only other variables after 'regardless of'",
            source,
        )
    others = tuple(dict.fromkeys(regardless)) if regardless else ()
    return Preference(variable, chains, tuple(when.values()), otherwise, others, source, by)


def both(one: Among, other: Among) -> Among:
    """Join two tests of one variable."""
    written = one.comparison is not None or other.comparison is not None
    return Among(one.variable, one.mask & other.mask, one & other if written else None)


def refuse_chain(variable: Variable, source: Source | None = None) -> None:
    """Refuse to list the values of a quantity."""
    if isinstance(variable, Quantity):
        fix = "write 'by lowest' or 'by highest'; for a threshold, prefer a let of a comparison"
        raise PrefError(f"the values of the quantity {variable} are never listed", fix, source)


def some_order(variable: Variable) -> str:
    """Return an order that a message can suggest."""
    return "by lowest" if isinstance(variable, Quantity) else f"{spell(variable.values[0])} > ..."


def chained(pairs: Iterable[Sequence[int]]) -> tuple[Chain, ...]:
    """Join pairs that follow on each other, as one chain through a domain is quick to work with."""
    chains: list[list[int]] = []
    for better, worse in pairs:
        if not chains or chains[-1][-1] != better:
            chains.append([better])
        chains[-1].append(worse)
    return tuple(map(tuple, chains)) or ((0,),)


def filled(variable: Variable, chains: Sequence[Sequence[int | EllipsisType]]) -> tuple[Chain, ...]:
    """Put the values that `chains` do not name in the place of `...`."""
    refuse_chain(variable)
    named = {position for chain in chains for position in chain}
    if not all(chains) or any(list(chain).count(...) > 1 for chain in chains):
        raise PrefError(
            f"a chain on {variable} is empty, or has '...' twice", "write it as 'a > b > ...'"
        )
    rest = [p for p in range(len(variable.values)) if p not in named] if ... in named else []
    expanded = (
        tuple(p for item in chain for p in (rest if item is ... else [item])) for chain in chains
    )
    return tuple(chain for chain in expanded if chain)


def numeric_order(variable: Variable, by: str) -> tuple[Chain, ...]:
    """Order the whole domain by "lowest" or "highest". Unknown cells come last."""
    if str(by) not in ("lowest", "highest"):
        raise PrefError(f"cannot order by {by!r}", "write 'by lowest' or 'by highest'")
    if isinstance(variable, Quantity):
        return (range(len(variable.values))[:: 1 if by == "lowest" else -1],)
    amounts: Sequence[Any] = variable.used_numbers().amounts
    unknown = members(variable.numbers.unknown)
    known = [at for at, amount in enumerate(amounts) if amount is not None]
    return ((*sorted(known, key=amounts.__getitem__, reverse=by == "highest"), *unknown),)


def tests_in(when: Mapping[Variable, object] | Formula | None) -> list[Among]:
    """Return a condition as tests of single variables."""
    if when is None or isinstance(when, Mapping):
        return [Among(v := as_ranked(key), v.mask(values)) for key, values in (when or {}).items()]
    if isinstance(when, Variable):
        when = when._formula()
    tests = []
    for part in when.parts if isinstance(when, And) else (when,):
        test = as_test(part.parts[0] if isinstance(part, Not) else part)
        if test is None:
            raise PrefError(
                f"{part!r} cannot be the condition of a preference",
                "test single variables; give any other formula a name with let",
            )
        negated = isinstance(part, Not)
        tests.append(
            Among(test.variable, test.variable.everything ^ test.mask) if negated else test
        )
    return tests
