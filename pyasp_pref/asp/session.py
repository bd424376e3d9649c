"""A solver that holds the constraints of one problem.

A small problem enters as facts, which the encodings ground. A large one enters through clingo's
backend, as the ground rules that the encodings would give. Both come from one `Circuit`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, compress, count
from typing import Literal

from pyasp_pref.asp import facts, rules
from pyasp_pref.asp.circuit import Circuit, Literals
from pyasp_pref.asp.control import Backend, Control, Truth, term
from pyasp_pref.asp.programs import isolated_programs
from pyasp_pref.asp.translation import translate
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.kinds import Clauses, Program, Relation
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Positions
from pyasp_pref.resources import Clock, collector_paused

Route = Literal["facts", "backend"]

FACTS_UP_TO = 300
"""The most values, constraints and rows that enter as facts; `docs/benchmarks.md` has the cost."""


class Session:
    """The feasible outcomes of a problem, as the answer sets of `solver`."""

    values: Literals
    circuit: Circuit | None = None
    """The constraints over the solver's own literals, if they came through the backend."""
    switches: Sequence[int] = ()

    def __init__(
        self,
        problem: Problem,
        given: Positions,
        clock: Clock,
        options: Sequence[str] = (),
        *,
        route: Route | None = None,
        encoding: str | None = None,
        switched: bool = False,
    ) -> None:
        """Load `problem`. An `encoding` is given the preferences too, always as facts.

        If `switched`, a constraint counts only while its atom in `switches` is true.
        """
        clock.check()
        clock.status = "loading the constraints"
        self.problem = problem
        self.given = given
        self.solver = Control(clock, options)
        self.has_programs = any(isinstance(item, Program) for item in problem.packed)
        self._last: Positions = {}
        self._projected = False
        with collector_paused():
            if not switched and (encoding or (route or _route(problem)) == "facts"):
                self._load_facts(encoding)
            else:
                self._load_rules(switched)
        with self.solver.backend() as backend:
            for literal in self.literals(given):
                backend.add_rule([], [-literal])
        clock.status = "solving"

    @contextmanager
    def extended(self) -> Iterator[tuple[Backend, Circuit]]:
        """Open the program for more rules, and for a circuit that is added when the block ends."""
        with collector_paused(), self.solver.backend() as backend:
            circuit = Circuit(self.values, backend.add_atom)
            yield backend, circuit
            rules.add_circuit(backend, circuit, self.solver.clock)

    def literals(self, positions: Positions) -> list[int]:
        """Return the literals that say an assignment."""
        return [self.values[name][position] for name, position in positions.items()]

    def value(self, truth: Truth, name: str) -> int:
        """Read one variable from an answer set, trying first the value that it had last."""
        literals = self.values[name]
        if len(literals) == 2:
            return 1 if truth(literals[1]) else 0
        last = self._last.get(name, 0)
        if not truth(literals[last]):
            last = self._last[name] = next(compress(count(), map(truth, literals)))
        return last

    def read(self, truth: Truth, variables: Iterable[Variable] | None = None) -> Positions:
        """Read `variables`, by default all, from an answer set."""
        listed, value = self.problem.variables if variables is None else variables, self.value
        return {variable.name: value(truth, variable.name) for variable in listed}

    def project(self, variables: Iterable[Variable]) -> None:
        """Make answer sets that agree on `variables` count as one. Only the first call counts."""
        if self._projected:
            return
        self._projected = True
        with self.solver.backend() as backend:
            constant = backend.add_atom()  # clingo takes an empty projection for none
            backend.add_rule([constant])
            atoms = {abs(literal) for v in variables for literal in self.values[v.name]}
            backend.add_project([constant, *sorted(atoms)])
        self.solver.configure(project="project")

    def _load_facts(self, encoding: str | None) -> None:
        problem, solver = self.problem, self.solver
        circuit, ends = translate(problem, count(1).__next__, solver.clock, packed=False)
        lines = chain(
            facts.domain_facts(problem, circuit.values, named=self.has_programs),
            facts.constraint_facts(problem, circuit, ends, named=False),
            facts.preference_facts(problem, circuit.values) if encoding else (),
        )
        solver.ground(lines, [encoding or "feasible.lp"])
        self._ground_programs(packed=False)
        never = solver.false_literal()
        self.values = {
            name: [solver.literal("true", atom) or never for atom in atoms]
            for name, atoms in circuit.values.items()
        }

    def _load_rules(self, switched: bool) -> None:
        problem, solver = self.problem, self.solver
        numbers = [c for c, p in enumerate(problem.packed, 1) if isinstance(p, Program)]
        named = [(v.name, value) for v in problem.variables if numbers for value in v.values]
        if numbers:  # atoms that are named through the backend would be grounded wrongly
            inputs = [f"#external holds({term(name)},{term(value)})." for name, value in named]
            guard = "{{ enforced({}) }}." if switched else "enforced({})."
            solver.ground([*inputs, *map(guard.format, numbers)])
            self._ground_programs(packed=True)
        with solver.backend() as backend:
            circuit, ends = translate(problem, backend.add_atom, solver.clock, packed=True)
            self.values, self.circuit = circuit.values, circuit
            if switched:
                guards = {c: solver.literal("enforced", c) or 0 for c in numbers}
                self.switches = rules.add_switches(backend, problem, circuit, ends, guards)
            rules.add_domains(backend, circuit.values)
            # Bundles load faster but search slower, which pays on the clauses of feature models.
            bundle = any(isinstance(item, Clauses) for item in problem.packed)
            rules.add_circuit(backend, circuit, solver.clock, bundle)
            for pair, literal in zip(named, chain(*self.values.values()), strict=False):
                backend.add_rule([solver.literal("holds", *pair) or 0], [literal])

    def _ground_programs(self, *, packed: bool) -> None:
        """Ground each program on its own, so that an error can name it."""
        clock = self.solver.clock
        for number, program, lines in isolated_programs(self.problem, clock, packed=packed):
            self.solver.ground(lines, part=f"program{number}", origin=program)


def _route(problem: Problem) -> Route:
    size = sum(len(variable.values) for variable in problem.variables)
    for item in problem.packed:
        if isinstance(item, Relation | Clauses):
            size += len(item.rows if isinstance(item, Relation) else item.nogoods)
    return "facts" if size + len(problem.packed) <= FACTS_UP_TO else "backend"
