import math
from itertools import product

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.references import close, steady_state
from trunkwise.engine.markov import markov_switch, markov_switch_capacity
from trunkwise_schemas.errors import TargetUnreachableError

RATES = {"plane_failure_rate_per_hour": 1e-3, "time_switch_failure_rate_per_hour": 1e-4, "repair_rate_per_hour": 0.25}


def switch(planes, c, a, **more):
    return markov_switch(planes=planes, channels_per_plane=c, offered_erlangs=a, **RATES | more)


def busy_masses(m, a):
    terms = [mpmath.mpf(1)]
    for i in range(m):
        terms.append(terms[-1] * a / (i + 1))
    total = sum(terms)
    return [term / total for term in terms]


def test_joint_blocking_matches_every_placement_of_calls():
    w, c, a = 3, 2, 2.5
    masses, full = busy_masses(w * c, a), dict.fromkeys(product((False, True), repeat=w), 0)
    for busy in product((0, 1), repeat=w * c):
        full[tuple(all(busy[p * c : p * c + c]) for p in range(w))] += masses[sum(busy)] / math.comb(w * c, sum(busy))
    expected = sum(full[x] * full[y] for x in full for y in full if all(map(max, x, y)))
    assert switch(w, c, a).no_failure_blocking == close(expected, 1e-13)


@pytest.mark.parametrize(("c", "a"), [(2048, 32_600), (2048, 2e5), (3, 40)])
def test_joint_blocking_keeps_its_digits_at_sixteen_planes(c, a):
    w, m = 16, 16 * c
    masses, chance, h = busy_masses(m, a), mpmath.mpf(1), []
    for u in range(w + 1):
        h.append(0)
        chance = mpmath.mpf(1)  # that uc given channels are among i busy ones, from i = m down
        for i in range(m, max(u * c, m - 3000) - 1, -1):
            h[u] += masses[i] * chance
            chance *= mpmath.mpf(i - u * c) / max(i, 1)
    h[0] = 1
    expected = sum(
        math.comb(w, s) * h[w - s] * (-1) ** t * math.comb(w - s, t) * h[s + t]
        for s in range(w + 1)
        for t in range(w - s + 1)
    )
    assert switch(w, c, a).no_failure_blocking == close(expected, 1e-12)


@pytest.mark.parametrize("a", [0.5, 20, 1e6])
def test_independent_planes_follow_the_papers_double_sum(a):
    w, c = 3, 10
    masses, b = busy_masses(30, a), [mpmath.binomial(i, c) / math.comb(30, c) for i in range(31)]
    expected = sum(masses[i] * masses[k] * (b[i] + (1 - b[i]) * b[k]) ** w for i in range(31) for k in range(31))
    reply = switch(w, c, a, model="independent_planes")
    assert (reply.no_failure_blocking, reply.accuracy.kind) == (close(expected, 1e-12), "approximation")


def test_the_states_follow_the_reliability_chain():
    failures = [(0, 1, 3e-3), (1, 2, 2e-3), (2, 3, 1e-3), (0, 3, 2e-4), (1, 3, 2e-4), (2, 3, 2e-4)]
    masses = steady_state(4, [*failures, (1, 0, 0.25), (2, 1, 0.25), (3, 0, 0.1)])
    blocking = [switch(planes, 30, 70).no_failure_blocking for planes in (3, 2, 1)] + [1]
    reply = switch(3, 30, 70, restore_rate_per_hour=0.1)
    assert [state.probability for state in reply.states] == close(masses, 1e-13)
    assert reply.mean_blocking == close(mpmath.fdot(masses, blocking), 1e-13)
    assert reply.unavailability == close(masses[3], 1e-13)


@given(st.integers(1, 5), st.integers(1, 40), st.floats(0.01, 0.9), st.sampled_from(["joint", "independent_planes"]))
def test_a_little_more_than_the_capacity_fails(planes, c, target, model):
    a = markov_switch_capacity(
        planes=planes, channels_per_plane=c, target_blocking=target, model=model, **RATES
    ).offered_erlangs
    within, past = (switch(planes, c, x, model=model).mean_blocking for x in (a, a * (1 + 1e-9)))
    assert within <= target < past


def test_a_target_below_the_unavailability_is_unreachable():
    with pytest.raises(TargetUnreachableError, match="time switch") as refusal:
        markov_switch_capacity(planes=3, channels_per_plane=30, target_blocking=1e-4, **RATES)
    assert refusal.value.best_achievable == close(2e-4 / 0.2502, 1e-3)
