"""Choosing among the three ways to search."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Literal, get_args

from pyasp_pref.asp.request import Request
from pyasp_pref.errors import PrefError, chosen
from pyasp_pref.model.preferences.base import Preferences, TotalOrder
from pyasp_pref.model.preferences.cp_net import CPNet
from pyasp_pref.model.values import Positions
from pyasp_pref.search.base import Search
from pyasp_pref.search.declarative import DeclarativeSearch
from pyasp_pref.search.guided import GuidedSearch
from pyasp_pref.search.search_cpr_lp import SearchCprLp, Step
from pyasp_pref.search.ties import repeatable

Strategy = Literal["default", "paper", "declarative"]
Trace = Callable[[Step], object]
chosen_strategy: Callable[..., Strategy] = partial(
    chosen, "strategy", get_args(Strategy), "search tree"
)


@contextmanager
def searching(
    request: Request, strategy: Strategy = "default", trace: Trace | None = None
) -> Iterator[Search]:
    """Give a search of the outcomes that a request allows."""
    model = request.problem.preferences
    hierarchy = model.hierarchy()
    if hierarchy is None:
        raise PrefError(
            f"this {model.kind} has no order of importance for that strategy to follow",
            "use the default strategy",
        )
    with request.session("search" if strategy == "default" else strategy) as session:
        if strategy == "paper":
            yield SearchCprLp(session, hierarchy, trace)
        else:
            yield (GuidedSearch if strategy == "default" else DeclarativeSearch)(session, hierarchy)


def ranking(
    request: Request, strategy: Strategy, trace: Trace | None
) -> Generator[Positions, None, None]:
    """Yield the feasible outcomes, best first."""

    def ranked(request: Request) -> Generator[Positions, None, None]:
        with searching(request, strategy, trace) as search:
            yield from search.ranked()

    return repeatable(request, ranked)


def check_ranks_all(model: Preferences) -> None:
    """Refuse a model unless it is known to order all outcomes."""
    if isinstance(model, CPNet) and model.is_acyclic and model.is_totally_dependent:
        total = model.is_total_order()
    else:
        total = isinstance(model, TotalOrder)
    if not total:
        raise PrefError(
            f"this {model.kind} does not rank all outcomes",
            "ask for its Pareto set; or make every row a total order, and add importance lines",
        )
