"""The package imports little until it is used."""

import re
import subprocess
import sys

from tests.support import INSTANCES


def test_the_command_imports_only_what_it_needs():
    command = [sys.executable, "-X", "importtime", "-m", "pyasp_pref", "solve"]
    done = subprocess.run([*command, INSTANCES / "laptop.pref"], capture_output=True, text=True)
    assert "pyasp_pref.solver" in done.stderr
    assert not re.search(r"pyasp_pref\.(exports|dominance|drawing)|networkx", done.stderr)


def test_every_way_to_an_export_works_at_first():
    ways = ["from pyasp_pref import *; solve", "import pyasp_pref as pp; pp.generators.cp_net"]
    for code in [*ways, "import pyasp_pref as pp; assert 'solve' in dir(pp)"]:
        assert subprocess.run([sys.executable, "-c", code]).returncode == 0, code
