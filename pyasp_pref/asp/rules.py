"""Domains and nogoods as ground rules: those that the encodings would give."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from pyasp_pref.asp.backend import GroundRules

BUNDLE_FROM = 4
"""From this many on, the nogoods of two literals that share one enter as a bundle."""


def add_domains(rules: GroundRules, domains: Iterable[Sequence[int]]) -> None:
    """Make exactly one literal of each domain true. One of two is an atom and its negative."""
    for literals in domains:
        if literals[0] < 0:
            rules.choices.append(literals[1])
        else:
            rules.choices += literals
            rules.nogoods.append([-literal for literal in literals])
            rules.sums.append((0, 2, [(literal, 1) for literal in literals]))


def add_bundled(rules: GroundRules, nogoods: Sequence[Sequence[int]]) -> None:
    """Add nogoods, with "a excludes b, a excludes c, ..." as one sum.

    That propagates alike, and clingo's time to load a program goes by its number of rules.
    """
    pairs = [nogood for nogood in nogoods if len(nogood) == 2]
    rules.nogoods += [nogood for nogood in nogoods if len(nogood) != 2]
    uses = dict(Counter(chain.from_iterable(pairs)))
    bundles: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for one, other in pairs:
        if uses[one] >= uses[other]:
            bundles[one].append((other, 1))
        else:
            bundles[other].append((one, 1))
    for hub, others in bundles.items():
        if len(others) < BUNDLE_FROM:
            rules.nogoods += [(hub, literal) for literal, _ in others]
        else:
            rules.sums.append((0, len(others) + 1, [(hub, len(others)), *others]))
