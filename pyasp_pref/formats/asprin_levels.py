"""Levels of importance in asprin's types: `less(weight)`, under `lexico` and `pareto`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pyasp_pref.backends.clingo.formulas import Translator
from pyasp_pref.backends.clingo.levels import check_width, counts_of, kind_of, orders_of, passed
from pyasp_pref.backends.clingo.weights import in_units, rows_of, unit_of, weighed
from pyasp_pref.errors import PrefError
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.costs import Amount, Cost, Place
from pyasp_pref.model.preferences.statements import numeric_order
from pyasp_pref.model.preferences.steps import Step, steps_of
from pyasp_pref.model.preferences.tables import Table


def specification(order: Preferences, circuit: Translator) -> list[str]:
    """Return the `#preference` statements of a soft or a total order, and `#optimize`."""
    hierarchy, writer = order.hierarchy(), _Writer(order, circuit)
    trees = [steps_of(hierarchy)] if hierarchy else [own.steps for own in orders_of(order)]
    whole = writer.joined("pareto", [writer.tree(steps) for steps in trees])
    return [*writer.lines, f"#optimize({whole})."]


class _Writer:
    """Each method adds statements, and returns the name of the last."""

    def __init__(self, order: Preferences, circuit: Translator) -> None:
        self._order, self._circuit = order, circuit
        self.lines: list[str] = []

    def tree(self, steps: Sequence[Step]) -> str:
        """A step costs nothing off its branch, so all branches stand in one `lexico`."""
        pairs = zip(steps, passed(self._circuit, steps), strict=True)
        return self.joined("lexico", [self._step(step, here) for step, here in pairs])

    def joined(self, kind: str, names: Sequence[str]) -> str:
        """Put some preferences in turn, the first on top, or side by side."""
        if len(names) <= 1:
            return names[0] if names else self._sum({}, self._circuit.true)
        if kind == "pareto":
            return self._add(kind, (f"**{name}" for name in names))
        return self._add(kind, (f"{len(names) - at}::**{name}" for at, name in enumerate(names)))

    def _step(self, step: Step, here: int) -> str:
        kind, rows = kind_of(step), [row for table in step.tables for row in table.statements]
        if kind == "within":
            raise PrefError(
                f"asprin has no type for the tolerance of {step.tier}: it compares two outcomes,"
                " and within depends on all",
                "export it as facts, or replace within by a cap such as 'down to 100'",
                next(row.source for row in rows if row.shape and row.shape.within),
            )
        if kind == "fair":
            raise PrefError(
                f"asprin has no type for {step.tier}, which has too many different costs to count",
                "export it as facts",
                rows[0].source,
            )
        if kind == "counts":
            counts = counts_of(self._circuit, step)
            return self.joined("lexico", [self._sum(each.weights, here) for each in counts])
        return self.joined("pareto", [self._table(table, here) for table in step.tables])

    def _table(self, table: Table, here: int) -> str:
        rows = [(where, self._as_ordered(cost)) for where, cost in rows_of(table)]
        cost = weighed(self._circuit, rows, exact=False)
        [whole] = in_units(self._circuit, [cost], unit_of(w for _, w in cost.addends))
        check_width(table, 2 * sum(whole.weights.values()))  # asprin subtracts two outcomes
        return self._sum(whole.weights, here)

    def _as_ordered(self, cost: Cost) -> Cost:
        """A strict order may tell apart cells that have one number."""
        order, variable = self._order, cost.variable
        if order.is_soft or not isinstance(cost, Amount) or variable.name in order.ties:
            return cost
        return Place(variable, numeric_order(variable, "lowest" if cost.sign > 0 else "highest")[0])

    def _sum(self, weights: dict[int, int], here: int) -> str:
        gated = [(self._circuit.all_of((here, x)), w) for x, w in weights.items()]
        elements = [
            f"{w},{at}::{'not ' * (x < 0)}true({abs(x)})" for at, (x, w) in enumerate(gated, 1)
        ]
        return self._add("less(weight)", elements or ["0::ready"])

    def _add(self, kind: str, elements: Iterable[str]) -> str:
        name = f"p{len(self.lines) + 1}"
        self.lines.append(f"#preference({name},{kind}){{ {'; '.join(elements)} }}.")
        return name
