"""Why a wish is not met: it is infeasible, or it loses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from pyasp_pref.asp.request import Request
from pyasp_pref.documents import Documented
from pyasp_pref.dominance.verdicts import Verdict, deciding
from pyasp_pref.errors import PrefError, Source
from pyasp_pref.explanation.conflicts import conflicts_of
from pyasp_pref.model.constraints.kinds import Constraint
from pyasp_pref.model.outcomes import Outcome, outcome_of
from pyasp_pref.model.preferences.base import TotalOrder
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.values import Positions, spell
from pyasp_pref.notebook import Displayed
from pyasp_pref.pareto_sets import undominated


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

    def _document(self) -> dict[str, object]:
        named = {
            name: getattr(self, name) for name in ("best", "winner", "variable", "preferences")
        }
        return named | {"flips": self.proof.flips if self.proof else []}

    def __str__(self) -> str:
        if self.winner is None:
            return f"no feasible outcome beats {self.best}"
        lines = [f"the best outcome that meets it is {self.best}", f"it loses to {self.winner}"]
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
        with conflicts_of(request) as conflicts:
            if conflict := conflicts.find(whole):
                self.constraints = conflicts.constraints(conflict.numbers)
                self.wishes = outcome_of(request.problem.variables, conflict.choices)
                self.mend = conflicts.constraints(conflicts.mend(whole, conflict))

    @cached_property
    def loss(self) -> Loss | None:
        """How a feasible wish fares, worked out on first use; None if it is infeasible."""
        if self.constraints:
            return None
        with self._request.resumed() as request:
            positions = undominated.best(replace(request, given=request.given | self._wish))
            assert positions is not None
            standing = undominated.standing(request, positions)
        model, best = request.problem.preferences, outcome_of(request.problem.variables, positions)
        if standing.better is None or not isinstance(model, TotalOrder):
            return Loss(best, standing.better, proof=standing.proof)
        name = model.compare(standing.better, best).variable
        table = next(t for t in model.tables_of(positions) if t.variable.name == name)
        return Loss(best, standing.better, name, tuple(table.holding(positions)))

    def _document(self) -> dict[str, object]:
        named = {name: getattr(self, name) for name in ("constraints", "wishes", "mend", "loss")}
        return {"feasible": self.loss is not None} | named

    def __str__(self) -> str:
        if not self.constraints or not self.mend:
            return f"the {'wish' if self._wish else 'model'} is feasible\n{self.loss}"
        what = self.wishes or "every outcome"
        goal = "meet the wish" if self._wish else "make the model feasible"
        lines = [f"{what} is ruled out by:", *cited(self.constraints)]
        return "\n".join([*lines, f"to {goal}, give up:", *cited(self.mend)])

    def __repr__(self) -> str:
        return f"<WhyNot constraints={self.constraints!r}, wishes={self.wishes!r}>"


def cited(constraints: Iterable[Constraint]) -> Iterator[str]:
    """Yield an indented line for each constraint, with its place."""
    return (_cited(constraint.source, constraint.excerpt()) for constraint in constraints)


def _cited(source: Source | None, text: str) -> str:
    return f"  {source._replace(column=0)}: {text}" if source else f"  {text}"
