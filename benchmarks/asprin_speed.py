"""Families of asprin's programs: our command beside asprin under its best options, and `domRec`.

python -m benchmarks.asprin_speed [FAMILY...]
"""

import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import clingo

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, timed

ASPRIN = Path(sys.executable).with_name("asprin")
OPTIONS = [[], ["--approximation=heuristic"], ["--approximation=weak"]]
OPTIONS += [["--approximation=weak", "--opt-strategy=usc"]]
SECONDS = 20
COVER = "{ in(X) } :- node(X). :- edge(X,Y), not in(X), not in(Y). #show in/1.\n"
DIAGNOSIS = """{ broken(G) } :- gate(G,_,_). { on(T,G) } :- broken(G), test(T).
on(T,G) :- gate(G,A,B), test(T), not broken(G), 1 { not on(T,A); not on(T,B) }.
:- seen(T,G,1), not on(T,G). :- seen(T,G,0), on(T,G). #show broken/1.
#preference(p,subset){ broken(G) : gate(G,_,_) }.
"""


def graph(nodes, edges):
    """Return a random graph with three weights on each node, and the rules of its covers."""
    rng = Random(nodes)
    pairs = "".join("edge({},{}).".format(*rng.sample(range(nodes), 2)) for _ in range(edges))
    weights = (f"w({k},{x},{rng.randint(1, 20)})." for k in (1, 2, 3) for x in range(nodes))
    return f"node(0..{nodes - 1}). {pairs}\n{''.join(weights)}\n{COVER}"


def circuit(gates, faults, tests):
    """Return a circuit of NAND gates, and what its last gates give while some are broken."""
    rng, inputs = Random(gates), 12
    wires = {g: rng.sample(range(max(0, g - 30), g), 2) for g in range(inputs, inputs + gates)}
    broken, facts = rng.sample(list(wires), faults), [f"test(1..{tests})."]
    facts += (f"gate({g},{a},{b})." for g, (a, b) in wires.items())
    for test in range(1, tests + 1):
        on = [rng.random() < 0.5 for _ in range(inputs)]
        facts += (f"on({test},{x})." for x in range(inputs) if on[x])
        for g, (a, b) in wires.items():
            on.append((on[a] and on[b]) == (g in broken))
        facts += (f"seen({test},{g},{int(on[g])})." for g in list(wires)[::-3])
    return f"{''.join(facts)}\n{DIAGNOSIS}"


SUBSET = "#preference(p,subset){ in(X) : node(X) }."
WEIGHT = "#preference(w(K),less(weight)){ W,X :: in(X) : w(K,X,W) } : K = 1..3.\n"
LEXICO = """#preference(s(K),subset){ in(X) : node(X), X \\ 4 = K } : K = 0..3.
#preference(p,lexico){ K :: **s(K) : K = 0..3 }."""
COUNTS = """#preference(c(K),less(cardinality)){ in(X) : node(X), X \\ 6 = K } : K = 0..5.
#preference(p,lexico){ K :: **c(K) : K = 0..5 }."""
FAMILIES = {
    "covers": [(f"all of {n}", graph(n, m) + SUBSET) for n, m in [(26, 40), (32, 50), (42, 66)]],
    "cover": [
        ("one of 2,000", graph(2000, 4000) + SUBSET),
        ("one of 20,000", graph(20000, 40000) + SUBSET),
    ],
    "diagnosis": [("all of 60", circuit(60, 3, 2)), ("all of 90", circuit(90, 4, 3))],
    "weights": [
        (f"one of {n}", graph(n, 2 * n) + WEIGHT + "#preference(p,pareto){ **w(1) }.")
        for n in (100, 200)
    ],
    "lexico": [("all of 80", graph(80, 130) + LEXICO), ("one of 600", graph(600, 1200) + COUNTS)],
    "pareto": [
        (
            f"all of {n}",
            graph(n, 2 * n) + WEIGHT + f"#preference(p,pareto){{ **w(K) : K = 1..{k} }}.",
        )
        for n, k in [(30, 3), (45, 2), (45, 3), (60, 2)]
    ],
}


def run(command, seconds, pattern):
    """Return the seconds of a command and how many optima it prints, or None if it takes longer."""
    with suppress(subprocess.TimeoutExpired):
        done, spent = timed(
            subprocess.run, command, capture_output=True, text=True, timeout=seconds
        )
        if found := len(re.findall(pattern, done.stdout, re.MULTILINE)):
            return spent, found
    return None


def by_asprin(path, lists):
    """Return its best seconds, the count, and those options."""
    best = (float(SECONDS), None, "none ends")
    for options in OPTIONS[::-1]:
        if found := run(
            [ASPRIN, path, "0" if lists else "1", "-q", "1", "--project", *options],
            best[0],
            "^OPTIMUM",
        ):
            best = (*found, " ".join(options) or "default")
    return best


def beside_dom_rec(text):
    """Return the count of minimal covers, the seconds of `domRec`, and ours, without start-up."""

    def by_clingo():
        control, found = clingo.Control(["0", "--heuristic=Domain", "--enum-mode=domRec"]), []
        control.add(text.replace(SUBSET, "#heuristic in(X) : node(X). [1,false]"))
        control.ground()
        control.solve(on_model=lambda model: found.append([*map(str, model.symbols(shown=True))]))
        return len(found)

    def by_us():
        problem = pp.loads(program=text + "#optimize(p).")
        return len([each.atoms for each in pp.pareto(problem, ties=True)])

    (count, theirs), (own, ours) = (min(timed(f) for _ in range(3)) for f in (by_clingo, by_us))
    assert count == own
    return count, theirs, ours


def main():
    """Print the results."""
    print_header("family", "optima", "count", "ours", "asprin", "ratio", "asprin's options")
    ratios = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "m.lp")
        for family in sys.argv[1:] or FAMILIES:
            for name, text in FAMILIES[family]:
                path.write_text(f"{text}\n#optimize(p).\n", "utf-8")
                lists = name.startswith("all")
                own = [
                    sys.executable,
                    "-m",
                    "pyasp_pref",
                    "solve",
                    path,
                    *["--all", "--ties"] * lists,
                ]
                ours, count = run(own, SECONDS, "^atoms:") or (float(SECONDS), "none")
                theirs, counted, options = by_asprin(path, lists)
                assert counted in (None, count) or count == "none"
                ratios += [theirs / ours] * (theirs > 1)
                print_row(family, name, count, ours, theirs, theirs / ours, options)
    print(
        f"\ngeometric mean where asprin takes over a second: {geometric_mean(ratios or [1]):.1f}\n"
    )
    print_header("minimal covers", "domRec", "ours")
    for _, text in FAMILIES["covers"]:
        print_row(*beside_dom_rec(text))


if __name__ == "__main__":
    main()
