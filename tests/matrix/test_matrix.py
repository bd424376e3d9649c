"""The first seeds of the matrix."""

import pytest
from hypothesis import settings

from tests.matrix.cases import KINDS, check_case
from tests.matrix.questions import QUESTIONS


@pytest.mark.parametrize("seed", range(settings().max_examples // 2))
@pytest.mark.parametrize("kind", KINDS)
def test_every_question(kind, seed):
    check_case(kind, seed, QUESTIONS)
