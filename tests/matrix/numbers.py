"""Random models with attributes, catalogues, quantities, unknown cells and ties.

To the oracle a quantity is an ordinary variable over its whole range, tied to its parts by a rule.
"""

import operator
from dataclasses import replace
from decimal import Decimal
from math import prod
from typing import NamedTuple

from tests import worlds
from tests.matrix import constraints
from tests.matrix.programs import program
from tests.oracle import Rule, Tree, World


class Term(NamedTuple):
    text: str
    number: object
    """Gives its number in an outcome, or None if that is unknown."""
    low: Decimal
    high: Decimal
    places: int


def _listed(text, name, numbers):
    known = [number for number in numbers.values() if number is not None]
    places = int(any(number % 1 for number in known))
    return Term(text, lambda o: numbers[o[name]], min(known), max(known), places)


def _combined(function, terms):
    def number(o):
        parts = [term.number(o) for term in terms]
        return None if None in parts else function(parts)

    lows, highs, places = ([term[at] for term in terms] for at in (2, 3, 4))
    texts = [term.text for term in terms]
    text = " + ".join(texts) if function is sum else f"{function.__name__}({', '.join(texts)})"
    return Term(text, number, function(lows), function(highs), max(places))


def _scaled(weight, term):
    def number(o):
        return None if term.number(o) is None else weight * term.number(o)

    ends = sorted([weight * term.low, weight * term.high])
    return Term(f"{weight} * {term.text}", number, *ends, term.places + bool(weight % 1))


def _constant(number):
    return Term(str(number), lambda _: number, number, number, int(bool(number % 1)))


class _Builder:
    def __init__(self, rng):
        self.rng, self.world, self.terms = rng, World({}), []
        self.step = rng.choice([Decimal(1), Decimal("0.1")])
        for at in range(rng.choice([0, 1, 1, 2, 2])):
            self.plain(f"x{at}")
        for at in range(rng.choice([0, 1, 1, 2]) if self.world.domains else rng.choice([1, 1, 2])):
            self.catalogue(at)
        for name in rng.choice([[], ["q"], ["q"], ["q", "ok"], ["ok"], ["q", "r"], ["ok", "q"]]):
            (self.indicator if name == "ok" else self.quantity)(name)

    def amount(self):
        return self.rng.randint(-1, 2) * self.step

    def plain(self, name):
        numbers = {v: self.amount() for v in self.rng.sample("abc", self.rng.choice([2, 2, 3]))}
        self.world.domains[name] = list(numbers)
        values = ", ".join(f"{value} {{cost {number}}}" for value, number in numbers.items())
        self.world.declared[name] = f"var {name}: {values}"
        self.terms.append(_listed(f"{name}.cost", name, numbers))

    def column(self):
        """Return cells with their numbers. Twins are text, as a bare number would match both."""
        rng, amounts = self.rng, [self.amount() for _ in range(3)]
        if rng.random() < 0.3:
            cells = {f"{number:{sign}.1f}": number for number in amounts[:2] for sign in ("", "+")}
        else:
            cells = {int(n) if not n % 1 else str(n): n for n in amounts}
        return cells | dict.fromkeys(rng.choice([[], [], [""], ["", "N/A"]]))

    def catalogue(self, at):
        rng, world = self.rng, self.world
        prefix = rng.choice(["", f"p{at}."])
        columns = {f"n{at}{i}": self.column() for i in range(rng.choice([1, 2, 2, 3]))}
        columns["kind"] = dict.fromkeys("uv")  # two catalogues without a prefix join on it
        rows = [[rng.choice(list(c)) for c in columns.values()] for _ in range(rng.randint(2, 9))]
        rows[0] = [next(iter(cells)) for cells in columns.values()]
        file, names = f"c{at}.csv", [prefix + name for name in columns]
        world.files[file] = "".join(",".join(map(str, row)) + "\n" for row in [columns, *rows])
        for name, numbers, cells in zip(
            names, columns.values(), zip(*rows, strict=True), strict=True
        ):
            world.domains[name] = list(dict.fromkeys([*world.domains.get(name, []), *cells]))
            world.declared[name] = ""
            if not name.endswith("kind"):
                world.numbers[name] = {cell: numbers[cell] for cell in world.domains[name]}
                self.terms.append(_listed(name, name, world.numbers[name]))
        text = f'include "{file}"' + f" as {prefix[:-1]}" * bool(prefix)
        world.rules.append(Rule(text, lambda o: [o[x] for x in names] in rows, file))

    def sum(self):
        rng = self.rng
        chosen = worlds.shuffled(rng, self.terms)[: rng.choice([1, 2, 2, 3])]
        if len(chosen) > 1 and rng.random() < 0.3:
            chosen[:2] = [_combined(rng.choice([max, min]), chosen[:2])]
        terms = [_scaled(rng.choice([1, 1, 1, -1, 2]), term) for term in chosen]
        if rng.random() < 0.3:
            text, test = worlds.atom(rng, self.world.listed, 0)
            terms.append(_scaled(self.step, Term(f"count({text})", test, 0, 1, 0)))
        return _combined(sum, terms + [_constant(self.amount())] * (rng.random() < 0.3))

    def comparison(self):
        rng = self.rng
        left = rng.choice([self.sum(), rng.choice(self.terms), self.terms[-1]])
        bound = self.amount() * rng.randint(1, 2) + Decimal("0.001") * (rng.random() < 0.2)
        right = self.sum() if rng.random() < 0.2 else _constant(bound.normalize() + 0)
        relation = rng.choice(["<=", "<=", ">=", "<", ">", "=", "!="])
        holds = getattr(operator, worlds.RELATIONS[relation])

        def test(o):
            numbers = left.number(o), right.number(o)
            return None not in numbers and holds(*numbers)

        padding = " + 0" * (relation in ("=", "!="))  # or it would test a value, not a number
        return f"{left.text}{padding} {relation} {right.text}", test

    def define(self, name, text, value, domain):
        world = self.world
        world.domains[name], world.declared[name], world.derived[name] = domain, "", value
        rule = Rule(f"let {name} = {text}", lambda o: o[name] == value(world.true(o)), name)
        world.rules.append(rule)

    def quantity(self, name):
        whole = self.sum()
        if name == "r":
            others = [_constant(self.amount()), self.terms[-1]]
            whole = _scaled(-1, _combined(self.rng.choice([max, min]), others))
        step = Decimal(10) ** -whole.places
        values = [whole.low + at * step for at in range(int((whole.high - whole.low) / step) + 1)]
        values = [value.quantize(step) if whole.places else int(value) for value in values]
        self.define(name, whole.text, whole.number, values)
        self.world.numbers[name] = {value: value for value in values}
        self.world.quantities.add(name)
        self.terms.append(whole._replace(text=name, number=operator.itemgetter(name)))

    def indicator(self, name):
        text, test = self.comparison()
        self.define(name, text, lambda o: "true" if test(o) else "false", ["false", "true"])

    def constrain(self):
        rng, world, lenient = self.rng, self.world, self.rng.random() < 0.1
        listed = World(world.listed)
        for _ in range(rng.randint(0, 3)):
            label = f"rule {len(world.rules)}"
            if "ok" in listed.domains and rng.random() < 0.3:
                scope = worlds.shuffled(rng, {"ok": 0, rng.choice([*listed.domains]): 0})
                new = constraints.table(rng, listed, f'"{label}":', scope)
            elif rng.random() < 0.7:
                (text, test), (more, other) = self.comparison(), worlds.atom(rng, world.listed, 0)
                new = rng.choice(
                    [Rule(text, test)] * 3
                    + [Rule(f"not ({text})", lambda o, t=test: not t(o))]
                    + [Rule(f"{text} or ({more})", lambda o, t=test, u=other: t(o) or u(o))]
                )
                new = replace(new, text=f'require "{label}": {new.text}')
            else:
                kind = rng.choice([constraints.formula, constraints.starred, program])
                new = kind(rng, listed, f'"{label}":')
            new = world.on_true_values(replace(new, key=label))
            if lenient or world.feasible(rules=[*world.rules, new]):
                world.rules.append(new)


