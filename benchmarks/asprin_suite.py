"""Run each test program and example of the installed asprin, and compare the optimal answer sets.

python -m benchmarks.asprin_suite [PART_OF_A_PATH]
"""

from __future__ import annotations

import re
import subprocess
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

import pyasp_pref as pp

PACKAGE = Path(find_spec("asprin").origin).parent
ASPRIN = Path(sys.executable).with_name("asprin")
SECONDS = 60
AnswerSets = set[frozenset[str]]


def programs() -> Iterator[tuple[list[Path], dict[str, str], list[str]]]:
    """Yield the files, the constants and asprin's options. A test names them in its first line."""
    for path in sorted([*PACKAGE.glob("examples/*.lp"), *PACKAGE.glob("src/tests/**/*.lp")]):
        first = path.read_text("utf-8").partition("\n")[0]
        words = first.split() if re.match(r"%\s*asprin", first) else []
        named = [path.parent / word for word in words if ".lp" in word]
        constants = dict(re.findall(r"(?:-c|--const-nb) (\w+)=(\S+)", " ".join(words)))
        own = [word for word in words if word in ("--project", "--approximation=weak", "--meta=no")]
        own += [f"--const-nb={x}={value}" for x, value in constants.items() if x.startswith("cp_")]
        yield [*dict.fromkeys([path, *filter(Path.exists, named)])], constants, own


def by_asprin(
    files: Sequence[Path], constants: dict[str, str], *options: str, seconds: float = SECONDS
) -> AnswerSets | None:
    """Return what each optimal answer set shows, or None if asprin refuses the program."""
    settings = [f"--const={name}={value}" for name, value in constants.items()]
    command = [ASPRIN, *files, "0", "-q", "1", *settings, *options]
    run = subprocess.run(
        command, capture_output=True, text=True, cwd=files[0].parent, timeout=seconds, check=False
    )
    if "use option --meta" in run.stderr and "--meta=combine" not in options:
        return by_asprin(files, constants, "--meta=combine", seconds=seconds)
    if not re.search(r"^Models\s*:", run.stdout, re.MULTILINE) or "*** ERROR" in run.stderr:
        return None
    lines = re.findall(r"^(.*)\nOPTIMUM FOUND", run.stdout, re.MULTILINE)
    if not lines:  # without #optimize
        lines = re.findall(r"^Answer: \d+\n(.*)", run.stdout, re.MULTILINE)
    return {frozenset(re.findall(r'(?:"(?:[^"\\]|\\.)*"|\S)+', line)) for line in lines}


def by_us(files: Sequence[Path], constants: dict[str, str]) -> AnswerSets:
    """Return the same."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pp.PrefWarning)
        problem = pp.load(list(files), constants=constants)
    return {frozenset(each.atoms) for each in pp.pareto(problem, ties=True, time_limit=SECONDS)}


def verdict(files: Sequence[Path], constants: dict[str, str], own: list[str]) -> tuple[str, str]:
    """Return how the two compare, and a remark."""
    try:
        theirs = by_asprin(files, constants, *own)
    except subprocess.TimeoutExpired:
        return "asprin times out", ""
    try:
        ours = by_us(files, constants)
    except pp.PrefError as error:
        return "both refuse" if theirs is None else "refused", error.cause
    if theirs is None:
        return "only asprin refuses", ""
    return ("agree", "") if ours == theirs else ("differ", f"{len(ours)} against {len(theirs)}")


def main() -> None:
    """Print the results."""
    counts = Counter()
    for files, *settings in programs():
        if all(part in str(files[0]) for part in sys.argv[1:]):
            kind, remark = verdict(files, *settings)
            counts[kind] += 1
            print(files[0].relative_to(PACKAGE), kind, remark, sep="\t", flush=True)
    print(*(f"{kind}: {count}" for kind, count in counts.most_common()), sep=", ")


if __name__ == "__main__":
    main()
