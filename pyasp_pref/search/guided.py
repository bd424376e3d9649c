"""The default strategy: guided solves while they are cheap, and probing where they are not.

A guided solve settles thousands of variables at once, but it must branch in order of importance,
which loses on hard constraints. So it gets a budget of conflicts. When that runs out, the next
variable is settled by probing its values, with clingo free to branch as it likes. So is a variable
whose table is too heavy to guide.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing

from pyasp_pref.asp.backend import Truth
from pyasp_pref.asp.control import OutOfConflicts
from pyasp_pref.asp.guide import guide_for
from pyasp_pref.asp.session import Session
from pyasp_pref.model.preferences.hierarchy import Hierarchy, Node
from pyasp_pref.model.values import Positions
from pyasp_pref.search.base import Search

CONFLICTS = 2_000
"""The budget of a guided solve."""
CONFLICTS_EACH = 8
"""The budget for each variable of a short stretch: about what a probe costs."""
FEW = 16
"""Once probes stop finding better outcomes, fewer than this may be left."""
ONE_BY_ONE = 10
"""How many outcomes are ranked before heavy tables are guided too."""
LOOKAHEAD = 100
"""How many variables are read from the answer set of a probe, to save later probes."""
BATCH = 2_000
"""How many outcomes one solve lists before their nogoods are folded into one bound."""


class _Prefix:
    """The variables settled so far, and what is known of one feasible way to go on."""

    def __init__(self, session: Session, hierarchy: Hierarchy) -> None:
        self._session = session
        self._hierarchy = hierarchy
        self.node: Node | None = hierarchy.root
        self.positions: Positions = {}
        self.assumptions: list[int] = []
        self.witness: list[int] = []
        """Values for the next variables, the nearest last, that some feasible outcome has."""

    def settle(self, stop: int) -> None:
        """Take the values of the witness, down to the depth `stop`."""
        node, after, pop = self.node, self._hierarchy.after, self.witness.pop
        values, positions, assume = self._session.values, self.positions, self.assumptions.append
        while node and node.depth < stop:
            name = node.table.variable.name
            position = positions[name] = pop()
            assume(values[name][position])
            node = after(node, position)
        self.node = node

    def ahead(self, truth: Truth, stop: int) -> list[int]:
        """Read the values from here down to the depth `stop`, the nearest last."""
        positions: list[int] = []
        node, after, value = self.node, self._hierarchy.after, self._session.value
        while node and node.depth < stop:
            positions.append(position := value(truth, node.table.variable.name))
            node = after(node, position)
        return positions[::-1]


class GuidedSearch(Search):
    """Search-CPR and Search-LP, many variables a solve."""

    def __init__(self, session: Session, hierarchy: Hierarchy) -> None:
        super().__init__(session, hierarchy)
        self._guide = guide_for(session, hierarchy)
        self._stretch = max(1, hierarchy.height)
        self._tight = False

    def best(self) -> Positions | None:
        prefix = _Prefix(self.session, self.hierarchy)
        height, retry = self.hierarchy.height, 0
        while node := prefix.node:
            self.solver.clock.status = f"{node.depth:,} of {height:,} variables settled"
            if self._tight and prefix.witness and node.depth >= retry:
                retry = node.depth + 1 + (height - node.depth) // 8
                if (outcome := self._best_of_few(prefix)) is not None:
                    return outcome
            stop = self._guide.steer(self.session, node.depth, self._stretch)
            budget = min(CONFLICTS, CONFLICTS_EACH * (stop - node.depth))
            try:
                if stop == height:
                    return self.solver.first(prefix.assumptions, self.session.read, budget)
                if stop == node.depth:
                    feasible = self._settle_by_probing(prefix)
                else:
                    feasible = self._settle_guided(prefix, stop, budget)
                    self._stretch = min(2 * self._stretch, height)
            except OutOfConflicts:
                self._stretch = max(1, (stop - node.depth) // 2)
                feasible = self._settle_by_probing(prefix)
            if not feasible:
                return None
        return self.solver.first(prefix.assumptions, self.session.read)

    def rest(self) -> None:
        """Switch guidance off, for solves of other kinds."""
        self._guide.steer(self.session, 0, 0)

    def ranked(self) -> Iterator[Positions]:
        """Yield in order. With a nogood for each outcome found, the next guided one is best."""
        problem = self.session.problem
        if self._guide.gaps:
            for _ in range(ONE_BY_ONE):
                if (outcome := self.best()) is None:
                    return
                yield outcome
                self.rule_out_down_to(outcome)
            self._guide.fill_gaps()
        if problem.free_variables or self.session.loaded.has_programs:
            self.session.project(problem.preferences.variables)
        self.solver.configure(enum_mode="record")
        while True:
            last = None
            try:
                with closing(self._batch()) as batch:
                    for last in batch:
                        yield last
            except OutOfConflicts:
                pass
            if last is None:
                last = self.best()
                if last is None:
                    return
                yield last
            self.rule_out_down_to(last)

    def _batch(self) -> Generator[Positions, None, None]:
        """Yield the next outcomes in order, for as long as one guided solve finds them cheaply."""
        height = self.hierarchy.height
        prefix = _Prefix(self.session, self.hierarchy)
        while (stop := self._guide.steer(self.session, len(prefix.positions), height)) < height:
            if not self._settle_guided(prefix, stop, CONFLICTS):
                return
        answers = self.solver.answers(prefix.assumptions, most=BATCH, conflicts=CONFLICTS)
        with closing(answers):
            yield from map(self.session.read, answers)

    def _best_of_few(self, prefix: _Prefix) -> Positions | None:
        """If only a few outcomes are left, list them in one solve, in place of many probes."""
        answers = self.solver.answers(prefix.assumptions, most=FEW, conflicts=FEW * CONFLICTS_EACH)
        try:
            with closing(answers):
                left = list(map(self.session.read, answers))
        except OutOfConflicts:
            return None
        return min(left, key=self.hierarchy.ranks) if 0 < len(left) < FEW else None

    def _settle_guided(self, prefix: _Prefix, stop: int, budget: int) -> bool:
        found = self.solver.first(
            prefix.assumptions, lambda truth: prefix.ahead(truth, stop + LOOKAHEAD), budget
        )
        if found is None:
            return False
        prefix.witness = found
        prefix.settle(stop)
        return True

    def _settle_by_probing(self, prefix: _Prefix) -> bool:
        """Settle the next variable that needs a probe, and those around it that need none."""
        self.rest()
        probed = False
        while node := prefix.node:
            order = node.table.order(prefix.positions)
            if not prefix.witness or prefix.witness[-1] != order[0]:
                if probed:
                    break
                probed = True
                if not self._probe(prefix, node, order):
                    return False
            prefix.settle(node.depth + 1)
        return True

    def _probe(self, prefix: _Prefix, node: Node, order: Sequence[int]) -> bool:
        """Make the witness have the best feasible value of a variable, trying runs of values.

        Where there is room, the first value tends to fit. Where the last witness could not be
        bettered, the next probably cannot either, and one solve proves that.
        """
        values = self.session.values[node.table.variable.name]
        low, high = 0, order.index(prefix.witness[-1]) if prefix.witness else len(order)
        width, self._tight = high if self._tight else 1, True
        while low < high:
            stop = min(low + width, high)
            barred = (-values[position] for position in (*order[:low], *order[stop:]))
            found = self.solver.first(
                [*prefix.assumptions, *([values[order[low]]] if stop == low + 1 else barred)],
                lambda truth: prefix.ahead(truth, node.depth + LOOKAHEAD),
            )
            if found is None:
                low, width = stop, 2 * width
            else:
                prefix.witness, self._tight = found, False
                high = order.index(found[-1])
                width = (high - low + 1) // 2
        return bool(prefix.witness)
