"""The best allowed choice, from what a person prefers and what is allowed.

>>> import pyasp_pref as pp
>>> problem = pp.loads('''
...     var main: meat, fish
...     var wine: red, white
...     prefer main: fish > meat
...     prefer wine: red > white
...     importance main > wine
...     require "no red with fish": main = fish -> wine != red
... ''')
>>> print(pp.solve(problem))
main = fish, wine = white

Glossary:
    outcome: A value for every variable. It is *feasible* if it meets all constraints.
    table: The statements on one variable. A *row* is their order in one *context*, that is,
        for some values of the variable's *parents*.
    CP-net: Tables, read "all else being equal". It leaves some outcomes incomparable.
    CPR-net: A CP-net with an order of importance of its variables. It ranks all outcomes.
    LP-tree: Likewise, but importance may depend on the values of more important variables.
    free variable: One that no preference mentions.

`docs/architecture.md` has the words that the code uses beyond the paper's.
"""

import importlib.util
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from pyasp_pref.exports import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Import the exports on first use, so that a command loads only what it needs."""
        if name.isidentifier() and (name == "__all__" or not name.startswith("_")):
            if importlib.util.find_spec(f"{__name__}.{name}"):
                return importlib.import_module(f"{__name__}.{name}")
            exports = importlib.import_module(f"{__name__}.exports")
            globals().update({own: getattr(exports, own) for own in ("__all__", *exports.__all__)})
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
