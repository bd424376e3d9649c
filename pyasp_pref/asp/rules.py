"""A circuit as ground rules for clingo's backend: those that the encodings would give."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise

from pyasp_pref.asp.circuit import Circuit, Literals
from pyasp_pref.asp.control import Backend
from pyasp_pref.model.constraints.kinds import Clauses, Program
from pyasp_pref.model.problem import Problem
from pyasp_pref.resources import Clock

BUNDLE_FROM = 4
"""From this many on, the nogoods of two literals that share one enter as a bundle."""


def add_domains(backend: Backend, values: Literals) -> None:
    """Give each variable exactly one value."""
    backend.add_rule([a for literals in values.values() for a in literals if a > 0], choice=True)
    for literals in values.values():
        if len(literals) != 2:
            backend.add_rule([], [-literal for literal in literals])
            backend.add_weight_rule([], 2, [(literal, 1) for literal in literals])


def add_circuit(backend: Backend, circuit: Circuit, clock: Clock, bundle: bool = False) -> None:
    """Add what `encodings/core/circuit.lp` and `feasible.lp` ground a circuit to."""
    add_rule = backend.add_rule
    for inputs, gate in circuit.gates.items():
        add_rule([gate], inputs)
    for node, label, following in circuit.edges:
        add_rule([node], [label, following])
    for atom, bound, addends in circuit.sums:
        backend.add_weight_rule([atom], bound, addends)
    nogoods = _bundled(backend, circuit.nogoods) if bundle else circuit.nogoods
    for start in range(0, len(nogoods), 10_000):
        clock.check()
        for nogood in nogoods[start : start + 10_000]:
            add_rule((), nogood)


def add_switches(
    backend: Backend,
    problem: Problem,
    circuit: Circuit,
    ends: Sequence[int],
    guards: dict[int, int],
) -> list[int]:
    """Give each constraint a free atom, and add that to its nogoods. Programs have `guards`."""
    switches, nogoods = [], circuit.nogoods
    for c, (item, span) in enumerate(zip(problem.packed, pairwise([0, *ends]), strict=True), 1):
        if isinstance(item, Program):
            switches.append(guards[c])
        elif not isinstance(item, Clauses):
            switches.append(backend.add_atom())
        for at in range(*span):
            if isinstance(item, Clauses):
                switches.append(backend.add_atom())
            nogoods[at] = (*nogoods[at], switches[-1])
    backend.add_rule(switches, choice=True)
    return switches


def _bundled(backend: Backend, nogoods: Sequence[Sequence[int]]) -> list[Sequence[int]]:
    """Add "a excludes b, a excludes c, ..." as one sum, and return the other nogoods.

    That propagates alike, and clingo's time to load a program goes by its number of rules.
    """
    pairs = [nogood for nogood in nogoods if len(nogood) == 2]
    kept = [nogood for nogood in nogoods if len(nogood) != 2]
    uses = dict(Counter(chain.from_iterable(pairs)))
    bundles: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for one, other in pairs:
        if uses[one] >= uses[other]:
            bundles[one].append((other, 1))
        else:
            bundles[other].append((one, 1))
    for hub, others in bundles.items():
        if len(others) < BUNDLE_FROM:
            kept += [(hub, literal) for literal, _ in others]
        else:
            backend.add_weight_rule((), len(others) + 1, [(hub, len(others)), *others])
    return kept
