"""Why variables of an optimum did not get their first choice."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pyasp_pref.documents import Documented
from pyasp_pref.engine.request import Request
from pyasp_pref.errors import listing
from pyasp_pref.explanation.conflicts import Conflict, Conflicts, conflicts_of
from pyasp_pref.explanation.wishes import cited
from pyasp_pref.model.constraints.formulas import Among
from pyasp_pref.model.constraints.kinds import Constraint
from pyasp_pref.model.outcomes import Outcome, outcome_of
from pyasp_pref.model.runs import runs
from pyasp_pref.model.values import Positions, Value, mask_of, spell
from pyasp_pref.notebook import Displayed, preformatted

_SHOWN = 20
"""How many variables a notebook works out."""


@dataclass(frozen=True, slots=True)
class Obstacle(Documented):
    """Better values, and a minimal set of constraints and choices that rules them all out."""

    values: tuple[Value, ...]
    choices: Outcome
    """Values of the optimum that are given or more important; in a CP-net, any of its values."""
    constraints: tuple[Constraint, ...]
    """Empty if the variable itself is given, or if a cycle makes the values no real gain."""
    beyond: bool = False
    """Whether this holds for all further values too. Those of a quantity are not listed."""


@dataclass(frozen=True)
class Shortfall(Displayed, Documented):
    """What kept one variable from its better values. `str` gives it in sentences."""

    variable: str
    value: Value
    obstacles: tuple[Obstacle, ...]

    def __str__(self) -> str:
        lines = [f"{spell(self.variable)} = {spell(self.value)}"]
        for obstacle in self.obstacles:
            names = listing(map(spell, obstacle.values), 3 if len(obstacle.values) > 20 else 8)
            if obstacle.beyond:
                names += (
                    " or lower" if float(obstacle.values[0]) < float(self.value) else " or higher"
                )
            start = f"  {names} would be better, but "
            verb = "is" if len(obstacle.values) == 1 else "are"
            if obstacle.constraints:
                context = f"with {obstacle.choices} " if obstacle.choices else ""
                subject = ("it " if verb == "is" else "they ") * bool(context)
                lines.append(f"{start}{context}{subject}{verb} ruled out by:")
                lines += ["  " + line for line in cited(obstacle.constraints)]
            elif list(obstacle.choices) == [self.variable]:
                lines.append(f"{start}{obstacle.choices} is given")
            elif obstacle.choices:
                lines.append(f"{start}with {obstacle.choices} no value has it")
            else:
                place = "any that is allowed" if obstacle.beyond or verb == "are" else "there"
                lines.append(f"{start}improving flips lead from {place} back to this outcome")
        return "\n".join(lines)


class Explanation(Mapping[str, Shortfall], Documented):
    """The variables of `outcome` that missed their first choice, the most important first.

    Each `Shortfall` is worked out when it is looked up.
    """

    def __init__(self, request: Request, positions: Positions) -> None:
        problem = self._problem = request.problem
        self.outcome = outcome_of(problem.variables, positions)
        self._request, self._given, self._positions = request, request.given, positions
        tables = list(problem.preferences.tables_of(self._positions))
        self._order = [table.variable.name for table in tables]
        seen, ties = problem.preferences.seen(positions), problem.preferences.ties
        missed = (table.missed(seen, ties.get(table.variable.name, ())) for table in tables)
        self._missed = {x: chains for x, chains in zip(self._order, missed, strict=True) if chains}
        self._known: dict[str, Shortfall] = {}

    def __getitem__(self, name: str) -> Shortfall:
        if name not in self._known:
            chains = self._missed[name]
            with self._request.resumed() as request, conflicts_of(request) as conflicts:
                obstacles = tuple(o for c in chains for o in self._obstacles(conflicts, name, c))
            self._known[name] = Shortfall(name, self.outcome[name], obstacles)
        return self._known[name]

    def document(self) -> dict[str, object]:
        return {"status": "optimal", "outcome": self.outcome, "shortfalls": [*self.values()]}

    def __contains__(self, name: object) -> bool:
        return name in self._missed

    def __iter__(self) -> Iterator[str]:
        return iter(self._missed)

    def __len__(self) -> int:
        return len(self._missed)

    def __str__(self) -> str:
        return "\n".join(map(str, self.values())) or "every variable has its first choice"

    def __repr__(self) -> str:
        return f"<Explanation of {listing(map(spell, self)) or 'no variable'}>"

    def _repr_html_(self) -> str:
        if len(self) <= _SHOWN:
            return preformatted(str(self))
        shown = [str(self[name]) for name in list(self)[:_SHOWN]]
        return preformatted("\n".join([*shown, f"... and {len(self) - _SHOWN:,} more"]))

    def _obstacles(
        self, conflicts: Conflicts, name: str, missed: Sequence[int]
    ) -> Iterator[Obstacle]:
        problem, variable = self._problem, self._problem.variable(name)
        beyond = isinstance(missed, range)

        def obstacle(
            group: Sequence[int], names: Sequence[str], numbers: Sequence[int]
        ) -> Obstacle:
            values = tuple(variable.values[p] for p in (group[-1:] if beyond else group))
            choices = problem.outcome({other: self._positions[other] for other in names})
            return Obstacle(values, choices, conflicts.constraints(numbers), beyond)

        if name in self._given:
            yield obstacle(missed, [name], ())
            return
        ranked = problem.preferences.is_total
        others = self._order[: self._order.index(name)] if ranked else self._order
        fixed = {x: self._positions[x] for x in (*self._given, *others) if x != name}
        context = dict(zip(fixed, self._request.tests(fixed), strict=True))
        is_scale = name in problem.preferences.scales
        while missed:
            mask = (
                runs([range(min(missed[0], missed[-1]), max(missed[0], missed[-1]) + 1)])
                if beyond
                else mask_of(missed if is_scale else missed[:1])
            )
            found = conflicts.find([Among(variable, mask), *context.values()])
            numbers, names = found or Conflict([], [])
            choices = [context[other] for other in names if other != name]
            tests = ((p, Among(variable, 1 << p)) for p in missed[1:])
            alike = (p for p, test in tests if conflicts.rules_out(numbers, [*choices, test]))
            group = missed if is_scale else [missed[0], *alike]
            yield obstacle(group, [test.variable.name for test in choices], numbers)
            missed = [] if is_scale else sorted({*missed} - {*group}, key=missed.index)
