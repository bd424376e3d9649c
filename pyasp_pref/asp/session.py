"""One request's use of a loaded model: what it adds holds for it alone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress, count
from operator import itemgetter

from pyasp_pref.asp.backend import ON, RELEASED, Truth
from pyasp_pref.asp.loaded import Loaded
from pyasp_pref.asp.translation import Formulas
from pyasp_pref.model.constraints.formulas import Formula, Variable
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock


class Session:
    """The outcomes that a request allows, as the answer sets of `solver`."""

    def __init__(self, loaded: Loaded, problem: Problem, clock: Clock) -> None:
        """`problem` has the constraints of `loaded`, and the preferences of the request."""
        self.loaded, self.problem, self.clock = loaded, problem, clock
        self.solver, self.circuit = loaded.control, loaded.circuit
        self.values = self.circuit.values
        self.solver.clock = clock
        self.on_close: dict[int, int] = {}
        """The externals that this request has set, each with the value that it gets afterwards."""
        self._formulas = Formulas(self.circuit)
        self._guard = 0
        self._last: Positions = {}
        self._projected = False
        clock.status = "solving"

    def close(self) -> None:
        """Retire what was added."""
        self.solver.rules.externals |= self.on_close
        self.solver.assumed = []
        self.solver.project([])
        self.solver.configure(enum_mode="auto")

    def literal(self, formula: Formula) -> int:
        """Return a literal that is true exactly when `formula` is."""
        return self._formulas.literal(formula)

    def literals(self, positions: Positions) -> list[int]:
        """Return the literals that say an assignment."""
        return [self.values[name][position] for name, position in positions.items()]

    def forbid(self, nogood: Iterable[int]) -> None:
        """Keep some literals from all being true, until the request ends."""
        if not self._guard:
            self._guard = self.circuit.new_atom()
            self.solver.rules.externals[self._guard], self.on_close[self._guard] = ON, RELEASED
        self.solver.rules.nogoods.append([*nogood, self._guard])

    def switch_for(self, literal: int) -> int:
        """Return a new atom that, if assumed, makes `literal` true."""
        switch = self.circuit.new_atom()
        self.solver.rules.choices.append(switch)
        self.forbid([switch, -literal])
        return switch

    def value(self, truth: Truth, name: str) -> int:
        """Read one variable from an answer set, trying first the value that it had last."""
        literals = self.values[name]
        if len(literals) == 2:
            return 1 if truth(literals[1]) else 0
        last = self._last.get(name, 0)
        if not truth(literals[last]):
            last = self._last[name] = next(compress(count(), map(truth, literals)))
        return last

    def read(self, truth: Truth) -> Positions:
        """Read all variables from an answer set."""
        if "reading" not in self.loaded.kept:
            sizes = [*map(len, self.values.values())]
            pairs = compress(self.values.values(), map((2).__eq__, sizes))
            self.loaded.kept["reading"] = (
                [*compress(self.values, map((2).__eq__, sizes))],
                [*map(itemgetter(1), pairs)],
                [*compress(self.values, map((2).__ne__, sizes))],
            )
        binary, atoms, others = self.loaded.kept["reading"]
        positions = dict(zip(binary, truth.of(atoms), strict=True))
        for name in others:
            positions[name] = self.value(truth, name)
        return positions

    def project(self, variables: Sequence[Variable]) -> None:
        """Make answer sets that agree on `variables` count as one. Only the first call counts."""
        if not self._projected:
            self._projected = True
            atoms = {abs(literal) for v in variables for literal in self.values[v.name]}
            self.solver.project([self.circuit.true, *sorted(atoms)])  # no atom means no projection
