"""Coverage-guided fuzzing of one parser, which may raise nothing but `PrefError`.

pip install -e '.[fuzz]' && python -m tests.formats.fuzz uvl -max_total_time=600
"""

import io
import re
import shutil
import sys
import tempfile
import warnings
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from random import Random

SAMPLES = Path(__file__).with_name("samples")
SEEDS = {
    "pref": ["shop.pref", "tree.pref", "priced.pref"],
    "dimacs": ["shop.cnf"],
    "uvl": ["shop.uvl", "priced.uvl"],
    "csv": ["shop.csv"],
    "cells": ["prices.csv"],
    "sheet": ["sheet1.xml"],
    "featureide": ["shop.xml"],
    "xcsp2": ["xcsp2.xml"],
    "xcsp3": ["xcsp3.xml"],
    "cpnet": ["net.xml", "query.xml"],
    "facts": ["shop.lp", "tree.lp", "priced.lp"],
    "program": ["rules.lp"],
}
WORDS = "if otherwise regardless of > , ... * - 0 -1 99999999999 ( ) [] %... %9 set mod pow mul sqr"
WORDS += " min xor iff notin imp matrix allEqual instantiation minimum lengths conflicts sep=;"


def read(parser, data, folder):
    """Load `data` as that parser's format, and go on to the translation for clingo."""
    import pyasp_pref as pp
    from pyasp_pref.formats.query_files import load_query

    path = folder / f"input{Path(SEEDS[parser][0]).suffix}"
    path.write_bytes(_as_workbook(data) if parser == "sheet" else data)
    if parser == "program":
        path = folder / "host.pref"
        path.write_text('var size: 1..3\ninclude "input.lp"')
    with suppress(pp.PrefError), warnings.catch_warnings(action="ignore", category=pp.PrefWarning):
        if parser == "cpnet" and b"QUERY" in data:
            load_query(path)[0].ends(pp.load(SAMPLES / "net.xml"))
        else:
            pp.dumps(problem := pp.load(path), "facts")
            for column in (v for v in problem.variables if v.cell_numbers):
                pp.Solver(problem).solve(require=column.equals(column + 0))


def _as_workbook(sheet):
    """Put the XML of a sheet into a sound archive, whose checksums would stop any change."""
    packed = io.BytesIO()
    with zipfile.ZipFile(SAMPLES / "prices.xlsx") as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return packed.getvalue()


def mutated(data, seed, words):
    """Swap whole words and lines, which keeps more inputs well formed than flipping bytes does."""
    random = Random(seed)
    pieces = re.findall(random.choice([rb"(?s)\w+|.", rb".*\n|.+"]), data) or [b""]
    at = random.randrange(len(pieces))
    pieces[at : at + random.randint(0, 1)] = random.choice([[], [random.choice(pieces + words)]])
    return b"".join(pieces)


def main():
    import atheris

    with atheris.instrument_imports(include=["pyasp_pref"]):
        import pkgutil

        import pyasp_pref as pp
        from pyasp_pref import formats

        for module in pkgutil.walk_packages(formats.__path__, "pyasp_pref.formats."):
            __import__(module.name)
    pp.limits.domain_size, pp.limits.values = 300, 3_000  # keeps each input quick
    pp.limits.variables, pp.limits.ground_size, pp.limits.table_checks = 1_000, 100_000, 20_000
    parser, words = sys.argv.pop(1), WORDS.encode().split() * 3

    def mutate(data, most, seed):
        bytewise = zlib.crc32(data, seed) % 3 == 0
        return atheris.Mutate(data, most) if bytewise else mutated(data, seed, words)[:most]

    folder = Path(tempfile.mkdtemp(prefix="fuzz-"))
    (folder / "corpus").mkdir()
    shutil.copy(SAMPLES / "net.xml", folder)
    for name in SEEDS[parser]:
        shutil.copy(SAMPLES / name, folder / "corpus")
    arguments = [*sys.argv, "-timeout=20", str(folder / "corpus")]
    atheris.Setup(arguments, lambda data: read(parser, data, folder), custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
