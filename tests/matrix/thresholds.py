"""Every size threshold and budget of the package, with values on both sides of small models."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

THRESHOLDS = {
    "asp.loaded.FACTS_UP_TO": [-1, 10**9],
    "asp.loaded.SPARE_RULES": [0, 100, 2000, 2000],
    "asp.guide.KEPT": [1, 8],
    "asp.guide.BLOCKS": [1, 200],
    "asp.diagrams.PLAIN_ROWS": [0, 1000],
    "asp.control.CLAUSES_FROM": [0, 200],
    "asp.translation.PAIRS_UP_TO": [0, 4],
    "asp.control.ALONE_FOR": [0, 2000],
    "asp.guide.PAGE": [1, 2, 16_000, 16_000],
    "asp.guide.HEAVY_FROM": [0, 1, 300],
    "asp.guide.FILLED_UP_TO": [0, 5000],
    "asp.catalogues.ROWS_FROM": [0, 0, 100],
    "asp.catalogues.WIDE_FROM": [2, 1000, 1000],
    "asp.sums.LADDER_UP_TO": [0, 100_000],
    "asp.sums.GROUP_UP_TO": [0, 200],
    "model.bounds.MOST_SUMS": [1, 2, 24, 24],
    "explanation.bounds.EXACT_UP_TO": [0, 10_000],
    "model.preferences.base.SCALE_FROM": [1, 64],
    "search.rows.REDUCED_FROM": [0, 50],
    "search.rows.BLOCK": [1, 2, 1024],
    "search.scales.FIRST_BUDGET": [1, 4000],
    "search.ties.CONFLICTS_IF_USED": [0, 1, 750, 750],
    "search.feasibility.SORTED_UP_TO": [0, 50_000, 50_000],
    "search.guided.CONFLICTS": [1, 3, 2000],
    "search.guided.CONFLICTS_EACH": [1, 8],
    "search.guided.FEW": [2, 16],
    "search.guided.ONE_BY_ONE": [0, 2, 10],
    "search.guided.BATCH": [1, 3, 2000],
    "pareto_sets.exclusions.COPIES": [0, 200, 10**6, 10**6],
    "explanation.conflicts._SINGLE_MENDS": [0, 30],
    "dominance.combined.SMALL": [0, 2**17],
    "dominance.combined.WHOLE": [0, 8, 2**22],
    "dominance.combined.FIRST_ROUNDS": [1, 6],
    "dominance.combined.CONFLICTS": [1, 3000],
    "dominance.combined.WHOLE_NET": [0, 20_000],
    "dominance.combined.LEAN_FROM": [0, 10**9],
    "dominance.lean.BARE_FROM": [0, 100],
    "pareto_sets.front.PROJECTED_UP_TO": [0, 8, 2**18],
    "dominance.combined.TOP": [1, 40],
    "dominance.lean.CASES_UP_TO": [20, 20_000, 20_000],
    "dominance.counting.MOST": [1, 4, 1500],
    "dominance.cycles.AT_ONCE": [0, 2**12],
    "proofs.reachability.AT_ONCE": [0, 2**26],
}


@contextmanager
def lowered(rng):
    """Give each threshold a random one of its values, and yield them."""
    chosen = {name: rng.choice(values) for name, values in THRESHOLDS.items()}
    with ExitStack() as patches:
        for name, value in chosen.items():
            patches.enter_context(patch(f"pyasp_pref.{name}", value))
        yield {name.rpartition(".")[2]: value for name, value in chosen.items()}
