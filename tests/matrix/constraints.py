"""Random constraints of every kind, each with a test that owes nothing to the package."""

from itertools import product

from tests import worlds
from tests.matrix.programs import program
from tests.oracle import Rule
from tests.worlds import spelled


def table(rng, world, label, scope=None):
    """A table of up to dozens of rows, in which many values share their endings."""
    scope = scope or worlds.some(rng, world.domains, 2)[:4]
    rows, share = [*product(*(world.domains[x] for x in scope))], rng.choice([0.1, 0.2, 0.4])
    rows = worlds.shuffled(rng, [row for row in rows if rng.random() < share])[:80]
    allowed, known = rng.random() < 0.8, set(rows)
    cells = ", ".join(f"({', '.join(map(spelled, row))})" for row in rows)
    head = f"{'allow' if allowed else 'forbid'} {label} ({', '.join(map(spelled, scope))}):"
    return Rule(f"{head} {cells}", lambda o: (tuple(o[x] for x in scope) in known) == allowed)


def formula(rng, world, label):
    text, test = worlds.formula(rng, world.domains, rng.randint(0, 3))
    return Rule(f"require {label} {text}", test)


def starred(rng, world, label):
    return worlds.relation(rng, world.domains, label)


def add_clauses(rng, world):
    """Include a DIMACS file over two more variables, which later constraints may use."""
    names = ["on", "off"]
    world.domains |= {name: ["false", "true"] for name in names}
    clauses = [rng.choices([-2, -1, 1, 2], k=rng.choice([2, 2, 3])) for _ in range(3)]
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    world.files["m.cnf"] = "\n".join(["c 1 on", "c 2 off", "p cnf 2 3", *lines, ""])
    for at, clause in enumerate(clauses):

        def test(o, clause=clause):
            return any((o[names[abs(i) - 1]] == "true") == (i > 0) for i in clause)

        world.rules.append(Rule('include "m.cnf"' * (not at), test, ("m.cnf", 4 + at)))


def constrained(rng, world, tables_only):
    """Add constraints. Most of those that would leave nothing feasible are drawn again."""
    if tables_only:
        world.rules.append(table(rng, world, '"rows":', list(world.domains)))
        world.rules[0].key = "rows"
        return world
    if len(world.outcomes()) < 70 and rng.random() < 0.25:
        add_clauses(rng, world)
    lenient, wanted = rng.random() < 0.15, len(world.rules) + rng.randint(1, 4)
    kinds = rng.choice([[table], [formula, table, starred], [program, formula, table], [program]])
    for _ in range(8):
        label = f"rule {len(world.rules)}"
        new = rng.choice(kinds)(rng, world, f'"{label}":')
        new.key = label
        if lenient or world.feasible(rules=[*world.rules, new]):
            world.rules.append(new)
        if len(world.rules) == wanted:
            break
    return world
