"""The simplex method against Fourier and Motzkin's elimination."""

from fractions import Fraction
from itertools import product

from pyasp_pref.backends.simplex import Interval, contradiction
from tests.worlds import randomly


def can_hold(inequalities, size):
    """Each is (weights, least). Eliminate one variable after another."""
    for at in range(size):
        up, down = ([each for each in inequalities if sign * each[0][at] > 0] for sign in (1, -1))
        inequalities = [each for each in inequalities if not each[0][at]]
        for (a, least_a), (b, least_b) in product(up, down):
            weights = [x * -b[at] + y * a[at] for x, y in zip(a, b, strict=True)]
            inequalities.append((weights, least_a * -b[at] + least_b * a[at]))
    return all(least <= 0 for _, least in inequalities)


@randomly
def test_a_contradiction_is_found_if_there_is_one_and_its_tags_suffice(rng):
    for _ in range(10):
        size, said, columns, rows = rng.randint(1, 3), {}, [], []
        for at in range(size):
            low, unit = rng.randint(-3, 2), [int(at == other) for other in range(size)]
            columns.append(Interval(low, high := low + rng.randint(0, 4), frozenset([at])))
            said[at] = [(unit, low), ([-x for x in unit], -high)]
        for tag in "abcd"[: rng.randint(1, 4)]:
            weights = [Fraction(rng.randint(-4, 4), 2) for _ in range(size)]
            rows.append((weights, Interval(least := rng.randint(-4, 2), None, frozenset(tag))))
            said[tag] = [(weights, least)]
        tags = contradiction(columns, rows)
        assert (tags is None) == can_hold([each for own in said.values() for each in own], size)
        assert tags is None or not can_hold([each for tag in tags for each in said[tag]], size)
