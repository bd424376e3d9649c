"""The limit for dominance in binary nets: six rounds through the backend, and nothing else.

It ends in a model or in "none in six rounds", and gives neither a sequence nor a proof.
"""

import clingo

ROUNDS = 6


def has_short_sequence(problem, better, worse):
    """Return whether a sequence fits in the rounds. Each row is one nogood a round."""
    control = clingo.Control()
    with control.backend() as backend:
        backend.add_rule([true := backend.add_atom()])
        at = {}
        for variable in problem.variables:
            inner = [backend.add_atom() for _ in range(ROUNDS - 1)]
            backend.add_rule(inner, choice=True)
            ends = (
                true if end[variable.name] == variable.values[1] else -true
                for end in (worse, better)
            )
            second = [next(ends), *inner, next(ends)]
            at[variable.name] = [-literal for literal in second], second
        for statement in problem.preferences.statements:
            parents = [at[test.variable.name][test.mask >> 1] for test in statement.when]
            good, bad = (at[statement.variable.name][position] for position in statement.ranking)
            for nogood in zip(good, bad[1:], *parents, strict=False):
                backend.add_rule([], nogood)
    return control.solve().satisfiable
