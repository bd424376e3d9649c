"""The pairwise reading of importance (Definition 11)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

from pyasp_pref.errors import PrefError
from pyasp_pref.model.constraints.quantities import Quantity
from pyasp_pref.model.preferences.cp_net import CPTheory
from pyasp_pref.model.preferences.cpr_net import Chains, importance_lines
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.resources import enforce


def pairwise_theory(statements: Iterable[Preference], importance: Chains) -> CPTheory:
    """Return the theory in which X > Y adds `regardless of Y` to the flips of X.

    A chain states all its pairs, one at a time. The pairs may be incomplete, or cyclic.
    """
    listed = list(CPTheory(statements).statements)
    tables: dict[str, list[Preference]] = {}
    for statement in listed:
        tables.setdefault(statement.variable.name, []).append(statement)
    chains, size = importance_lines(importance), 0
    for chain in chains:
        for below, variable in enumerate(reversed(chain.variables)):
            if variable.name not in tables:  # it is mentioned, and so not free
                if isinstance(variable, Quantity):
                    fix = f"add 'prefer {variable}: by lowest'"
                    raise PrefError(f"{variable} has no preference of its own", fix, chain.source)
                tables[variable.name] = [Preference(variable, ((0,),), source=chain.source)]
                listed += tables[variable.name]
            size += below * len(tables[variable.name])
        enforce("written_lines", size, "the pairwise reading of this line", chain.source)
    for chain in chains:
        for more, less in combinations(chain.variables, 2):
            if more == less:
                raise PrefError(f"{more} stands twice in this line", "name it once", chain.source)
            others = (s for s in tables[more.name] if less not in s.regardless)
            listed += [replace(s, regardless=(*s.regardless, less)) for s in others]
    return CPTheory(listed)
