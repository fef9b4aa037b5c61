import math
from functools import cache

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.references import close, erlang_b
from trunkwise.engine import maintenance as model
from trunkwise.engine.maintenance._decay import first_passing
from trunkwise_schemas.errors import InvalidRequestError, LimitExceededError, TargetUnreachableError

NAMES = ("blocking", "failure", "unsuccessful", "all_working_busy")
CASE_A = {"trunks": 5, "offered_erlangs": 0.76, "faulty_holding_ratio": 100, "failure_rate_per_hour": 1e-6}
CASE_B = {"trunks": 10, "offered_erlangs": 4.46, "faulty_holding_ratio": 0.01, "failure_rate_per_hour": 1e-6}
groups = st.builds(
    lambda n, load, ratio: {
        "trunks": n,
        "offered_erlangs": n * load,
        "faulty_holding_ratio": ratio,
        "failure_rate_per_hour": 1e-5,
    },
    st.integers(2, 60),
    st.floats(0.1, 0.9),
    st.sampled_from([0, 0.01, 0.5, 1, 3, 100]),
)


@cache
def with_faults(n, a, ratio, faults):
    """The four probabilities from the paper's state probabilities, summed term by term."""
    a, sound = mpmath.mpf(a), n - faults
    weights = {
        (i, j): mpmath.binomial(sound, i)
        * mpmath.binomial(faults, j)
        * mpmath.factorial(n - i - j)
        * a**i
        * (ratio * a) ** j
        for i in range(sound + 1)
        for j in range(faults + 1)
    }
    total = sum(weights.values())
    failure = sum(w * (faults - j) / (n - i - j) for (i, j), w in weights.items() if j < faults)
    busy = sum(w for (i, _), w in weights.items() if i == sound)
    return [x / total for x in (weights[sound, faults], failure, weights[sound, faults] + failure, busy)]


def reference(group, hours):
    n, a, ratio, rate = group.values()
    p = -mpmath.expm1(-rate * mpmath.mpf(hours))
    masses = [mpmath.binomial(n, i) * p**i * (1 - p) ** (n - i) for i in range(n + 1)]
    return [sum(mass * with_faults(n, a, ratio, i)[k] for i, mass in enumerate(masses)) for k in range(4)]


def curve(group, name, hours):
    return [getattr(point, name) for point in model.maintenance_curve(**group, hours=hours).points]


@pytest.mark.parametrize("group", [CASE_A, CASE_B, CASE_B | {"faulty_holding_ratio": 0}])
def test_the_curve_matches_the_papers_sums(group):
    for point in model.maintenance_curve(**group, hours=[0, 1e-6, 6300, 1e6, 3e7]).points:
        assert [getattr(point, name) for name in NAMES] == close(reference(group, point.hours), 1e-12)


@pytest.mark.parametrize(
    ("limits", "name", "near"),
    [
        ({"unsuccessful": 0.02, "blocking": 0.011}, "unsuccessful", 6300),
        ({"all_working_busy": 0.012}, "all_working_busy", 5e5),
    ],
)
def test_the_interval_of_case_b(limits, name, near):
    expected = mpmath.findroot(lambda t: reference(CASE_B, t)[NAMES.index(name)] - limits[name], (near, 1.1 * near))
    reply = model.maintenance_interval(**CASE_B, limits=limits)
    assert (reply.interval_hours, reply.limited_by) == (close(expected, 1e-11), name)
    assert getattr(reply.at_interval, name) == close(limits[name], 1e-11)


def test_a_narrow_hump_is_not_missed():
    # 3p(1 − p)² peaks at 4/9, and is over this limit only within 0.1% of p = 1/3.
    limit = 4 / 9 * (1 - 1e-6)
    p = mpmath.findroot(lambda p: 3 * p * (1 - p) ** 2 - limit, (0.3, 1 / 3), solver="anderson")
    assert first_passing(np.array([0.0, 1, 0, 0]), limit) == close(-mpmath.log(1 - p), 1e-9)
    assert first_passing(np.array([0.0, 1, 0, 0]), 4 / 9 * (1 + 1e-6)) == math.inf


