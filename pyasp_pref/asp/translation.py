"""From a problem's constraints to a circuit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, count, pairwise

from pyasp_pref.asp.backend import GroundRules, Weighted
from pyasp_pref.asp.circuit import Circuit, Literals
from pyasp_pref.asp.diagrams import add_relation
from pyasp_pref.errors import PrefError
from pyasp_pref.model.constraints.formulas import (
    RELATIONS,
    AllDifferent,
    Among,
    And,
    Compare,
    Formula,
    Iff,
    Implies,
    Not,
    Or,
    Variable,
)
from pyasp_pref.model.constraints.kinds import Clauses, Relation, Requirement
from pyasp_pref.model.problem import Packed, Problem
from pyasp_pref.model.values import Value, mask_of, members
from pyasp_pref.resources import Clock, enforce, limits

PAIRS_UP_TO = 4
"""Up to this many values exclude each other in pairs, and more by one sum."""


def translated(problem: Problem, clock: Clock) -> tuple[Circuit, list[int]]:
    """Return the circuit for a fact file, and where the nogoods of each constraint end."""
    new_atom = count(1).__next__
    circuit = Circuit(
        new_values(problem.variables, new_atom, packed=False), new_atom, GroundRules()
    )
    circuit.hints = circuit.nogoods  # in facts, a hint goes with the constraint that caused it
    return circuit, add_constraints(circuit, problem.constraints, clock)


def new_values(
    variables: Sequence[Variable], new_atom: Callable[[], int], *, packed: bool
) -> Literals:
    """Give each value an atom. If `packed`, two values are an atom's negative and the atom."""
    return {
        v.name: (-(atom := new_atom()), atom)
        if packed and len(v.values) == 2
        else [new_atom() for _ in v.values]
        for v in variables
    }


def add_domains(rules: GroundRules, domains: Iterable[Sequence[int]]) -> None:
    """Make exactly one literal of each domain true, as `core/outcome.lp` does."""
    for literals in domains:
        if literals[0] < 0:
            rules.choices.append(literals[1])
            continue
        rules.choices += literals
        rules.nogoods.append([-literal for literal in literals])
        if len(literals) <= PAIRS_UP_TO:
            rules.nogoods += combinations(literals, 2)
        else:
            rules.sums.append((0, 2, [(literal, 1) for literal in literals]))


def add_constraints(circuit: Circuit, constraints: Packed, clock: Clock) -> list[int]:
    """Add the nogoods of all but programs. Return their number after each constraint."""
    _check_size(constraints)
    formulas, ends = Formulas(circuit), []
    for constraint in constraints:
        clock.check()
        if isinstance(constraint, Clauses):
            _add_clauses(circuit, constraint)
        elif isinstance(constraint, Relation):
            add_relation(circuit, constraint)
        elif isinstance(constraint, Requirement):
            try:
                formulas.require(constraint.formula, True)
            except PrefError as error:
                error.source = constraint.source
                raise
        ends.append(len(circuit.nogoods))
    return ends


def _check_size(constraints: Packed) -> None:
    """Refuse constraints that are short to write but long to translate, before any work."""
    size = 0
    for item in constraints:
        if isinstance(item, Relation):
            size += len(item.rows) * len(item.variables) + len(item.variables[0].values)
        elif isinstance(item, Requirement):
            size += _width(item.formula)
        else:
            continue
        if size > limits.ground_size:
            enforce("ground_size", size, "the translation of the constraints", item.source)


def _width(formula: Formula) -> int:
    """Count the values that the gates of a formula range over, a shared part once."""
    size, pending, seen = 0, [formula], set()
    while pending:
        if isinstance(part := pending.pop(), Among):
            inside = part.mask.bit_count()
            size += len(part.variable.values) - inside if part is formula else 1
            continue
        for item in part.mentions():
            if isinstance(item, Variable):
                size += len(item.values)
            elif id(item) not in seen:
                seen.add(id(item))
                pending.append(item)
    return size


def _add_clauses(circuit: Circuit, clauses: Clauses) -> None:
    atoms = [circuit.values[variable.name][1] for variable in clauses.variables]
    if atoms == list(range(1, len(atoms) + 1)):  # as when the file declares the first variables
        circuit.nogoods += clauses.nogoods
    else:
        literal = [0, *atoms, *(-atom for atom in reversed(atoms))].__getitem__
        circuit.nogoods += [[*map(literal, nogood)] for nogood in clauses.nogoods]