def with_preferences(rng, base, generate):
    """Draw preferences as on any variables, and then order the numeric ones by their numbers."""
    by = {x: own for x, own in base.numbers.items() if x in base.quantities or rng.random() < 0.85}
    twins = {x: {v: next(w for w in own if own[w] == own[v]) for v in own} for x, own in by.items()}
    domains = {
        x: list(dict.fromkeys(twins[x].values())) if x in by else d for x, d in base.domains.items()
    }
    names = worlds.shuffled(rng, domains)
    names = [x for x in names if x in by or rng.random() < 0.5][:4] or names[:1]
    drawn = generate(rng, {name: domains[name] for name in names})
    ordered = set()

    def widened(name, values):
        return [v for v in base.domains[name] if twins.get(name, {}).get(v, v) in values]

    def line(old):
        name = old.variable
        new = replace(old, when={y: widened(y, values) for y, values in old.when.items()})
        if name in by:
            ordered.add(name)
            ends = [domains[name].index(old.chains[0][at]) for at in (0, -1)]
            new.by, sign = ("lowest", 1) if ends[0] <= ends[1] else ("highest", -1)
            own = by[name]
            new.chains = [
                sorted(domains[name], key=lambda v: (own[v] is None, sign * (own[v] or 0)))
            ]
        return new

    def tree(node):
        name = node.lines[0].variable
        return Tree([*map(line, node.lines)], [(widened(name, v), tree(c)) for v, c in node.cases])

    lines, root = [*map(line, drawn.lines)], drawn.tree and tree(drawn.tree)
    shape = {"lines": lines, "tree": root, "importance": drawn.importance, "order": drawn.order}
    return replace(base, **shape, twins={name: twins[name] for name in ordered})


def criteria(rng, domains):
    """A CP-net without arcs: the trade-offs of a shopper."""
    lines = [line for name in domains for line in worlds.table(rng, domains, name, [])]
    return World(domains, lines, order=list(domains))


def ranked_criteria(rng, domains):
    return replace(criteria(rng, domains), importance=[list(domains)])


def world(rng, generate):
    while prod(map(len, (builder := _Builder(rng)).world.domains.values())) > 400:
        pass
    builder.constrain()
    return with_preferences(rng, builder.world, generate)
