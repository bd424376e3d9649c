"""Why a wish is not met: it is infeasible, or it loses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from pyasp_pref.documents import Documented
from pyasp_pref.dominance.verdicts import Verdict, deciding
from pyasp_pref.engine import optima
from pyasp_pref.engine.request import Request
from pyasp_pref.errors import PrefError, Source, listing
from pyasp_pref.explanation.bounds import Nearest, nearest
from pyasp_pref.explanation.conflicts import conflicts_of, is_data
from pyasp_pref.fronts import undominated
from pyasp_pref.model.constraints.formulas import variables_in
from pyasp_pref.model.constraints.kinds import Constraint, Relation
from pyasp_pref.model.constraints.quantities import Definition
from pyasp_pref.model.outcomes import Outcome, outcome_of
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.usage import joins, unused_columns
from pyasp_pref.model.values import DECIMAL, Positions, Value, spell
from pyasp_pref.notebook import Displayed

_MOST_BOUNDS = 5


@dataclass(frozen=True)
class Loss(Documented):
    """The best outcome that meets a wish, and how a feasible one beats it."""

    best: Outcome
    winner: Outcome | None = None
    """None if no feasible outcome beats `best`."""
    variable: str | None = None
    """Under a total order, the variable that decides."""
    preferences: tuple[Preference, ...] = ()
    """The statements that hold for that variable."""
    proof: Verdict | None = None
    """Under any other model, the improving sequence from `best` to `winner`."""
    hidden: frozenset[str] = field(default=frozenset(), repr=False, compare=False)
    """The columns that `str` leaves out."""

    def document(self) -> dict[str, object]:
        named = {
            name: getattr(self, name) for name in ("best", "winner", "variable", "preferences")
        }
        return named | {"flips": self.proof.flips if self.proof else []}

    def __str__(self) -> str:
        shown = [name for name in self.best if name not in self.hidden]
        if self.winner is None:
            return f"no feasible outcome beats {Outcome((x, self.best[x]) for x in shown)}"
        differing = [name for name in shown if self.best[name] != self.winner[name]]
        ends = [
            listing((_pair(x, end[x]) for x in differing), 40) for end in (self.best, self.winner)
        ]
        lines = [f"the best outcome that meets it has {ends[0]}", f"it loses to {ends[1]}"]
        if self.variable is None:
            return "\n".join(lines) + str(self.proof).removeprefix("yes")
        lines.append(f"{deciding(self.variable, self.winner, self.best)}:")
        return "\n".join([*lines, *(_cited(s.source, str(s)) for s in self.preferences)])


class WhyNot(Displayed, Documented):
    """The answer of `why_not`. `str` gives it in sentences."""

    constraints: tuple[Constraint, ...] | None = None
    """A minimal set of constraints that rules out the whole wish; None if it is feasible."""
    wishes: Outcome | None = None
    """A minimal part of the wish that those constraints rule out."""
    mend: tuple[Constraint, ...] | None = None
    """A minimal set of constraints without which the whole wish is feasible."""

    def __init__(self, request: Request, wish: Positions) -> None:
        self._request, self._wish = request, wish
        for name in wish.keys() & request.given.keys():
            if wish[name] != request.given[name]:
                cause = f"the wish and the given values differ on {spell(name)}"
                raise PrefError(cause, "drop it from one of them")
        whole = request.given | wish
        tests = request.tests(whole)
        with conflicts_of(request) as conflicts:
            if conflict := conflicts.find(tests):
                self.wishes = outcome_of(
                    request.problem.variables, {x: whole[x] for x in conflict.names}
                )
                self.constraints = conflicts.constraints(conflict.numbers)
                if conflicts.rules_out([], tests):
                    raise PrefError(f"no outcome at all has {self.wishes}", "wish for other values")
                self.mend = conflicts.constraints(conflicts.correction(tests, conflict))

    @cached_property
    def nearest(self) -> tuple[Nearest, ...]:
        """For each bound among `constraints` that could be moved on its own: how far."""
        with self._request.resumed() as request:
            wished = replace(request, given=request.given | self._wish)
            conflict = self.constraints or ()
            found = (nearest(wished, bound, conflict) for bound in conflict[:_MOST_BOUNDS])
            return tuple(each for each in found if each is not None)

    @cached_property
    def loss(self) -> Loss | None:
        """How a feasible wish fares, worked out on first use; None if it is infeasible."""
        if self.constraints:
            return None
        with self._request.resumed() as request:
            positions = optima.best(replace(request, given=request.given | self._wish))
            assert positions is not None
            standing = undominated.standing(request, positions)
        model, best = request.problem.preferences, outcome_of(request.problem.variables, positions)
        hidden = frozenset(unused_columns(request.problem) - self._wish.keys())
        if standing.better is None or not (model.is_total and model.hierarchy()):
            return Loss(best, standing.better, proof=standing.proof, hidden=hidden)
        comparison = model.relation(request.problem.positions(standing.better), positions)
        name = None if comparison is None else comparison.variable
        table = next(t for t in model.tables_of(positions) if t.variable.name == name)
        return Loss(best, standing.better, name, tuple(table.holding(positions)), hidden=hidden)

    def document(self) -> dict[str, object]:
        keys = "constraints", "wishes", "mend", "loss", *["nearest"] * bool(self.nearest)
        named = {name: getattr(self, name) for name in keys}
        return {"feasible": self.loss is not None} | named

    def __str__(self) -> str:
        if not self.constraints or not self.mend:
            return f"the {'wish' if self._wish else 'model'} is feasible\n{self.loss}"
        what = self.wishes or "every outcome"
        goal = "meet the wish" if self._wish else "make the model feasible"
        lines = [f"{what} is ruled out by:", *cited(self.constraints)]
        catalogues = [c for c in self.constraints if isinstance(c, Relation) and c.is_catalogue]
        lines += [
            f"  {a.label} and {b.label} are joined on {listing(on)}"
            for a, b, on in joins(catalogues)
        ]
        lines += map(str, self.nearest)
        if changes := [_change(c) for c in self.mend if is_data(c)]:
            lines += [f"to {goal}, change the data:", *changes]
        if rules := [c for c in self.mend if not is_data(c)]:
            lines += ["and give up:" if changes else f"to {goal}, give up:", *cited(rules)]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<WhyNot constraints={self.constraints!r}, wishes={self.wishes!r}>"


def cited(constraints: Iterable[Constraint]) -> Iterator[str]:
    """Yield an indented line for each constraint, with its place."""
    files = []
    for constraint in constraints:
        if isinstance(constraint, Relation) and constraint.is_catalogue:
            files.append(constraint.label)
        else:
            yield _cited(constraint.source, constraint.excerpt())
    if files:
        yield f"  the rows of {listing(files, 12)}"


def _change(data: Constraint) -> str:
    """Say what a catalogue or a `let` lacks. Neither can be given up, since others name it."""
    if isinstance(data, Definition):
        columns = list(dict.fromkeys(variables_in(data.formula)))
        blanks = f", or numbers in the unknown cells of {listing(columns)}" * bool(columns)
        return f"  {data.variable} needs other parts{blanks}"
    return f"  {data.label} needs a row that fits"


def _pair(name: str, value: Value) -> str:
    return f"{spell(name)} = {value if DECIMAL.fullmatch(str(value)) else spell(value)}"


def _cited(source: Source | None, text: str) -> str:
    return f"  {source._replace(column=0)}: {text}" if source else f"  {text}"
