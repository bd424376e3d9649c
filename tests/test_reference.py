"""The reference is what its script makes of the docstrings."""

import re
import runpy

from tests.support import ROOT

SCRIPT = runpy.run_path(str(ROOT / "docs" / "reference.py"))


def test_the_reference_is_current():
    is_current = SCRIPT["PAGE"].read_text("utf-8") == SCRIPT["page"]()
    assert is_current, "run: python docs/reference.py"


def test_every_export_has_an_entry_with_a_docstring():
    entries = re.findall(r"^### `(\w+)`\n\n(?:`\1\(.*\)`\n\n)?+[^#\n-]", SCRIPT["page"](), re.M)
    exports = [name for module in SCRIPT["MODULES"] for name in module.__all__]
    assert sorted(entries) == sorted(exports)
