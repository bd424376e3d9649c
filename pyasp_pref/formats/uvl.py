"""UVL feature models at the Boolean level, with group cardinalities."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pyasp_pref.errors import PrefError, Source, located
from pyasp_pref.formats.so_far import BOOLEAN, ModelSoFar
from pyasp_pref.model.constraints.formulas import Formula, Variable, all_of, any_of, count
from pyasp_pref.model.constraints.kinds import Requirement
from pyasp_pref.model.outcomes import find
from pyasp_pref.resources import enforce

_SIGNS = r"""\s"'“”„!&|=<>(){}\[\],*+/"""
_TOKEN = re.compile(
    rf"""\n[^\S\n]* | //.* | /\*(?s:.*?)(?:\*/|\Z) | "[^"\n]*" | [“„][^“”„\n]*[”“] | '[^'\n]*'
    | <=> | => | [^{_SIGNS}→↔][^{_SIGNS.replace("'", "")}→↔]* | \S""",
    re.VERBOSE,
)
_NAME = re.compile(rf'[^{_SIGNS}]|"[^"]')
_CARDINALITY = re.compile(r"\[([0-9]{1,9})(?:\.\.([0-9]{1,9}|\*))?\]")
_ALIASES = {"→": "=>", "↔": "<=>"}
_BINDING = {"<=>": 1, "=>": 2, "|": 3, "&": 4}
_GROUPS = {"optional": "[0..*]", "or": "[1..*]", "alternative": "[1]", "mandatory": "[0..*]"}
_BOOLEAN_ONLY = "only the Boolean level of UVL is read; state the rest in a .pref file"


@dataclass(slots=True)
class _Line:
    source: Source
    indent: str
    tokens: list[str] = field(default_factory=list)
    children: list[_Line] = field(default_factory=list)

    def error(self, cause: str, fix: str) -> PrefError:
        return PrefError(cause, fix, self.source)


def read(text: str, file: str, so_far: ModelSoFar) -> None:
    """Add each feature as a variable over false and true, and the model's rules as constraints."""
    model = _Model(so_far)
    sections = _outline(_lines(text, file))
    for section in sections:
        keyword = section.tokens[0] if len(section.tokens) == 1 else None
        if keyword == "features":
            model.add_tree(section)
        elif keyword == "constraints":
            lines = list(section.children)
            for line in lines:
                lines += line.children
            model.formulas += [(line.tokens, line.source) for line in lines]
        elif keyword == "imports":
            if section.children:
                raise section.error("UVL imports are not supported", "merge the models into one")
        elif keyword != "include" and (section.tokens[0] != "namespace" or section.children):
            raise section.error(
                f"a UVL section cannot start with {' '.join(section.tokens)[:40]!r}",
                "write 'features' or 'constraints' on a line of its own, and indent what follows",
            )
    if not model.features:
        raise PrefError("this UVL has no features", "list them under 'features'", Source(file, 1))
    model.add_formulas()


def _lines(text: str, file: str) -> Iterator[_Line]:
    """Yield the lines that hold something. One goes on for as long as a bracket is open."""
    number, depth, line = 0, 0, _Line(Source(file), "")
    for token in _TOKEN.findall("\n" + text):
        first = token[0]
        if first == "\n":
            number += 1
            if depth <= 0:
                yield from [line] if line.tokens else []
                indent = re.sub(r"[^\t]", " ", token[1:])
                depth, line = 0, _Line(Source(file, number, len(token)), indent)
        elif first == "/" and len(token) > 1:
            if token[1] == "*" and not token.endswith("*/", 2):
                raise PrefError("this comment is never closed", "add */", Source(file, number))
            number += token.count("\n")
        else:
            depth += (first in "({[") - (first in ")}]")
            curly = first in "“„" and len(token) > 1
            line.tokens.append(f'"{token[1:-1]}"' if curly else _ALIASES.get(token, token))
    if depth > 0:
        raise line.error("a bracket on this line is never closed", "add its partner")
    yield from [line] if line.tokens else []


def _outline(lines: Iterator[_Line]) -> list[_Line]:
    sections: list[_Line] = []
    path: list[_Line] = []
    for line in lines:
        while path and not (
            line.indent.startswith(path[-1].indent) and line.indent != path[-1].indent
        ):
            path.pop()
        siblings = path[-1].children if path else sections
        formula = bool(path) and path[0].tokens == ["constraints"]
        if siblings and siblings[-1].indent != line.indent and not formula:
            raise line.error(
                "this line's indent matches no line above it",
                "indent with tabs or with spaces throughout",
            )
        siblings.append(line)
        path.append(line)
    return sections


