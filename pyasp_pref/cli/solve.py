"""`pyasp-pref solve`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import get_args

import click

from pyasp_pref.cli import options
from pyasp_pref.cli.options import Status
from pyasp_pref.cli.printing import outcome_table, print_json
from pyasp_pref.cli.running import watched
from pyasp_pref.errors import PrefError, TimeLimitReached
from pyasp_pref.formats.loading import load
from pyasp_pref.model.outcomes import Outcome
from pyasp_pref.model.preferences.base import TotalOrder
from pyasp_pref.model.problem import Problem
from pyasp_pref.proofs.feasibility import violations
from pyasp_pref.resources import Clock
from pyasp_pref.search import strategies
from pyasp_pref.solver import Solver


class _Listing:
    """Prints outcomes as they come, and in the end what is known about the rest."""

    def __init__(self, form: str, wanted: int | None) -> None:
        self._form = form
        self._wanted = wanted
        self._kept: list[Outcome] = []
        self.number = 0
        self._open_kind: str | None = None
        """The kind of model, if it may have several optima."""

    def add(self, problem: Problem, given: Outcome, outcome: Outcome) -> None:
        self.number += 1
        model = problem.preferences
        self._open_kind = None if isinstance(model, TotalOrder) else model.kind
        if self._form == "json":
            self._kept.append(outcome)
        elif self._form == "csv":
            from pyasp_pref.formats.catalogue import written_row

            rows = [outcome, outcome.values()] if self.number == 1 else [outcome.values()]
            click.echo("".join(map(written_row, rows)).encode(), nl=False)
        else:
            heading = "\n" * (self.number > 1) + f"outcome {self.number}\n" * (self._wanted != 1)
            click.echo(heading + outcome_table(problem, outcome, given))

    def end(self, in_time: bool, remark: str) -> None:
        cut = not in_time or self.number == self._wanted
        complete = not cut or (in_time and not self._open_kind and self._wanted == 1)
        aside = self._form == "csv"
        if self._form == "json":
            status = "timeout" if not in_time else "optimal" if self.number else "infeasible"
            print_json({"status": status, "outcomes": self._kept, "complete": complete})
        elif not in_time and self.number:
            click.echo("\nthese are final, but the list is incomplete", err=aside)
        elif in_time and not self.number:
            click.echo(f"no feasible outcome{remark}; why-not shows the cause", err=aside)
        elif cut and self._open_kind and self.number:
            note = f"this {self._open_kind} may have other undominated outcomes; --all lists them"
            click.echo(f"\n{note}", err=aside)


def _verified(problem: Problem, outcome: Outcome) -> Outcome:
    if broken := violations(problem, outcome):
        cause = f"the outcome that was found breaks this constraint: {broken[0].excerpt()}"
        raise PrefError(cause, "this is a fault of pyasp-pref; please report it", broken[0].source)
    return outcome


@click.command()
@options.model_argument
@click.option("-k", "most", type=click.IntRange(1, sys.maxsize), metavar="N", help="The best N.")
@click.option("--all", "everything", is_flag=True, help="The whole ranking, or the Pareto set.")
@options.given_options
@click.option("--csv", "as_csv", is_flag=True, help="Print the outcomes as CSV.")
@click.option("--strategy", type=click.Choice(get_args(strategies.Strategy)), help="How to search.")
@click.option("--trace", is_flag=True, help="Print the search tree of the paper's strategy.")
@click.option("--verify", is_flag=True, help="Check each outcome against the model's text.")
@options.threads_option
@options.common
def solve(
    model: Path,
    most: int | None,
    everything: bool,
    given: tuple[str, ...],
    require: tuple[str, ...],
    as_csv: bool,
    strategy: strategies.Strategy | None,
    trace: bool,
    verify: bool,
    threads: int,
    pairwise: bool,
    clock: Clock,
    as_json: bool,
) -> Status:
    """Find the best feasible outcome of MODEL.

    More outcomes come best first from a CPR-net or an LP-tree. From any other model, they are
    the undominated ones.
    """
    if (most and everything) or (as_json and as_csv):
        raise click.UsageError(f"give {'--json or --csv' if as_csv else '-k or --all'}, not both")
    clock.threads = threads
    wanted = None if everything else most or 1
    # With --json or --csv, standard output holds that alone.
    tracer = (lambda step: click.echo(step, err=as_json or as_csv)) if trace else None
    chosen = strategies.chosen_strategy(strategy, tracer)

    def results() -> Iterator[tuple[Problem, Outcome, Outcome]]:
        problem = load(model, pairwise)
        fixed = options.read_assignment(problem, given)
        outcomes: Iterable[Outcome | None]
        solver = Solver(problem)
        if wanted == 1:
            outcomes = [solver.solve(fixed, clock, require=require, strategy=chosen, trace=tracer)]
        elif isinstance(problem.preferences, TotalOrder):
            outcomes = solver.ranked(fixed, clock, require=require, strategy=chosen, trace=tracer)
        elif chosen == "default":
            outcomes = solver.pareto(fixed, clock, require=require)
        else:
            raise PrefError(f"the {chosen} strategy finds one optimum only", "use the default")
        for found in islice(outcomes, wanted):
            if found is not None:
                yield problem, fixed, _verified(problem, found) if verify else found

    listing = _Listing("json" if as_json else "csv" if as_csv else "text", wanted)
    try:
        for result in watched(results, clock):
            listing.add(*result)
    except TimeLimitReached:
        listing.end(False, "")
        raise
    listing.end(True, " with the given values" * bool(given) or " as required" * bool(require))
    return Status.ANSWERED if listing.number else Status.INFEASIBLE
