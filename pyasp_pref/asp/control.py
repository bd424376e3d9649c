"""One incremental clingo `Control`, with clingo's traps fenced off."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import clingo
from clingo import Backend, HeuristicType

from pyasp_pref.asp import shutdown
from pyasp_pref.errors import PrefError, SizeLimitReached
from pyasp_pref.model.constraints.kinds import Program
from pyasp_pref.model.values import INT_MAX, Value
from pyasp_pref.resources import Clock

__all__ = [
    "Backend",
    "Control",
    "HeuristicType",
    "OutOfConflicts",
    "Truth",
    "encoding_path",
    "term",
]

Truth = Callable[[int], bool]
"""Tells whether a literal is true in an answer set. It is valid until the solver moves on."""

_T = TypeVar("_T")
_SLICE = 0.05  # seconds between looks at the clock and at Ctrl-C
ALONE_FOR = 2_000
"""The conflicts that a solve spends on one thread before it takes more."""


class OutOfConflicts(Exception):
    """A solve spent its budget of conflicts, and so proves nothing."""


def encoding_path(name: str = "") -> Path:
    """Return the path of an encoding such as "optimize.lp", or of the folder that holds them."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "encodings"
    folder = installed if installed.is_dir() else package.parent / "encodings"
    if not isinstance(name, str | Path) or not (folder / name).exists():
        names = sorted(path.name for path in folder.glob("*.lp"))
        raise PrefError(f"there is no encoding {name}", f"use one of {', '.join(names)}")
    return folder / name


def term(value: Value) -> str:
    """Write a name or a value as a clingo term."""
    if isinstance(value, int):
        return str(value)
    if "\0" in value:
        raise PrefError(f"clingo cannot hold the NUL character in {value!r}", "rename it")
    return str(clingo.String(value))


def failure(message: str, origin: Program | None) -> PrefError:
    """Put an error of clingo's, perhaps about one included program, into words."""
    label = f" {origin.label}" if origin and origin.label else ""
    what = f"the program{label}" if origin else "the model"
    source = origin.source if origin else None
    if "overflow" in message.lower():
        cause = f"a sum in {what} is past clingo's 32-bit limit of {INT_MAX:,}"
        return SizeLimitReached(cause, "use a larger unit, so that the weights are smaller", source)
    return PrefError(f"clingo could not ground {what}: {message}", "", source)