class _Model:
    def __init__(self, so_far: ModelSoFar) -> None:
        self._so_far = so_far
        self.features: dict[str, Variable] = {}
        self._selected: dict[str, Formula] = {}
        self.formulas: list[tuple[list[str], Source]] = []

    def add_tree(self, section: _Line) -> None:
        if len(section.children) != 1 or self.features:
            raise section.error("a feature model has one root", "indent one feature below this")
        [root] = section.children
        groups: list[tuple[Formula, _Line]] = []
        pending = [root]
        while pending:
            line = pending.pop()
            feature = self._feature(line)
            groups += [(feature, group) for group in line.children]
            for group in reversed(line.children):
                _bounds(group)
                pending += reversed(group.children)
        self._require(self._selected[_name(root)], root.source)
        for parent, group in groups:
            self._add_group(parent, group)

    def add_formulas(self) -> None:
        for tokens, source in self.formulas:
            with located(source):
                rest = ["", *reversed(tokens)]
                formula = self._expression(rest, 0, 0)
                if rest[-1]:
                    raise _unexpected(rest[-1])
            self._require(formula, source)

    def _feature(self, line: _Line) -> Formula:
        name, tokens = _name(line), line.tokens
        rest = tokens[2 if _is_typed(line) else 1 :]
        if rest[:1] == ["cardinality"]:
            raise line.error("feature cardinalities are not supported", _BOOLEAN_ONLY)
        if rest and (rest[0], rest[-1]) != ("{", "}"):
            raise line.error(f"cannot read {rest[0][:40]!r} here", "quote a name that holds spaces")
        self.formulas += [(formula, line.source) for formula in _attached(rest)]
        variable = self.features[name] = self._so_far.declare(name, BOOLEAN, line.source)
        self._selected[name] = variable.equals("true")
        return self._selected[name]

    def _add_group(self, parent: Formula, group: _Line) -> None:
        children = [self._selected[_name(line)] for line in group.children]
        for child, line in zip(children, group.children, strict=True):
            mandatory = group.tokens == ["mandatory"]
            self._require(child.iff(parent) if mandatory else child.implies(parent), line.source)
        least, most = _bounds(group)
        tests = [any_of(children) if least == 1 else count(*children) >= least] * (least > 0)
        tests += [count(*children) <= most] * (most < len(children))
        if tests:
            self._require(parent.implies(all_of(tests)), group.source)

    def _require(self, formula: Formula, source: Source) -> None:
        self._so_far.constraints.append(Requirement(formula, None, source))

    def _expression(self, rest: list[str], loosest: int, depth: int) -> Formula:
        """Read from the end of `rest`. All operators group to the left, as in UVL's grammar."""
        enforce("nesting", depth // 2, "the nesting of this constraint")
        token = rest.pop()
        if token == "!":
            left = ~self._expression(rest, max(_BINDING.values()), depth + 1)
        elif token == "(":
            left = self._expression(rest, 0, depth + 1)
            if (closing := rest.pop()) != ")":
                raise _unexpected(closing)
        elif not _NAME.match(token) or (token.strip('"') not in self.features and _is_maths(rest)):
            raise _unexpected(token if not _NAME.match(token) else rest[-1])
        else:
            name = token.strip('"')
            left = self._selected[find(self.features, name).name]
        while (binding := _BINDING.get(sign := rest[-1], 0)) > loosest:
            operands = [left]
            while rest[-1] == sign:
                rest.pop()
                operands.append(self._expression(rest, binding, depth + 1))
            if sign in "&|":
                left = all_of(operands) if sign == "&" else any_of(operands)
            for operand in () if sign in "&|" else operands[1:]:
                left = left.implies(operand) if sign == "=>" else left.iff(operand)
        return left


def _is_typed(line: _Line) -> bool:
    tokens = line.tokens
    typed = tokens[0] in ("Boolean", "Integer", "Real", "String") and len(tokens) > 1
    return typed and bool(_NAME.match(tokens[1]))


def _name(line: _Line) -> str:
    if _is_typed(line) and line.tokens[0] != "Boolean":
        raise line.error(f"{line.tokens[0]} features are not supported", _BOOLEAN_ONLY)
    token = line.tokens[_is_typed(line)]
    if not _NAME.match(token):
        raise line.error(f"expected a feature, found {token[:40]!r}", "quote a name with signs")
    return token.strip('"')


def _bounds(group: _Line) -> tuple[int, int]:
    text = "".join(group.tokens)
    found = _CARDINALITY.fullmatch(_GROUPS.get(text, text))
    if not found:
        raise group.error(
            f"expected a group, found {text[:40]!r}",
            "put features below mandatory, optional, or, alternative or [a..b]",
        )
    return int(found[1]), len(group.children) if found[2] == "*" else int(found[2] or found[1])


def _attached(tokens: list[str]) -> Iterator[list[str]]:
    """Yield the formulas of the attributes `constraint F` and `constraints [F, G]`."""
    formula: list[str] | None = None
    listed = False
    for before, token in zip(["", *tokens], tokens, strict=False):
        if formula is None:
            if token in ("constraint", "constraints") and before in ("{", ","):
                formula, listed = [], token == "constraints"
        elif token in (",", "]", "}"):
            yield from [formula] if formula else []
            formula = [] if listed and token == "," else None
        elif token != "[":
            formula.append(token)


def _is_maths(rest: list[str]) -> bool:
    return rest[-1] in ("(", "<", ">", "=", "!", "+", "*", "/", "-")


def _unexpected(token: str) -> PrefError:
    if token and _is_maths([token]):
        return PrefError(f"arithmetic ({token!r}) is not supported", _BOOLEAN_ONLY)
    found = repr(token[:40]) if token else "the end of the line"
    return PrefError(f"did not expect {found}", "join features with ! & | => <=> and parentheses")
