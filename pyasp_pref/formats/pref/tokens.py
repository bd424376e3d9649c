"""From text to statements, and a cursor over the tokens of one statement.

A token is a plain string, quotes included. Columns are worked out only for an error.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from pyasp_pref.errors import PrefError, Source, located
from pyasp_pref.model.constraints.domains import check_text
from pyasp_pref.model.constraints.formulas import Attribute, Variable
from pyasp_pref.model.constraints.quantities import Quantity, as_ranked
from pyasp_pref.model.outcomes import find
from pyasp_pref.model.values import DECIMAL, RESERVED, Dotted, Value, canonical, quote
from pyasp_pref.resources import enforce

END = "\n"
"""The token after the last of a statement."""

_ALIASES = {"≻": ">", "▷": ">", "⊳": ">", "→": "->", "↔": "<->", "≠": "!=", "≤": "<=", "≥": ">="}
_ALIASES |= {"…": "...", "\u2212": "-", "==": "="}
# A word may hold any character outside ASCII, since `\w` misses the vowel signs of many scripts.
_LETTER = rf"[^\s\x00-/:-@\[-^`{{-\x7f“”„\ufeff\u200b{''.join(_ALIASES).replace('=', '')}]"
_TOKEN = re.compile(
    rf"""[0-9]+\.[0-9]+ | {_LETTER}+(?:\.{_LETTER}+)* | "(?:[^"\\]|\\.)*"
    | [“„](?:[^”“"\\]|\\.)*[”“"]
    | \#.* | \.\.\.? | <-> | -> | [<>!=]= | [^\s\ufeff\u200b]""",
    re.VERBOSE,
)
_WORD = re.compile(rf"{_LETTER}|\".")
_SPACED = re.compile(r"[\w ]++(?:(?::|(?<= )[=>]) [\w ]++)*+", re.ASCII)
_BRACKET_OR_COMMENT = re.compile(r"[(){}#]")
_CONTINUING = frozenset(", : .. > < <= >= = != -> <-> + - * and or not in if".split())


class Statement:
    """The tokens of one statement, with a cursor."""

    __slots__ = ("at", "file", "lines", "starts", "tokens")

    def __init__(self, file: str, lines: list[str], line: int, offset: int) -> None:
        self.file = file
        self.lines = lines
        self.tokens: list[str] = []
        self.starts = [(0, line, offset)]
        """For each line: the first token from it, its number, and the tokens before on it."""
        self.at = 0

    @property
    def source(self) -> Source:
        """Where the statement starts."""
        _, number, offset = self.starts[0]
        line = self.lines[number - 1]
        if offset:
            return self.place(0)
        return Source(self.file, number, len(line) - len(line.lstrip()) + 1)

    def place(self, at: int) -> Source:
        """Return where a token stands."""
        first, number, offset = next(start for start in self.starts[::-1] if start[0] <= at)
        spans = [m.span() for m in _TOKEN.finditer(self.lines[number - 1]) if m[0][0] != "#"]
        index = at - first + offset
        column = spans[index][0] if index < len(spans) else spans[-1][1]
        return Source(self.file, number, column + 1)

    def error(self, cause: str, fix: str, at: int | None = None) -> PrefError:
        """Return an error at a token, by default the next."""
        return PrefError(cause, fix, self.place(self.at if at is None else at))

    def unexpected(self, wanted: str, fix: str) -> PrefError:
        """Return the error that the next token is not what was `wanted`."""
        token = self.peek()
        if token in ('"', "“", "„"):
            return self.error("this quote is not closed", 'end the text with " on the same line')
        found = "the end of the line" if token == END else repr(token[:40])
        return self.error(f"expected {wanted}, found {found}", fix)

    def peek(self) -> str:
        """Return the next token."""
        return self.tokens[self.at]

    def accept(self, token: str) -> bool:
        """Pass the next token if it is `token`."""
        if self.tokens[self.at] == token:
            self.at += 1
            return True
        return False

    def expect(self, token: str, form: str) -> None:
        """Pass `token`, which must come next. `form` shows how the statement goes."""
        if not self.accept(token):
            wanted = "the end of the line" if token == END else repr(token)
            raise self.unexpected(wanted, f"write: {form}")

    def name(self, what: str = "a name") -> str:
        """Read a word or a text in quotes."""
        token = self.tokens[self.at]
        if token in RESERVED:
            raise self.unexpected(what, f"{token} is reserved: write {quote(token)} for the name")
        if not _WORD.match(token):
            raise self.unexpected(what, "put a name that holds signs or spaces in double quotes")
        if token[0] == '"':
            token = self._unquoted(token)
        elif "." in token:
            token = Dotted(token)
        self.at += 1
        return token

    def value(self) -> Value:
        """Read a value, which may be a negative number."""
        if self.tokens[self.at] == "-" and self.tokens[self.at + 1][0] in "0123456789":
            self.at += 1
            return canonical("-" + self.name())
        return canonical(self.name("a value"))

    def values(self) -> range | tuple[Value]:
        """Read a value, or a range `a..b`."""
        start, low = self.at, self.value()
        if not self.accept(".."):
            return (low,)
        high = self.value()
        if not (isinstance(low, int) and isinstance(high, int) and low <= high):
            raise self.error(
                f"{low}..{high} is not a range", "use two 32-bit integers, the lower first", start
            )
        return range(low, high + 1)

    def variable(self, variables: Mapping[str, Variable]) -> Variable:
        """Read the name of a declared variable."""
        token = self.tokens[self.at]
        if token.isidentifier() and token in variables and token not in RESERVED:
            self.at += 1
            return variables[token]
        name = self.name("a variable")
        if name in variables:
            return variables[name]
        with located(self.place(self.at - 1)):
            attribute = attribute_named(variables, name)
            return find(variables, name) if attribute is None else as_ranked(attribute)

    def number(self) -> Decimal:
        """Read a number, which may be negative or have decimals."""
        start, value = self.at, self.value()
        if not DECIMAL.fullmatch(str(value)):
            self.at = start
            raise self.unexpected("a number", "write it with a decimal point, as in 59.90")
        return Decimal(value)

    def mask(self, variable: Variable) -> int:
        """Read a value of `variable`. A bare number stands for every cell that has it."""
        if (
            not (variable.notation or isinstance(variable, Quantity))
            or self.peek()[0] not in "-0123456789"
        ):
            return variable.mask_at(self.position(variable))
        start, value = self.at, self.value()
        with located(self.place(start)):
            return variable.mask(Decimal(value) if DECIMAL.fullmatch(str(value)) else value)

    def position(self, variable: Variable) -> int:
        """Read a value of `variable`, and return its position."""
        token = self.tokens[self.at]
        if token.isidentifier() and token in variable.positions and token not in RESERVED:
            self.at += 1
            return variable.positions[token]
        start, value = self.at, self.value()
        if value in variable.positions:
            return variable.positions[value]
        with located(self.place(start)):
            return int(variable.position(value))

    def _unquoted(self, token: str) -> str:
        try:
            text: str = json.loads(token, strict=False)
            check_text(text)
        except (ValueError, PrefError):
            raise self.error(
                "this text has a broken escape",
                r"write \\ for a backslash; the other escapes are JSON's: \" \n \t \u00e9",
            ) from None
        return text


