"""The statements of `.pref` text.

Reading has two passes, so that a variable may be used above its declaration, or in another
file: `declare` takes `format`, `var`, `let` and `include`, and leaves the rest for later.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from types import EllipsisType

from pyasp_pref.errors import PrefError, Source, lines_of, located, suggestion
from pyasp_pref.formats.pref.conditions import read_test
from pyasp_pref.formats.pref.declarations import read_include, read_let, read_variable
from pyasp_pref.formats.pref.expressions import read_formula
from pyasp_pref.formats.pref.tokens import END, Statement, statements
from pyasp_pref.formats.so_far import Inclusion, ModelSoFar
from pyasp_pref.model.constraints.formulas import Among, Variable
from pyasp_pref.model.constraints.kinds import ANY, Program, Relation, Requirement, check_listed
from pyasp_pref.model.constraints.quantities import Range
from pyasp_pref.model.preferences import statements as preferences
from pyasp_pref.model.preferences.branching import Case
from pyasp_pref.model.preferences.cpr_net import Importance
from pyasp_pref.model.preferences.statements import Chain, Preference
from pyasp_pref.resources import enforce, limits

VERSION = 2

_KEYWORDS = "format var let include prefer importance tree require allow forbid program".split()
_PREFER = "prefer X: a > b, or prefer X if Y = v and Z = w: a > b"


class Reader:
    """Reads one file into the model so far."""

    def __init__(self, text: str, file: str, so_far: ModelSoFar) -> None:
        self._statements = statements(text, file)
        self._so_far = so_far
        self._later: list[Statement] = []
        # Large tables repeat a few tests and orders, each of which is parsed only once.
        self._tests: dict[tuple[str, ...], Among] = {}
        self._orders: dict[tuple[object, ...], tuple[tuple[Chain, ...], str | None, int]] = {}

    def declare(
        self,
        include: Callable[[str, Inclusion, Source], None] | None,
        only: Sequence[str] = _KEYWORDS,
    ) -> None:
        """Read the variables, calling `include` with each path and its place."""
        blocks = 0
        for statement in self._statements:
            tokens = statement.tokens
            keyword = "" if blocks else tokens[0].lower()
            blocks += (tokens[-2] == "{") - (tokens[0] == "}")
            statement.at = 1
            if keyword in _KEYWORDS and keyword not in only:
                raise statement.error(f"{keyword} cannot stand here", f"use {', '.join(only)}", 0)
            if keyword == "format":
                _read_version(statement)
            elif keyword == "var":
                read_variable(statement, self._so_far)
            elif keyword == "let":
                read_let(statement, self._so_far)
            elif keyword == "include":
                if include is None:
                    raise statement.error("no file can be included here", "drop this line", 0)
                include(*read_include(statement), statement.place(1))
            elif keyword and keyword not in _KEYWORDS:
                raise _unknown(statement)
            else:
                self._later.append(statement)
        self._so_far.deferred.append(self._define)

    def _define(self) -> None:
        """Read the preferences and constraints."""
        so_far = self._so_far
        self._check_size()
        remaining = iter(self._later)
        for statement in remaining:
            keyword = statement.tokens[0].lower()
            if keyword == "prefer":
                so_far.statements.append(self._preference(statement))
            elif keyword == "importance":
                chain = self._variables(statement, ">")
                statement.expect(END, "importance A > B > C")
                so_far.importance.append(Importance(chain, statement.source))
            elif keyword == "tree":
                self._read_tree(statement, remaining)
            elif keyword == "require":
                label = read_label(statement)
                formula = read_formula(statement, so_far.variables)
                statement.expect(END, "require A = a -> (B != b or C in {c, d})")
                so_far.constraints.append(Requirement(formula, label, statement.source))
            elif keyword == "program":
                so_far.add_program(_program(statement))
            else:
                so_far.constraints.append(self._relation(statement, keyword))

    def _check_size(self) -> None:
        """Refuse rows that `...` and `by` would make too long, before any is filled in."""
        variables = self._so_far.variables
        few = limits.domain_size * len(self._later) <= limits.ground_size
        widest = 0 if few else max((len(v.values) for v in variables.values()), default=0)
        size = 0
        for statement in self._later if widest * len(self._later) > limits.ground_size else ():
            tokens = statement.tokens
            if "..." in tokens or "by" in tokens:
                known = variables.get(tokens[tokens[0].lower() == "prefer"].strip('"'))
                size += len(known.values) if known and isinstance(known.everything, int) else 0
                enforce("ground_size", size, "the size of the tables", statement.source)

    def _variables(self, statement: Statement, separator: str) -> tuple[Variable, ...]:
        variables = [statement.variable(self._so_far.variables)]
        while statement.accept(separator):
            variables.append(statement.variable(self._so_far.variables))
        return tuple(variables)

    def _preference(self, statement: Statement) -> Preference:
        variable = statement.variable(self._so_far.variables)
        tests = []
        otherwise = statement.accept("otherwise")
        if not otherwise and statement.accept("if"):
            tests.append(self._test(statement))
            while statement.accept("and"):
                tests.append(self._test(statement))
        statement.expect(":", _PREFER)
        start = statement.at
        key = (id(variable.values), id(variable.notation), *statement.tokens[start:])
        if key not in self._orders or isinstance(variable.values, Range):
            self._orders[key] = *_chains(statement, variable), statement.at - start
        chains, by, length = self._orders[key]
        statement.at = start + length
        regardless: tuple[Variable, ...] = ()
        if statement.accept("regardless"):
            statement.expect("of", "prefer X: a > b regardless of Y, Z")
            regardless = self._variables(statement, ",")
        statement.expect(END, _PREFER)
        source = statement.source
        return preferences.statement(variable, chains, tests, otherwise, regardless, source, by)

    def _test(self, statement: Statement) -> Among:
        start = statement.at
        key = tuple(statement.tokens[start : start + 3])
        test = self._tests.get(key)
        if test is not None:
            statement.at += 3
            return test
        test = read_test(statement, self._so_far.variables)
        if statement.at == start + 3:
            self._tests[key] = test
        return test

    def _read_tree(self, opening: Statement, remaining: Iterator[Statement]) -> None:
        so_far = self._so_far
        opening.expect("{", "tree { on one line, and } after the tree's lines")
        so_far.start_tree(opening.source)
        blocks = [(opening, so_far.tree)]
        for statement in remaining:
            statement.at = 0
            if statement.accept("}"):
                blocks.pop()
                if not blocks:
                    return
            elif statement.tokens[-2] == "{":
                if statement.peek().lower() != "case":
                    raise statement.unexpected("'case'", "write: case X = v {")
                statement.at = 1
                lines: list[Preference | Case] = []
                test = read_test(statement, so_far.variables)
                while statement.accept("and"):
                    other = read_test(statement, so_far.variables)
                    if other.variable != test.variable:
                        raise statement.error("a case tests one variable", "nest the cases", 1)
                    test = preferences.both(test, other)
                statement.expect("{", "case X = v {, or case X in {v, w} {")
                blocks[-1][1].append(Case(test, lines, statement.source))
                blocks.append((statement, lines))
            else:
                self._skip_prefer(statement, blocks[-1][0])
                blocks[-1][1].append(self._preference(statement))
        raise blocks[-1][0].error("this block is never closed", "add } after its last line", 0)

    @staticmethod
    def _skip_prefer(statement: Statement, opening: Statement) -> None:
        """Pass a needless `prefer` in a tree, and refuse any other statement."""
        word = statement.peek().lower()
        if statement.tokens[1] in (":", "if", "otherwise"):
            return
        if word == "prefer":
            statement.at = 1
        elif word == "case":
            raise statement.error("this case opens no block", "end its line with {")
        elif word in _KEYWORDS:
            raise statement.error(
                f"{word} cannot stand in a tree",
                f"move it out, or close the block{lines_of([opening.source])} with }} before it",
            )

    def _relation(self, statement: Statement, keyword: str) -> Relation:
        form = f"{keyword} (X, Y): (a, b), (c, *)"
        label = read_label(statement)
        statement.expect("(", form)
        scope = self._variables(statement, ",")
        with located(statement.source):
            check_listed(scope)
        statement.expect(")", form)
        statement.expect(":", form)
        rows: list[tuple[int, ...]] = []
        while statement.peek() != END:
            if rows:
                statement.expect(",", form)
            statement.expect("(", form)
            row = []
            for at, variable in enumerate(scope, 1):
                row.append(ANY if statement.accept("*") else statement.position(variable))
                if not statement.accept("," if at < len(scope) else ")"):
                    raise statement.unexpected(
                        f"a row of {len(scope)} values", "give one value, or *, for each variable"
                    )
            rows.append(tuple(row))
        return Relation(scope, tuple(rows), keyword == "allow", label, statement.source)


def _read_version(statement: Statement) -> None:
    version = statement.value()
    if isinstance(version, int) and version > VERSION:
        raise statement.error(
            f"this file is in format {version}, a later one than this release reads ({VERSION})",
            "upgrade pyasp-pref",
            1,
        )
    if version not in (1, VERSION):
        raise statement.error(f"there is no format {version}", f"write: format {VERSION}", 1)
    statement.expect(END, f"format {VERSION}")


def _unknown(statement: Statement) -> PrefError:
    word = statement.tokens[0]
    fix = suggestion(word, _KEYWORDS) or f"start it with one of {', '.join(_KEYWORDS)}"
    if word == "}":
        fix = "drop it: no block is open"
    elif word in ("(", ",", ">", "and", "or", "->", "<->"):
        fix = "to continue a statement, end the line before with its comma or operator"
    return statement.error(f"a statement cannot start with {word[:40]!r}", fix, 0)


def read_label(statement: Statement) -> str | None:
    """Read the label after the first word of a statement, if there is one."""
    if statement.tokens[2:3] != [":"]:
        return None
    label = statement.name("a label")
    statement.at += 1
    return label


def _program(statement: Statement) -> Program:
    label = read_label(statement)
    lines = [statement.name("a line of the program, in quotes")]
    while statement.accept(","):
        lines.append(statement.name("a line of the program, in quotes"))
    statement.expect(END, 'program "RULE.", "RULE."')
    return Program("\n".join(lines), label, statement.source)


def _chains(statement: Statement, variable: Variable) -> tuple[tuple[Chain, ...], str | None]:
    start = statement.at
    if statement.peek() == "by" and statement.tokens[start + 1] not in (
        END,
        ">",
        ",",
        "regardless",
    ):
        statement.at += 1
        with located(statement.place(start + 1)):
            by = statement.name("lowest or highest")
            return preferences.numeric_order(variable, by), by
    if isinstance(variable.values, Range):
        preferences.refuse_chain(variable, statement.place(start))
    chains: list[list[int | EllipsisType]] = [[]]
    dots = False
    while True:
        if statement.accept("..."):
            dots = True
            chains[-1].append(...)
        else:
            chains[-1].append(statement.position(variable))
        if statement.accept(","):
            chains.append([])
        elif not statement.accept(">"):
            break
    if not dots:
        return tuple(map(tuple, chains)), None  # type: ignore[arg-type]
    with located(statement.source):
        return preferences.filled(variable, chains), None
