"""Write `reference.md` from the docstrings of the public API: `python docs/reference.py`."""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import pyasp_pref
from pyasp_pref import experiments, generators, web

PAGE = Path(__file__).with_suffix(".md")
MODULES = pyasp_pref, generators, experiments, web
HEAD = """# Reference

Every public name, with its docstring. The [API page](api.md) groups them by task, and says what is
kept in later releases. `python docs/reference.py` writes this page, so edit the docstrings."""
_EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


def _signature(function: Any, *, is_method: bool = False) -> str:
    """Return the parameters with their defaults. The annotations name internal types."""
    parameters = list(inspect.signature(function).parameters.values())[is_method:]
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def _text(item: object) -> str:
    """Return a docstring as Markdown. Its examples are run as doctests, where they stand."""
    return _EXAMPLE.sub(r"```python\n\g<0>\n```", inspect.getdoc(item) or "")


def _is_ours(item: object) -> bool:
    return getattr(item, "__module__", "").startswith(pyasp_pref.__name__)


def _members(kind: type) -> Iterator[str]:
    """Yield a list item for each method and property that has a docstring, inherited or not."""
    for name in sorted({name for base in kind.__mro__ if _is_ours(base) for name in vars(base)}):
        member = inspect.getattr_static(kind, name)
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            title = name
        elif inspect.isfunction(member):
            title = name + _signature(member, is_method=True)
        else:
            continue
        inherited = (vars(base)[name].__doc__ for base in kind.__mro__ if name in vars(base))
        if text := next(filter(None, inherited), None):
            prose = _EXAMPLE.sub("", inspect.cleandoc(text))
            yield f"- `{title}`: {' '.join(prose.split())}"


def _entry(name: str, item: Any) -> Iterator[str]:
    yield f"### `{name}`"
    if inspect.isfunction(item):
        yield f"`{name}{_signature(item)}`"
    elif inspect.isclass(item) and inspect.isfunction(item.__init__) and _is_ours(item.__init__):
        yield f"`{name}{_signature(item.__init__, is_method=True)}`"
    yield _text(item)
    if inspect.isclass(item):
        yield "\n".join(_members(item))


def _section(module: ModuleType) -> Iterator[str]:
    yield f"## `{module.__name__}`"
    yield _text(module).partition("\n")[0]
    for name in sorted(module.__all__, key=lambda name: (name.lower(), name)):
        yield from _entry(name, getattr(module, name))


def page() -> str:
    """Return the text of the page."""
    parts = [HEAD, *(part for module in MODULES for part in _section(module))]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