class Control:
    """A program that grows, and is solved under assumptions within a time limit."""

    def __init__(self, clock: Clock, options: Sequence[str] = ()) -> None:
        self.clock = clock
        self._messages: list[str] = []
        # A logger that held `self` would keep the memory from being freed.
        messages = self._messages
        self._control = clingo.Control(
            ["--warn=none", *options], logger=lambda _, message: messages.append(message)
        )
        self._settings: dict[str, str] = {}
        self._watcher: _Watcher | None = None
        self.core: Sequence[int] = []
        """After a solve without an answer set: some of its assumptions that allow none."""
        self.assumed: Sequence[int] = []
        """Assumptions that every solve makes on top of its own."""

    def ground(
        self,
        lines: Iterable[str],
        encodings: Sequence[str] = (),
        *,
        part: str = "base",
        origin: Program | None = None,
    ) -> None:
        """Add program text and encodings, and ground them. This cannot be interrupted."""
        text = "\n".join(lines)
        self.clock.check()
        try:
            with shutdown.delayed():
                for name in encodings:
                    self._control.load(str(encoding_path(name)))
                self._control.add(part, [], text)
                self._control.ground([(part, [])])
        except RuntimeError as error:
            raise failure("".join(self._messages).strip() or str(error), origin) from None

    def add_part(self, name: str, parameters: Sequence[str], encoding: str, text: str) -> None:
        """Add an encoding and more text as a part, in which `parameters` stand for numbers."""
        self._control.add(name, parameters, encoding_path(encoding).read_text("utf-8") + text)

    def ground_part(self, name: str, *arguments: int) -> None:
        """Ground a part once more. This cannot be interrupted."""
        self.clock.check()
        with shutdown.delayed():
            self._control.ground([(name, [clingo.Number(number) for number in arguments])])

    def false_literal(self) -> int:
        """Return a literal that is never true."""
        with self.backend() as backend:
            return backend.add_atom()

    def backend(self) -> AbstractContextManager[Backend]:
        """Open the program for ground rules."""
        return self._control.backend()

    def literal(self, predicate: str, *arguments: Value) -> int | None:
        """Return the literal of a ground atom, or None if the atom can never be true."""
        terms = [clingo.Number(a) if isinstance(a, int) else clingo.String(a) for a in arguments]
        atom = self._control.symbolic_atoms[clingo.Function(predicate, terms)]
        return (atom.literal or None) if atom is not None else None

    def switch(self, external: int, on: bool) -> None:
        """Set an external atom."""
        self._control.assign_external(external, on)

    def configure(self, **settings: str) -> None:
        """Change options of clingo's `solve` group."""
        group: Any = self._control.configuration.solve
        for key, value in settings.items():
            if self._settings.get(key) != value:
                setattr(group, key, value)
        self._settings |= settings

    def answers(
        self, assumptions: Sequence[int] = (), *, most: int = 0, conflicts: int | None = None
    ) -> Generator[Truth, None, None]:
        """Yield up to `most` answer sets, or all. The solver is busy until this ends.

        Raises `OutOfConflicts` if the search stopped before it was through.
        """
        self._prepare(most, conflicts)
        found = 0
        with self._solving(assumptions, yield_=True) as handle:
            for truth in self._models(handle):
                found += 1
                yield truth
            if not handle.get().exhausted and not 0 < most <= found:
                raise OutOfConflicts
            self.core = [] if found else handle.core()

    def first(
        self, assumptions: Sequence[int], read: Callable[[Truth], _T], conflicts: int | None = None
    ) -> _T | None:
        """Return what `read` makes of the first answer set, or None if there is proven none."""
        if conflicts is None and self.clock.threads > 1 and self._watcher is None:
            with suppress(OutOfConflicts):
                return self.first(assumptions, read, ALONE_FOR)
            with self._in_parallel():
                return self._first(assumptions, read, None)
        return self._first(assumptions, read, conflicts)

    def improving(self) -> Iterator[Truth]:
        """Yield ever better answer sets under `#minimize`. The last is proven optimal."""
        self._prepare(-1, None)  # all improvements, or one answer set if nothing is minimised
        with self._solving([], yield_=True) as handle:
            yield from self._models(handle)

    def count(self, assumptions: Sequence[int] = ()) -> int:
        """Count the answer sets, without a call into Python for each."""
        self._prepare(0, None)
        with self._in_parallel(), self._solving(assumptions, yield_=False) as handle:
            self._wait(handle)
            handle.get()
        return int(self._control.statistics["summary"]["models"]["enumerated"])

    def impossible(self, literals: Sequence[int]) -> Sequence[int]:
        """Return those of `literals` that no answer set has.

        clingo's own brave consequences can hold a literal that no answer set has.
        """
        self._prepare(0, None)
        self.configure(enum_mode="record")
        with self._solving([], yield_=True) as handle:
            for truth in self._models(handle):
                literals = [literal for literal in literals if not truth(literal)]
                if not literals:
                    break
                if model := handle.model():
                    model.context.add_clause(literals)
        return literals

    def watch(self, literals: Sequence[int]) -> None:
        """Start to record which of `literals` are `implied`."""
        self._watcher = _Watcher(literals)
        self._control.register_propagator(self._watcher)

    def implied(self) -> Iterator[int]:
        """Yield the watched literals that propagation alone gave the last answer set."""
        return iter(self._watcher.implied if self._watcher else ())

    def _first(
        self, assumptions: Sequence[int], read: Callable[[Truth], _T], conflicts: int | None
    ) -> _T | None:
        results = [read(truth) for truth in self.answers(assumptions, most=1, conflicts=conflicts)]
        return results[0] if results else None

    @contextmanager
    def _in_parallel(self) -> Iterator[None]:
        """Split the search among the threads. Guidance and order do not survive that."""
        self.configure(parallel_mode=f"{self.clock.threads},split")
        try:
            yield
        finally:
            self.configure(parallel_mode="1")

    @contextmanager
    def _solving(self, assumptions: Sequence[int], *, yield_: bool) -> Iterator[clingo.SolveHandle]:
        assumptions = [*self.assumed, *assumptions] if self.assumed else assumptions
        self.clock.note("solver_calls")
        try:
            with shutdown.delayed() as closing:
                solving = self._control.solve(assumptions, yield_=yield_, async_=True)
                yield closing.enter_context(solving)
        except RuntimeError as error:
            raise failure(str(error), None) from None
        if self.clock.tally is not None:
            with self.clock.paused():  # reading them takes as long as an easy solve
                conflicts = self._control.statistics["solving"]["solvers"]["conflicts"]
            self.clock.note("conflicts", int(conflicts))

    def _prepare(self, most: int, conflicts: int | None) -> None:
        self.clock.check()
        self.configure(
            models=str(most), solve_limit="umax" if conflicts is None else str(conflicts)
        )

    def _models(self, handle: clingo.SolveHandle) -> Iterator[Truth]:
        while True:
            handle.resume()
            self._wait(handle)
            model = handle.model()
            if model is None:
                return
            yield model.is_true
            shutdown.check()
            self.clock.check()

    def _wait(self, handle: clingo.SolveHandle) -> None:
        """Wait in slices, since a blocking wait is deaf to Ctrl-C. Leaving `handle` cancels it."""
        while not handle.wait(_SLICE):
            shutdown.check()
            self.clock.check()


class _Watcher(clingo.Propagator):
    """Reads off each answer set what was assigned before the solver's first own decision."""

    def __init__(self, literals: Sequence[int]) -> None:
        self.implied: list[int] = []
        self._literals = literals
        self._by_solver_literal: dict[int, list[int]] = {}

    def init(self, init: clingo.PropagateInit) -> None:
        init.check_mode = clingo.PropagatorCheckMode.Total
        for literal in () if self._by_solver_literal else self._literals:
            self._by_solver_literal.setdefault(init.solver_literal(literal), []).append(literal)

    def check(self, control: clingo.PropagateControl) -> None:
        trail = control.assignment.trail
        assigned = map(trail.__getitem__, range(trail.end(control.assignment.root_level)))
        self.implied = [lit for each in assigned for lit in self._by_solver_literal.get(each, ())]
