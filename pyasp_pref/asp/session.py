"""One request's use of a loaded model: what it adds holds for it alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count, starmap

from pyasp_pref.asp.backend import ON, RELEASED, Truth
from pyasp_pref.asp.loaded import Loaded
from pyasp_pref.model.bounds import Bounds
from pyasp_pref.model.constraints.formulas import Attribute, Formula, Sum, Variable
from pyasp_pref.model.constraints.quantities import Derived, Quantity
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
        self.is_first, loaded.sessions = not loaded.sessions, loaded.sessions + 1
        self.breaks_ties = True
        self.solver.clock, self.solver.bounds = clock, Bounds(loaded.bounds)
        self.solver.project([])
        self.solver.configure(enum_mode="auto")
        self.on_close: dict[int, int] = {}
        """The externals that this request has set, each with the value that it gets afterwards."""
        self.floors: dict[tuple[str, int], int] = {}
        """The least cost that is left for a quantity under a direction, where that is proven."""
        loaded.define(problem.derived_variables[len(loaded.problem.derived_variables) :])
        self._readers = {v.name: self._reader(v) for v in problem.derived_variables}
        self._guard = 0
        self._last: Positions = {}
        self._projected = False
        for name in loaded.columns.keys() & problem.preferences._variables.keys():
            self.values[name]  # no literal can be made once a solve is under way
        clock.status = "solving"

    def close(self) -> None:
        """Retire what was added. This calls no clingo, which may be gone when Python ends."""
        self.solver.rules.externals |= self.on_close
        self.solver.assumed = []

    def choice(self, name: str, position: int) -> int:
        """Return the literal that a variable has a value."""
        if type(position) is int and name not in self._readers:
            return self.values[name][position]
        variable = self.problem.variable(name)
        return self.circuit.among(variable, variable.mask_at(position))

    def stated(self, formula: Formula) -> int:
        """Return the literal of a formula that solves will assume."""
        literal = self.circuit.literal(formula)
        self.solver.bounds.add(formula, literal)
        return literal

    def switch_on(self, formula: Formula) -> int:
        """Return a new atom that, if assumed, makes a formula true."""
        switch = self.switch_for(self.circuit.literal(formula))
        self.solver.bounds.add(formula, switch)
        return switch

    def literals(self, positions: Positions) -> list[int]:
        """Return the literals that say an assignment."""
        return list(starmap(self.choice, positions.items()))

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

    def read(self, truth: Truth) -> Positions:
        """Read all variables from an answer set."""
        loaded = self.loaded
        if "reading" not in loaded.kept:
            names = [
                v.name for v in loaded.problem.chosen_variables if v.name not in loaded.columns
            ]
            binary = [name for name in names if len(self.values[name]) == 2]
            others = [name for name in names if len(self.values[name]) != 2] * (
                len(binary) < len(names)
            )
            loaded.kept["reading"] = binary, [self.values[name][1] for name in binary], others
        binary, atoms, others = loaded.kept["reading"]
        positions = dict(zip(binary, truth.of(atoms), strict=True))
        for name in others:  # the value that a variable had last is the likeliest
            literals, last = self.values[name], self._last.get(name, 0)
            if not truth(literals[last]):
                last = self._last[name] = next(compress(count(), map(truth, literals)))
            positions[name] = last
        for rows in loaded.catalogues:
            positions.update(rows.read(truth))
        for name, reader in self._readers.items():
            positions[name] = reader(truth, positions)
        return positions

    def _reader(self, variable: Derived) -> Callable[[Truth, Positions], int]:
        if not isinstance(variable, Quantity):
            literal = self.values[variable.name][1]
            return lambda truth, _: int(truth(literal))
        # Columns are read off the row, so a total that is only shown needs no literals for them.
        terms, scale = variable.flat.terms, 10**variable.values.places
        listed = [
            (
                (x.variable if isinstance(x, Attribute) else x).name,
                x.numbers.amounts,
                int(w * scale // 10**x.numbers.places),
            )
            for w, x in terms
            if isinstance(x, Variable | Attribute)
        ]
        rest = Sum(
            tuple(t for t in terms if not isinstance(t[1], Variable | Attribute)),
            variable.flat.constant,
        )
        constant, addends, own = self.circuit.linear(rest)
        literals, weights = [x for x, _ in addends], [w for _, w in addends]
        start = variable.values.amounts.start

        def read(truth: Truth, positions: Positions) -> int:
            counted = constant + sum(compress(weights, truth.of(literals)))
            cells = sum(factor * (amounts[positions[x]] or 0) for x, amounts, factor in listed)
            return int(counted * scale // own + cells - start)

        return read

    def project(self, variables: Sequence[Variable]) -> None:
        """Make answer sets that agree on `variables` count as one. Only the first call counts."""
        if not self._projected:
            self._projected = True
            atoms = {abs(literal) for v in variables for literal in self.values[v.name]}
            self.solver.project([self.circuit.true, *sorted(atoms)])  # no atom means no projection
