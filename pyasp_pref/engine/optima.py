"""The optimum and the ranking of a request, by the method that the planner names."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import get_args

from pyasp_pref import plan
from pyasp_pref.engine import party
from pyasp_pref.engine.declarative import DeclarativeSearch, takes_soft
from pyasp_pref.engine.levels import LevelSearch
from pyasp_pref.engine.paper import SearchCprLp, Step
from pyasp_pref.engine.request import Request
from pyasp_pref.engine.rows import reduced
from pyasp_pref.engine.search import Improving, Search, repeating
from pyasp_pref.errors import PrefError, chosen
from pyasp_pref.model.constraints.formulas import And, Not, Variable
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.values import Positions
from pyasp_pref.plan import Optimum, Strategy

Trace = Callable[[Step], object]
chosen_strategy: Callable[..., Strategy] = partial(
    chosen, "strategy", get_args(Strategy), "search tree"
)


def best(
    request: Request, strategy: Strategy = "default", trace: Trace | None = None
) -> Positions | None:
    """Return an optimum of a model of any kind, or None if no outcome is feasible."""
    method = plan.optimum(request.problem.preferences, strategy)

    def optima(request: Request) -> Generator[Positions | None, None, None]:
        request = reduced(request, best_only=True) if strategy == "default" else request
        if method in (Optimum.COMPARING, Optimum.CLASSES):
            yield from _with_cycles(request, method)
        elif method is Optimum.PEOPLE:
            yield party.fairest(request)
        else:
            with _searching(request, method, trace) as search:
                yield search.best()

    with closing(request.repeatable(optima)) as found:
        return next(found, None)


def _with_cycles(request: Request, method: Optimum) -> Iterator[Positions]:
    """Only these ways need dominance, which is slow to import."""
    from pyasp_pref.engine.classes import ClassSearch
    from pyasp_pref.engine.comparing import by_comparing
    from pyasp_pref.model.preferences.cp_net import theory_of
    from pyasp_pref.model.preferences.flips import Net

    if method is Optimum.COMPARING:
        yield from by_comparing(request)
    else:
        with request.session() as session:
            yield from ClassSearch(session, Net(theory_of(session.problem.preferences))).firsts()


def ranking(
    request: Request,
    strategy: Strategy = "default",
    trace: Trace | None = None,
    distinct: Sequence[Variable] = (),
) -> Generator[Positions, None, None]:
    """Yield the feasible outcomes, best first. No two agree on all of `distinct`."""
    check_ranks_all(request.problem.preferences)
    method = plan.optimum(request.problem.preferences, strategy)

    def ranked(request: Request) -> Generator[Positions, None, None]:
        if method is not Optimum.PEOPLE:
            with _searching(request, method, trace) as search:
                yield from search.ranked(distinct)
            return
        while (outcome := best(request)) is not None:  # places change as outcomes leave
            yield outcome
            same = repeating(request.problem.preferences, outcome, distinct)
            request = request.within(Not((And(tuple(same)),)))

    return request.repeatable(ranked)


@contextmanager
def _searching(request: Request, method: Optimum, trace: Trace | None) -> Iterator[Search]:
    order = request.problem.preferences
    if method in (Optimum.PAPER, Optimum.DECLARATIVE) and request.clock.engine == "cp-sat":
        raise PrefError("that strategy runs on the encodings, and so on clingo", "drop the engine")
    if method is Optimum.LEVELS:
        with request.session() as session:
            yield LevelSearch(session)
    elif method is Optimum.IMPROVING:
        # Which of several optima it climbs to must not depend on earlier requests.
        with request.afresh().session() as session:
            yield Improving(session)
    elif method is Optimum.DECLARATIVE and (takes_soft(order) or order.hierarchy()):
        with request.session("declarative") as session:
            yield DeclarativeSearch(session)
    elif (hierarchy := order.hierarchy()) is None:
        raise PrefError(
            f"this {order.kind} has no {'strict ' * order.is_soft}order of importance for that"
            " strategy to follow",
            "use the default strategy",
        )
    else:
        with request.session("paper") as session:
            yield SearchCprLp(session, hierarchy, trace)


def check_ranks_all(order: Preferences) -> None:
    """Refuse a model unless its outcomes can be listed best first."""
    if not order.ranks_all():
        raise PrefError(
            f"this {order.kind} does not rank all outcomes",
            "ask for its Pareto set; or make every row a total order, and add importance lines",
        )