class Formulas:
    """Translates formulas. Recursion is on nesting, which a formula bounds when it is built."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        # By `id`, as equality would walk the formula. Holding the formula keeps its `id` taken.
        self._literals: dict[int, tuple[int, Formula]] = {}

    def require(self, formula: Formula, wanted: bool) -> None:
        """Add nogoods that hold exactly when `formula` has the `wanted` truth value."""
        circuit = self._circuit
        nogoods = circuit.nogoods
        sign = 1 if wanted else -1
        if isinstance(formula, Or if wanted else And):
            nogoods.append([-sign * self.literal(part) for part in formula.parts])
        elif isinstance(formula, And | Or | Not):
            for part in formula.parts:
                self.require(part, wanted != isinstance(formula, Not))
        elif isinstance(formula, Implies) and wanted:
            premise, conclusion = formula.parts
            premises = premise.parts if isinstance(premise, And) else (premise,)
            conclusions = conclusion.parts if isinstance(conclusion, Or) else (conclusion,)
            nogoods.append([*map(self.literal, premises), *(-self.literal(c) for c in conclusions)])
        elif isinstance(formula, Iff):
            one, other = map(self.literal, formula.parts)
            nogoods += [(one, -sign * other), (-one, sign * other)]
        elif isinstance(formula, Among):
            excluded = formula.mask ^ formula.variable.everything if wanted else formula.mask
            nogoods += [(circuit.values[formula.variable.name][p],) for p in members(excluded)]
        elif isinstance(formula, AllDifferent) and wanted:
            nogoods += list(self._clashes(formula))
        elif isinstance(formula, AllDifferent) and len(formula.variables) == 2:
            for holders in self._holders(formula.variables):
                one, other = [*holders, -circuit.true][:2]
                nogoods += [(one, -other), (-one, other)]
        else:
            whole = self.literal(formula)
            nogoods.append((-sign * whole,))

    def literal(self, formula: Formula) -> int:
        """Return a literal that is true exactly when `formula` is."""
        if id(formula) not in self._literals:
            self._literals[id(formula)] = self._new_literal(formula), formula
        return self._literals[id(formula)][0]

    def _new_literal(self, formula: Formula) -> int:
        circuit = self._circuit
        match formula:
            case Among(variable, mask):
                return circuit.among(variable, mask)
            case Not((part,)):
                return -self.literal(part)
            case And(parts):
                return circuit.all_of(map(self.literal, parts))
            case Or(parts):
                return circuit.any_of(map(self.literal, parts))
            case Implies((premise, conclusion)):
                return circuit.any_of((-self.literal(premise), self.literal(conclusion)))
            case Iff(parts):
                one, other = map(self.literal, parts)
                return circuit.all_of(
                    (circuit.any_of((-one, other)), circuit.any_of((one, -other)))
                )
            case AllDifferent():
                return -circuit.any_of(map(circuit.all_of, self._clashes(formula)))
            case Compare():
                return self._comparison(formula)
        raise PrefError(f"{type(formula).__name__} is not a kind of formula", "use those of pp")

    def _holders(self, variables: Sequence[Variable]) -> list[list[int]]:
        """Return for each value the literals of the variables that may have it."""
        holders: dict[Value, list[int]] = {}
        for variable in variables:
            literals = self._circuit.values[variable.name]
            for value, literal in zip(variable.values, literals, strict=True):
                holders.setdefault(value, []).append(literal)
        return list(holders.values())

    def _clashes(self, formula: AllDifferent) -> Iterator[list[int]]:
        for holders in self._holders(formula.variables):
            if len(holders) == 2:
                yield holders
            elif len(holders) > 2:
                yield [self._circuit.at_least(2, [(literal, 1) for literal in holders])]

    def _comparison(self, formula: Compare) -> int:
        circuit = self._circuit
        difference = formula.left - formula.right
        constant, terms = difference.constant, difference.terms
        if len(terms) == 1 and isinstance(only := terms[0][1], Variable):
            holds, weight = RELATIONS[formula.relation], terms[0][0]
            good = (p for p, v in enumerate(only.values) if holds(weight * int(v) + constant, 0))
            return circuit.among(only, mask_of(good))
        addends: Weighted = []
        for weight, item in terms:
            if isinstance(item, Formula):
                addends.append((self.literal(item), weight))
            else:
                lowest, steps = self._staircase(item)
                constant += weight * lowest
                addends += [(literal, weight * step) for literal, step in steps]
        relation = formula.relation
        if relation in (">=", "<"):
            literal = circuit.at_least(-constant, addends)
        elif relation in (">", "<="):
            literal = circuit.at_least(1 - constant, addends)
        else:
            bounds = circuit.at_least(-constant, addends), -circuit.at_least(1 - constant, addends)
            literal = circuit.all_of(bounds)
        return literal if relation in (">=", ">", "=") else -literal

    def _staircase(self, variable: Variable) -> tuple[int, Weighted]:
        """Write an integer variable as its lowest value plus a step for each bound it reaches.

        The steps add up to the range of the domain, where its values could overflow a sum.
        """
        circuit = self._circuit
        if variable.name not in circuit.staircases:
            numbers = map(int, variable.values)
            falling = sorted(zip(numbers, circuit.values[variable.name], strict=True), reverse=True)
            steps, reached = [], -circuit.true
            for (value, literal), (lower, lower_literal) in pairwise(falling):
                reached = circuit.any_of((reached, literal))
                steps.append((reached, value - lower))
                circuit.hint((reached, lower_literal))
            circuit.staircases[variable.name] = falling[-1][0], steps
        return circuit.staircases[variable.name]
