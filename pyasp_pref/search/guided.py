"""The default strategy: guided solves while they are cheap, and probing where they are not.

A guided solve settles thousands of variables at once, but it must branch in order of importance,
which loses on hard constraints. So it gets a budget of conflicts. When that runs out, the next
variable is settled by probing its values, with clingo free to branch as it likes. So is a variable
whose table is too heavy to guide. A scale is optimised, and then held by a bound.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress

from pyasp_pref.asp.control import OutOfConflicts
from pyasp_pref.asp.guide import guide_for
from pyasp_pref.asp.session import Session
from pyasp_pref.model.preferences.hierarchy import Hierarchy, Node
from pyasp_pref.model.values import Positions
from pyasp_pref.search.base import Search
from pyasp_pref.search.probing import first_feasible
from pyasp_pref.search.scales import Scale

CONFLICTS = 2_000
"""The budget of a guided solve."""
CONFLICTS_EACH = 8
"""The budget for each variable of a short stretch: about what a probe costs."""
FEW = 16
"""Once probes stop finding better outcomes, fewer than this may be left."""
ONE_BY_ONE = 10
"""How many outcomes are ranked before heavy tables are guided too."""
BATCH = 2_000
"""How many outcomes one solve lists before their nogoods are folded into one bound."""


class _Prefix:
    """The variables settled so far, and one feasible way to go on."""

    def __init__(self, search: Search, positions: Positions) -> None:
        self._values, self._hierarchy = search.session.values, search.hierarchy
        self.node: Node | None = search.hierarchy.root
        self.positions = positions
        self.assumptions: list[int] = []
        self.witness: Positions = {}
        """A feasible outcome with the settled values, once one is known."""
        self.optimiser = search.optimiser

    def settle(self, stop: int, literal: int | None = None) -> None:
        """Take the values of the witness down to the depth `stop`. A scale is held by `literal`."""
        node, after, witness = self.node, self._hierarchy.after, self.witness
        values, positions, assume = self._values, self.positions, self.assumptions.append
        while node and node.depth < stop:
            name = node.table.variable.name
            position = positions[name] = witness[name]
            assume(literal or values[name][position])
            node = after(node, position)
        self.node = node

    def find(self, more: Sequence[int] = (), conflicts: int | None = None) -> bool:
        """Make the witness meet more assumptions, if any outcome does."""
        found = self.optimiser.any_outcome([*self.assumptions, *more], conflicts)
        self.witness = found or self.witness
        return found is not None


class GuidedSearch(Search):
    """Search-CPR and Search-LP, many variables a solve."""

    def __init__(self, session: Session, hierarchy: Hierarchy) -> None:
        super().__init__(session, hierarchy)
        self._guide = guide_for(session, hierarchy)
        self._stretch = max(1, hierarchy.height)
        self._tight = False
        self._guides_ties = self.ties.can_be_guided
        """Whether the last guided solve is to break the ties too, which saves a solve."""

    def _best(self) -> Positions | None:
        outcome = self._descend()
        self._steer(0, 0)
        return outcome

    def _steer(self, start: int, length: int) -> int:
        stop = self._guide.steer(self.session, start, length)
        self.ties.steer(self._guides_ties and length > 0 and stop == self.hierarchy.height)
        return stop

    def _descend(self) -> Positions | None:
        prefix = _Prefix(self, self.settled)
        height, retry = self.hierarchy.height, 0
        while node := prefix.node:
            self.solver.clock.status = f"{node.depth:,} of {height:,} variables settled"
            if self._tight and prefix.witness and node.depth >= retry:
                retry = node.depth + 1 + (height - node.depth) // 8
                if (outcome := self._best_of_few(prefix)) is not None:
                    return outcome
            stop = self._steer(node.depth, self._stretch)
            with_ties = self._guides_ties and stop == height
            guided = stop - node.depth + self.ties.size * with_ties
            try:
                if stop == node.depth:
                    feasible = self._settle_by_probing(prefix)
                elif not prefix.find((), min(CONFLICTS, CONFLICTS_EACH * guided)):
                    return None
                elif stop == height:
                    self._has_broken_ties = with_ties
                    break
                else:
                    prefix.settle(stop)
                    self._stretch, feasible = min(2 * self._stretch, height), True
            except OutOfConflicts:
                self._stretch = max(1, (stop - node.depth) // 2)
                self._guides_ties &= not (with_ties and self.ties.size)
                feasible = self._settle_by_probing(prefix)
            if not feasible:
                return None
        return prefix.witness if prefix.witness or prefix.find() else None

    def ranked(self) -> Iterator[Positions]:
        """Yield in order. With a nogood for each outcome found, the next guided one is best."""
        problem, done = self.session.problem, 0
        while self._guide.gaps or not self._guides_ties:
            if done == ONE_BY_ONE:
                self._guide.fill_gaps()
            if (outcome := self.best()) is None:
                return
            yield outcome
            self.rule_out_down_to(outcome)
            done += 1
        if problem.free_variables or self.session.loaded.has_programs:
            self.session.project(problem.preferences.variables)
        self.solver.configure(enum_mode="record")
        while True:
            last = None
            with suppress(OutOfConflicts), closing(self._batch()) as batch:
                for last in batch:
                    yield last
            if last is None:
                last = self.best()
                if last is None:
                    return
                yield last
            self.rule_out_down_to(last)

    def _batch(self) -> Generator[Positions, None, None]:
        """Yield the next outcomes in order, for as long as one guided solve finds them cheaply."""
        height, prefix = self.hierarchy.height, _Prefix(self, {})
        if not self._guides_ties:
            return
        while (stop := self._steer(len(prefix.positions), max(height, 1))) < height:
            prefix.witness = (
                self.solver.first(prefix.assumptions, self.session.read, CONFLICTS) or {}
            )
            if not prefix.witness:
                return
            prefix.settle(stop)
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
        if not 0 < len(left) < FEW:
            return None
        return min(left, key=lambda outcome: self.hierarchy.ranks(self.model.seen(outcome)))

    def _settle_by_probing(self, prefix: _Prefix) -> bool:
        """Settle the next variable that needs a probe, and those around it that need none."""
        self._steer(0, 0)
        probed, clock = False, self.session.clock
        while node := prefix.node:
            name = node.table.variable.name
            is_scale, literal = name in self.model.scales, None
            order = node.table.order(prefix.positions)
            if is_scale or prefix.witness.get(name) != order[0]:
                if probed:
                    break
                probed = True
                # With a time limit, there should be something to show before anything hard starts.
                if (is_scale or clock.seconds is not None) and not (
                    prefix.witness or prefix.find()
                ):
                    return False
                if is_scale:
                    scale = Scale.of(self.session, node.table, prefix.positions)
                    prefix.witness, literal = prefix.optimiser.settle(
                        scale, prefix.assumptions, prefix.witness, last=not node.branches
                    )
                elif not self._probe(prefix, self.session.values[name], order, name):
                    return False
            prefix.settle(node.depth + 1, literal)
        return True

    def _probe(
        self, prefix: _Prefix, values: Sequence[int], order: Sequence[int], name: str
    ) -> bool:
        """Make the witness have the best feasible value of a variable.

        Where the last witness could not be bettered, the next probably cannot either.
        """
        literals, before = [values[position] for position in order], prefix.witness

        def find(more: Sequence[int]) -> Positions | None:
            found = prefix.find(more, CONFLICTS if prefix.optimiser.held else None)
            return prefix.witness if found else None

        try:
            first_feasible(
                literals, lambda o: order.index(o[name]), before, find, hopeful=not self._tight
            )
        except OutOfConflicts:
            self._minimise_rank(prefix, literals, order, name)
        self._tight = prefix.witness is before
        return bool(prefix.witness)

    def _minimise_rank(
        self, prefix: _Prefix, literals: list[int], order: Sequence[int], name: str
    ) -> None:
        def better_than(outcome: Positions) -> int:
            return self.session.circuit.any_of(literals[: order.index(outcome[name])])

        ranks = [(literal, rank) for rank, literal in enumerate(literals) if rank]
        prefix.witness = prefix.optimiser.minimised(
            ranks, prefix.assumptions, prefix.witness, better_than, lambda *_: f"settling {name}"
        )