@given(groups, st.sampled_from(NAMES), st.floats(0.001, 0.5))
def test_the_limit_holds_until_the_interval_and_no_longer(group, name, margin):
    limit = curve(group, name, [0])[0] + margin * 0.4
    hours = model.maintenance_interval(**group, limits={name: limit}).interval_hours
    assert max(curve(group, name, np.linspace(0, hours or 3e6, 40))) <= limit * (1 + 1e-13)
    if hours is not None:
        assert curve(group, name, [hours * (1 + 1e-7)])[0] > limit


@given(groups, st.floats(0.015, 0.1))
def test_no_smaller_group_lasts(group, limit):
    reply = model.maintenance_trunks(**group, limits={"unsuccessful": limit}, interval_hours=500)
    assert reply.interval_hours >= 500
    *smaller, chosen = (
        curve(group | {"trunks": n}, "unsuccessful", [500])[0] for n in range(group["trunks"], reply.trunks + 1)
    )
    assert chosen <= limit < min(smaller, default=1)


def test_the_search_for_trunks_does_not_assume_that_more_help():
    limits = {"blocking": 0.001, "failure": 0.003}
    assert model.maintenance_trunks(**CASE_A, limits=limits, interval_hours=20_000).trunks == 6
    assert reference(CASE_A, 20_000)[0] > 0.001
    assert curve(CASE_A | {"trunks": 200}, "failure", [20_000])[0] > 0.003


@pytest.mark.parametrize("visit_cost", [1e-3, 400, 5e5])
def test_the_optimum_minimises_the_integrated_cost(visit_cost):
    def extra(hours):
        return reference(CASE_B, hours)[2] - erlang_b(10, 4.46)

    reply = model.maintenance_optimum(**CASE_B, visit_cost=visit_cost, unsuccessful_call_cost=0.05, calls_per_hour=50)
    with mpmath.workdps(25):
        cost = (visit_cost + 2.5 * mpmath.quad(extra, [0, reply.interval_hours])) / reply.interval_hours
        # At the minimum of a mean, the mean equals the latest value.
        assert [reply.cost_per_hour, reply.cost_per_hour] == close([cost, 2.5 * extra(reply.interval_hours)], 1e-9)


def test_a_visit_that_never_pays_is_made_only_for_a_limit():
    costs = {"visit_cost": 1e9, "unsuccessful_call_cost": 0.05, "calls_per_hour": 50}
    never = model.maintenance_optimum(**CASE_B, **costs)
    assert (never.interval_hours, never.cost_per_hour) == (None, close(2.5 * (1 - erlang_b(10, 4.46)), 1e-12))
    limited = model.maintenance_optimum(**CASE_B, **costs, limits={"unsuccessful": 0.02})
    assert reference(CASE_B, limited.interval_hours)[2] == close(0.02, 1e-11)


def test_refusals():
    with pytest.raises(TargetUnreachableError) as refusal:
        model.maintenance_interval(**CASE_B, limits={"unsuccessful": 0.005})
    assert refusal.value.best_achievable == close(erlang_b(10, 4.46), 1e-12)
    with pytest.raises(InvalidRequestError, match="limits is empty"):
        model.maintenance_interval(**CASE_B, limits={})
    with pytest.raises(TargetUnreachableError) as refusal:
        model.maintenance_trunks(**CASE_B, limits={"failure": 0.01}, interval_hours=20_000)
    assert refusal.value.best_achievable == close(-math.expm1(-0.02), 1e-12)
    with pytest.raises(LimitExceededError, match="max_maintained_trunks"):
        model.maintenance_trunks(**CASE_B | {"offered_erlangs": 3000}, limits={"blocking": 0.01}, interval_hours=10)