def attribute_named(variables: Mapping[str, Variable], name: str) -> Attribute | None:
    """Return the attribute that a name such as `disk.price` stands for, if any."""
    for dot in (at for at, char in enumerate(name) if char == "."):
        owner = variables.get(name[:dot])
        if owner is not None and name[dot + 1 :] in owner.attributes:
            return owner.attribute(name[dot + 1 :])
    return None


def statements(text: str, file: str) -> Iterator[Statement]:
    """Split text into statements. A block's `{` ends one, and its `}` stands alone."""
    lines = text.split("\n")
    current: Statement | None = None
    brackets: list[int] = []  # where the open ones stand in the current statement
    for number, line in enumerate(lines, 1):
        tokens, plain = _tokens(line)
        if not tokens:
            continue
        if current and not brackets and _is_empty_table(current, tokens[0]):
            yield _ended(current)
            current = None
        if current:
            current.starts.append((len(current.tokens), number, 0))
        if plain:
            current = current or Statement(file, lines, number, 0)
            current.tokens += tokens
        for offset, token in enumerate(() if plain else tokens):
            if current and token == "}" and not brackets:
                yield _ended(current)
                current = None
            current = current or Statement(file, lines, number, offset)
            if token == "(" or (token == "{" and (brackets or _takes_braces(current))):
                brackets.append(len(current.tokens))
                enforce("nesting", len(brackets) // 2, "this nesting", Source(file, number))
            elif token in ")}" and brackets:
                brackets.pop()
            elif token in "{}":
                current.tokens.append(token)
                yield _ended(current)
                current = None
                continue
            current.tokens.append(token)
        if current and not brackets and current.tokens[-1] not in _CONTINUING:
            yield _ended(current)
            current = None
    if current and brackets:
        raise current.error("this bracket is never closed", "add its partner", brackets[-1])
    if current:
        yield _ended(current)


def _tokens(line: str) -> tuple[list[str], bool]:
    """Return the tokens of a line, and whether it is sure to hold no bracket."""
    if _SPACED.fullmatch(line):  # as most rows of a large table are
        return line.replace(":", " :").split(), True
    if line.isascii() and "==" not in line and not _BRACKET_OR_COMMENT.search(line):
        return _TOKEN.findall(line), True
    return _cleaned(_TOKEN.findall(line)), False


def _cleaned(tokens: list[str]) -> list[str]:
    """Drop the comment, and spell typographic signs and quotes in ASCII."""
    return [
        f'"{token[1:-1]}"' if token[0] in "“„" and len(token) > 1 else _ALIASES.get(token, token)
        for token in tokens
        if token[0] != "#"
    ]


def _takes_braces(statement: Statement) -> bool:
    """Tell the braces of a set, or of attributes, from those of a block."""
    tokens = statement.tokens
    return tokens[-1:] == ["in"] or (
        len(tokens) > 3 and tokens[0].lower() == "var" and tokens[2] == ":"
    )


def _is_empty_table(statement: Statement, following: str) -> bool:
    tokens = statement.tokens
    return tokens[-2:] == [")", ":"] and following != "("


def _ended(statement: Statement) -> Statement:
    statement.tokens.append(END)
    return statement
