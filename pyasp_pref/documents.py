"""Results as plain data: what the commands print with `--json`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from decimal import Decimal
from typing import Any


class Documented:
    """A result that has a form as JSON."""

    __slots__ = ()

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with `--json`, as plain dicts, lists and values."""
        return {key: plain(value) for key, value in self._document().items()}

    def _document(self) -> Mapping[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]


def plain(item: object) -> Any:
    """Return `item` as what `json.loads` would make of its JSON."""
    if isinstance(item, str):
        return str(item)
    if isinstance(item, Decimal):  # a quantity has ten digits at most, so none is lost
        return float(item)
    if isinstance(item, Documented):
        return item.to_dict()
    if isinstance(item, Mapping):
        return {str(key): plain(value) for key, value in item.items()}
    return list(map(plain, item)) if isinstance(item, list | tuple) else item
