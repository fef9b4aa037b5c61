import pytest

from tests.references import close, covers, erlang_b, steady_state
from trunkwise.engine.trunk_group import trunk_group_simulate
from trunkwise_schemas.errors import InvalidRequestError, LimitExceededError


def simulate(mdt, attempts, trunks=4, **more):
    """Modules of two trunks, each down a tenth of the time, offered 2 E of one-hour calls."""
    facility = {
        "kind": "packed",
        "trunks": trunks,
        "levels": [{"name": "module", "size": 2, "mdt_hours": mdt, "mtbf_hours": 10 * mdt}],
    }
    return trunk_group_simulate(facility=facility, offered_erlangs=2, holding_seconds=3600, attempts=attempts, **more)


FORMULA = 0.01 + 0.18 * erlang_b(2, 2) + 0.81 * erlang_b(4, 2)


def test_long_outages_agree_with_the_formula_by_calls_and_by_time_at_any_scale():
    for mdt in (20, 80):
        reply = simulate(mdt, 200_000)
        assert reply.calculated_unserviceability == close(FORMULA, 1e-12)
        assert reply.call_unserviceability == close(FORMULA, 0.05)
        assert reply.time_unserviceability == close(reply.call_unserviceability, 0.02)
        assert reply.outages == close(2 * 100_000 / (10 * mdt), 0.2)


def test_the_interval_covers_the_exact_chain_of_calls_and_failures_95_times_in_100():
    # One module. States: 0 to 2 busy, then down. Outages last two calls, so the formula does not hold.
    calls = [(0, 1, 2), (1, 2, 2), (1, 0, 1), (2, 1, 2)]
    masses = steady_state(4, [*calls, (3, 0, 1 / 2), *((busy, 3, 1 / 18) for busy in range(3))])
    replies = [simulate(2, 3000, trunks=2, seed=seed) for seed in range(200)]
    assert 180 <= sum(covers(reply.accuracy, masses[2] + masses[3]) for reply in replies) <= 198
    dropped_per_attempt = (masses[1] + 2 * masses[2]) / 18 / 2
    assert sum(reply.dropped_calls for reply in replies) / 600_000 == close(dropped_per_attempt, 0.03)


def test_settling_leaves_out_the_dip_after_a_repair():
    # With outages this short, repaired trunks are idle often enough to block fewer calls than the formula says.
    assert simulate(0.05, 40_000).call_unserviceability < 0.8 * FORMULA
    plain, settled = (simulate(3, 100_000, settle_seconds=seconds) for seconds in (0, 5 * 3600))
    assert settled.call_unserviceability < 0.85 * plain.call_unserviceability
    with pytest.raises(InvalidRequestError, match="settle_seconds"):
        simulate(0.05, 2000, settle_seconds=1e9)


def test_a_run_that_seldom_sees_a_failure_claims_no_confidence():
    reply = simulate(1000, 5000)
    assert (reply.accuracy.kind, reply.accuracy.lower) == ("approximation", None)
    assert '"module" fails about' in reply.warnings[0].detail


def test_the_seed_alone_decides_the_reply():
    assert simulate(5, 2000, seed=1) == simulate(5, 2000, seed=1) != simulate(5, 2000, seed=2)


def test_refusals():
    with pytest.raises(InvalidRequestError, match="mdt_hours and mtbf_hours"):
        trunk_group_simulate(
            facility={"kind": "tree", "root": {"trunks": 2, "failure_probability": 0.1}}, offered_erlangs=1, attempts=9
        )
    with pytest.raises(LimitExceededError, match="deadline_seconds"):
        simulate(1e-9, 1000)
