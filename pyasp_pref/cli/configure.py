"""`pyasp-pref configure`."""

from __future__ import annotations

import json
from collections.abc import Collection
from pathlib import Path

import click

from pyasp_pref.cli import options
from pyasp_pref.cli.dialogue import refuse_standard_input, reply, say
from pyasp_pref.cli.options import Status
from pyasp_pref.cli.printing import aligned, outcome_table, print_json
from pyasp_pref.cli.running import awaited
from pyasp_pref.errors import PrefError, listing, nearest
from pyasp_pref.explanation.configurator import Configurator
from pyasp_pref.explanation.wishes import WhyNot, cited
from pyasp_pref.formats.loading import opened
from pyasp_pref.formats.saving import check_target, save
from pyasp_pref.model.outcomes import Outcome, outcome_of
from pyasp_pref.model.values import shown, spell
from pyasp_pref.resources import Clock

_HELP = """\
X = v        choose a value
undo         take back the last choice
show [TEXT]  list the open variables, or all whose name holds TEXT
best         show the best completion
save FILE    write the best completion as JSON
done         print the best completion, and end"""
_COMMANDS = ("undo", "show", "best", "save", "done", "quit", "help")
_MOST_SHOWN = 40


class _Dialogue:
    def __init__(self, configurator: Configurator, inputs: Collection[str], force: bool) -> None:
        self._configurator = configurator
        self._problem = configurator.problem
        self._inputs, self._force = inputs, force
        self._saved: set[Path] = set()

    def run(self) -> None:
        say(_HELP + "\n")
        self._show("")
        while (line := reply("> ")) is not None and line.lower() not in ("done", "quit"):
            try:
                self._obey(line)
            except PrefError as error:
                say(f"error: {error}")

    def best(self) -> Outcome:
        return self._configurator.best() or Outcome()

    def table(self, outcome: Outcome) -> str:
        chosen = self._problem.positions(self._configurator.choices)
        return outcome_table(self._problem, outcome, chosen)

    def save(self, path: Path, outcome: Outcome) -> None:
        text = json.dumps(dict(outcome), ensure_ascii=False, indent=2)
        save(path, text + "\n", self._inputs, self._force or path in self._saved)
        self._saved.add(path)
        say(f"saved to {path}")

    def _obey(self, line: str) -> None:
        first, _, rest = line.partition(" ")
        word, rest = first.lower(), rest.strip()
        if "=" in line and (word not in ("save", "show") or rest.startswith("=")):
            self._choose(line)
        elif word == "undo":
            self._configurator.undo()
            self._show("")
        elif word == "show":
            self._show(rest)
        elif word == "best":
            say(self.table(self.best()))
        elif word == "save" and rest:
            self.save(Path(rest.strip('"')).expanduser(), self.best())
        elif word in ("help", "?", "save"):
            say(_HELP)
        elif line:
            guess = nearest(word, _COMMANDS)
            fix = f"did you mean {guess}?" if guess else "write X = v to choose, or help"
            raise PrefError(f"there is no command {shown(first)}", fix)

    def _choose(self, line: str) -> None:
        configurator, problem = self._configurator, self._problem
        positions = options.read_assignment(problem, [line])
        for name, value in problem._outcome(positions).items():
            if value not in configurator.possible[name]:
                self._refuse(name, positions[name])
                return
            before = configurator.forced
            configurator.choose(name, value)
            forced = [(x, v) for x, v in configurator.forced.items() if x not in before]
            if forced:
                say(f"now forced: {listing(Outcome([pair]) for pair in forced)}")
        self._show("")

    def _refuse(self, name: str, position: int) -> None:
        chosen = self._problem.positions(self._configurator.choices)
        if name in chosen:
            raise PrefError(f"{spell(name)} has been chosen", "undo that choice first")
        reason = WhyNot(self._problem, chosen | {name: position}, Clock)
        say("\n".join([f"{reason.wishes} is ruled out by:", *cited(reason.constraints or ())]))

    def _show(self, text: str) -> None:
        rows = [
            (shown(name), listing(map(shown, values), 12))
            for name, values in self._configurator.possible.items()
            if (text.casefold() in name.casefold() if text else len(values) > 1)
        ]
        empty = "no variable has that in its name" if text else "nothing is left to choose"
        say(aligned(rows[:_MOST_SHOWN]) or empty)
        if len(rows) > _MOST_SHOWN:
            say(f"... and {len(rows) - _MOST_SHOWN:,} more; show TEXT finds one")


@click.command(short_help="Choose step by step, with no dead ends.")
@options.model_argument
@options.given_option
@options.output_options
@options.pairwise_option
@options.json_option
@options.limit_option
def configure(
    model: Path,
    given: tuple[str, ...],
    output: Path | None,
    force: bool,
    pairwise: bool,
    as_json: bool,
) -> Status:
    """Choose values step by step, never into a dead end, and get the best completion.

    A saved result is JSON, which other commands take as @file.json.
    """
    refuse_standard_input(model)

    def start() -> tuple[Configurator, list[str]]:
        with opened(model) as so_far:
            problem = so_far.problem(pairwise)
        if output:
            check_target(output, so_far.texts, force)
        fixed = outcome_of(problem.variables, options.read_assignment(problem, given))
        return Configurator(problem, fixed), list(so_far.texts)

    configurator, inputs = awaited(start, Clock())
    if not all(configurator.possible.values()):
        say("no feasible outcome; why-not shows the cause")
        if as_json:
            print_json({"status": "infeasible", "choices": configurator.choices, "outcome": None})
        return Status.INFEASIBLE
    dialogue = _Dialogue(configurator, inputs, force)
    try:
        dialogue.run()
    except KeyboardInterrupt:
        say(f"your choices were: {configurator.choices or 'none'}")
        raise
    outcome = dialogue.best()
    if as_json:
        print_json({"status": "optimal", "choices": configurator.choices, "outcome": outcome})
    else:
        click.echo(dialogue.table(outcome))
    if output:
        dialogue.save(output, outcome)
    return Status.ANSWERED
