"""What the readers of a file and of all that it includes have found so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain

from pyasp_pref.errors import PrefError, Source, lines_of
from pyasp_pref.model.constraints.formulas import Variable
from pyasp_pref.model.constraints.kinds import Clauses, Constraint, Program
from pyasp_pref.model.outcomes import aliased
from pyasp_pref.model.preferences.base import Preferences
from pyasp_pref.model.preferences.branching import Case
from pyasp_pref.model.preferences.cp_net import CPNet, CPTheory, refuse_regardless
from pyasp_pref.model.preferences.cpr_net import CPRNet, Importance
from pyasp_pref.model.preferences.lp_tree import LPTree
from pyasp_pref.model.preferences.pairwise import pairwise_theory
from pyasp_pref.model.preferences.statements import Preference
from pyasp_pref.model.problem import Problem
from pyasp_pref.model.values import Value, spell
from pyasp_pref.resources import enforce

Domain = tuple[range | tuple[Value, ...], ...]
"""The values of a variable, in runs."""

BOOLEAN: Domain = (("false", "true"),)


@dataclass
class ModelSoFar:
    """The parts of a problem. All files of a model share one set of variables."""

    variables: dict[str, Variable] = field(default_factory=dict)
    statements: list[Preference] = field(default_factory=list)
    importance: list[Importance] = field(default_factory=list)
    tree: list[Preference | Case] = field(default_factory=list)
    tree_source: Source | None = None
    constraints: list[Constraint | Clauses] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    """The text of each file that was read."""
    deferred: list[Callable[[], None]] = field(default_factory=list)
    """What is left to read once all files have declared their variables."""
    spare: set[str] = field(default_factory=set)
    """Cells of arrays, which are dropped unless something names them."""
    _declared: dict[str, Source] = field(default_factory=dict)
    _open: set[str] = field(default_factory=set)
    _patterns: dict[Domain, Variable] = field(default_factory=dict)
    _values: int = 0

    def declare(
        self,
        name: str,
        domain: Domain,
        source: Source,
        spare: bool = False,
        alias: str | None = None,
    ) -> Variable:
        """Add a variable. Another file may have declared it, with the same values."""
        if " " in name and (other := aliased(self.variables, name)):
            name = other.name
        variable = self._new(name, domain, source, alias)
        known = self.variables.setdefault(name, variable)
        first = self._declared.setdefault(name, source)
        if known is variable:
            return variable
        if not spare:
            self.spare.discard(name)
        if name in self._open:
            _check_listed(known.values, variable, [first, source])
            self._open.remove(name)
            self.variables[name], self._declared[name] = variable, source
        elif first.file == source.file:
            cause = f"{variable} is declared twice{lines_of([first, source])}"
            raise PrefError(cause, "drop or rename one", source)
        elif set(known.values) != set(variable.values):
            raise PrefError(
                f"{variable} is declared with different values{lines_of([first, source])}",
                "drop one declaration; to narrow a domain, use require",
                source,
            )
        return self.variables[name]

    def offer(self, name: str, values: Iterable[Value], source: Source) -> None:
        """Add the values of a catalogue's column to its variable, unless that is declared."""
        known = self.variables.get(name)
        first = self._declared.setdefault(name, source)
        self.spare.discard(name)
        if known is not None and name not in self._open:
            _check_listed(values, known, [source, first])
            return
        united = tuple(dict.fromkeys([*(known.values if known else ()), *values]))
        self.variables[name] = self._new(name, (united,), source)
        self._open.add(name)

    def finish(self) -> None:
        """Read what was deferred."""
        for read_the_rest in self.deferred:
            read_the_rest()
        self.deferred.clear()

    def start_tree(self, source: Source) -> None:
        """Note where the one tree of the model starts."""
        if self.tree_source:
            cause = f"a model has one tree{lines_of([self.tree_source, source])}"
            raise PrefError(cause, "join the two", source)
        self.tree_source = source

    def _new(self, name: str, domain: Domain, source: Source, alias: str | None = None) -> Variable:
        """Make a variable. Those with the same domain share it, which saves time and memory."""
        pattern = self._patterns.get(domain)
        try:
            if pattern is None:
                enforce("domain_size", sum(map(len, domain)), f"the domain of {spell(name)}")
                values = domain[0] if len(domain) == 1 else chain.from_iterable(domain)
                pattern = self._patterns[domain] = Variable(name, values)
            self._values += len(pattern.values)
            enforce("values", self._values, "the number of values of all variables")
            return pattern.renamed(name, alias)
        except PrefError as error:
            error.source = source
            raise

    def problem(self, pairwise: bool) -> Problem:
        """Decide which kind of model the parts make, and validate it."""
        model, variables = self._preferences(pairwise), self.variables
        if self.spare:
            used = {v.name for constraint in self.constraints for v in constraint.scope()}
            programs = "".join(c.text for c in self.constraints if isinstance(c, Program))
            unused = self.spare - used - model._variables.keys() - set(programs.split('"'))
            variables = {name: v for name, v in variables.items() if name not in unused}
        return Problem._trusted(variables, model, tuple(self.constraints))

    def _preferences(self, pairwise: bool) -> Preferences:
        if self.tree_source:
            if strays := self.statements or self.importance:
                raise PrefError(
                    f"the tree{lines_of([self.tree_source])} takes the place of prefer and"
                    " importance",
                    "move this line's preference into the tree, or drop the tree",
                    strays[0].source,
                )
            return LPTree(self.tree)
        if self.importance and pairwise:
            return pairwise_theory(self.statements, self.importance)
        if self.importance:
            refuse_regardless(self.statements, "a model with importance cannot have")
            return CPRNet(self.statements, self.importance)
        if any(statement.regardless for statement in self.statements):
            return CPTheory(self.statements)
        return CPNet(self.statements)


def _check_listed(values: Iterable[Value], variable: Variable, sources: list[Source]) -> None:
    """Refuse a catalogue's value that is not declared. `sources` are those of the two."""
    for value in values:
        if value not in variable.positions:
            raise PrefError(
                f"{spell(value)} stands in the column {variable}, but not in its declaration"
                + lines_of(sources),
                "add the value there, or drop the declaration",
                sources[0],
            )
