"""Which constraints an outcome breaks, evaluated as they were written."""

from __future__ import annotations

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
    Sum,
    Variable,
)
from pyasp_pref.model.constraints.kinds import (
    ANY,
    Clauses,
    Constraint,
    Program,
    Relation,
    Requirement,
)
from pyasp_pref.model.outcomes import Assignment, complete
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.problem import Problem, as_problem
from pyasp_pref.model.values import Positions, Value


def violations(problem: Problem | Preferences, outcome: Assignment) -> tuple[Constraint, ...]:
    """Return the constraints that a complete outcome breaks: none if it is feasible.

    >>> from pyasp_pref import loads
    >>> problem = loads('''
    ...     var x: 1..5
    ...     require x < 3
    ... ''')
    >>> violations(problem, {"x": 4})
    (<Constraint require x < 3>,)
    """
    problem = as_problem(problem)
    tester = _Evaluation(problem, complete(problem.positions(outcome), problem.variables))
    verdicts = [verdict for item in problem.packed for verdict in tester.verdicts(item)]
    return tuple(problem.constraints[at] for at, holds in enumerate(verdicts) if not holds)


class _Evaluation:
    def __init__(self, problem: Problem, positions: Positions) -> None:
        self._problem, self._positions = problem, positions
        self._known: dict[int, bool] = {}  # by `id`, as formulas may share parts

    def verdicts(self, item: Constraint | Clauses) -> list[bool]:
        """Tell of a constraint, or of each clause of a file, whether it holds."""
        if isinstance(item, Requirement):
            return [self._holds(item.formula)]
        if isinstance(item, Program):
            from pyasp_pref.asp.programs.plain import has_answer_set

            pairs = [(v.name, self._value(v)) for v in self._problem.variables]
            return [has_answer_set(item, pairs)]
        assert isinstance(item, Relation | Clauses)
        mine = [self._positions[variable.name] for variable in item.variables]
        if isinstance(item, Clauses):
            true = {number if position else -number for number, position in enumerate(mine, 1)}
            return [not true.issuperset(nogood) for nogood in item.nogoods]
        rows = list(item.rows)
        for column, position in enumerate(mine):
            rows = [row for row in rows if row[column] in (position, ANY)]
        return [bool(rows) == item.allowed]

    def _holds(self, formula: Formula) -> bool:
        if id(formula) not in self._known:
            self._known[id(formula)] = self._truth(formula)
        return self._known[id(formula)]

    def _truth(self, formula: Formula) -> bool:
        match formula:
            case Among(variable, mask):
                return bool(mask >> self._positions[variable.name] & 1)
            case AllDifferent(variables):
                return len(set(map(self._value, variables))) == len(variables)
            case Not((part,)):
                return not self._holds(part)
            case And(parts):
                return all(map(self._holds, parts))
            case Or(parts):
                return any(map(self._holds, parts))
            case Implies((premise, conclusion)):
                return not self._holds(premise) or self._holds(conclusion)
            case Iff((one, other)):
                return self._holds(one) == self._holds(other)
        assert isinstance(formula, Compare)
        return RELATIONS[formula.relation](self._sum(formula.left), self._sum(formula.right))

    def _sum(self, addends: Sum) -> int:
        return addends.constant + sum(
            weight * (self._holds(item) if isinstance(item, Formula) else int(self._value(item)))
            for weight, item in addends.terms
        )

    def _value(self, variable: Variable) -> Value:
        return variable.values[self._positions[variable.name]]
