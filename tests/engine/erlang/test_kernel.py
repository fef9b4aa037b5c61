import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.references import close, erlang_b
from trunkwise.engine._kernels import erlang, sizing


def pairs():
    """Every regime and both sides of each switch between methods."""
    for n in (
        1e-9,
        0.01,
        0.5,
        1,
        2.5,
        7,
        14.9,
        15,
        20.5,
        40,
        41,
        199,
        201.5,
        1000,
        2500,
        49_999,
        50_001,
        10**6,
    ):
        root = math.sqrt(n)
        deviations = (-30, -8, -4.6, -3.9, -1, 0, 2.9, 5, 12, 60) if n < 10**6 else (-30, -4.6, 0, 2.9, 5)
        near = [n + z * root for z in deviations] + [n + 3 * root + 3.001, n + 3 * root + 2.999]
        far = [1e-12, n / 3.1, n / 2.9, n / 1.3] if n < 3000 else []
        yield from ((n, a) for a in [*near, *far, 10 * n + 5, 1e9] if a > 0)


@pytest.mark.parametrize(("n", "a"), list(pairs()))
def test_blocking_carried_and_idle_match_fifty_digits(n, a):
    e = erlang_b(n, a)
    carried = a * (1 - e)
    for got in (erlang.load(n, a), erlang.loads(n, a)):
        assert float(got.blocking) == (close(e, 1e-12) if e > 1e-300 else pytest.approx(0, abs=1e-300))
        assert float(got.carried) == close(carried, 1e-12)
        if n >= 0.5:
            assert float(got.idle) == close(n - carried, 1e-11)
    if e > 1e-300:
        assert erlang.blocking(n, a) == close(e, 1e-12)


def test_no_trunks_block_everything_and_no_traffic_nothing():
    n, a, expected = [0, 0, 3, 0.5], [0, 5, 0, 0], [1, 1, 0, 0]
    assert erlang.blocking_array(n, a).tolist() == expected
    assert [erlang.blocking(*pair) for pair in zip(n, a, strict=True)] == expected


@given(st.floats(0, 1e6), st.floats(0, 1e9))
def test_any_pair_gives_a_probability_and_both_forms_agree(n, a):
    scalar, array = erlang.blocking(n, a), float(erlang.blocking_array(n, a))
    assert 0 <= scalar <= 1
    assert array == pytest.approx(scalar, rel=2e-12, abs=1e-300)


@given(st.floats(1e-6, 2000), st.floats(1e-30, 0.999))
def test_the_trunks_are_exactly_the_fewest(a, target):
    n = sizing.fewest_trunks(a, target)
    assert erlang_b(n, a) <= target * (1 + 1e-13)
    assert erlang_b(n - 1, a) > target * (1 - 1e-13)
    assert sizing.fewest_trunks_array([a, 0], target).tolist() == [n, 0]


def test_a_tie_meets_the_target_in_both_forms():
    # E(1, 1) = 1/2 and E(2, 1) = 1/5.
    assert [sizing.fewest_trunks(1, 0.5), sizing.fewest_trunks(1, 0.2)] == [1, 2]
    assert sizing.fewest_trunks_array(1, np.array([0.5, 0.2])).tolist() == [1, 2]
