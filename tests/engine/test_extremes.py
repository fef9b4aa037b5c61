"""Whatever numbers a request holds, the answer is finite and in range, or a clear refusal."""

import copy
import random

import msgspec
import pytest

from tests import samples
from trunkwise.api.openapi import nodes
from trunkwise.operations import OPERATIONS
from trunkwise_schemas.errors import InternalError, TrunkwiseError
from trunkwise_schemas.limits import Limits

EXTREMES = [0, 5e-324, 1e-300, 1e-30, 1e-9, 0.001, 0.5, 1 - 1e-16, 1, 2, 7, 1000, 1e6, 1e9, 1e12, 1e15, 1e308]
SMALL = Limits(
    max_faulty_group_trunks=7, max_facility_trunks=2000, max_maintained_trunks=40, max_attempts=1000, deadline_seconds=1
)
PROBABILITIES = {"blocking", "failure", "unsuccessful", "unserviceability", "mean_blocking", "probability", "occupancy"}
VARIANTS = {
    "erlang_b": [{"retry_probability": 0.5}],
    "erlang_b_trunks": [{"retry_probability": 0.5}],
    "trunk_group_simulate": [{"attempts": 100, "holding_seconds": 180, "settle_seconds": 1}],
    "faulty_group": [
        {"trunks": 4, "hunting": hunting, "faults": faults, "approximate": approximate}
        for hunting in ("random", "sequential", "cyclic_random")
        for faults in ({"kind": "count", "count": 2}, {"kind": "probability", "probability": 0.1})
        for approximate in (False, True)
    ],
    "maintenance_optimum": [{}, {"limits": {"failure": 0.01}}],
    "markov_switch": [{}, {"model": "independent_planes", "restore_rate_per_hour": 1}],
    "markov_switch_capacity": [{}, {"model": "independent_planes"}],
    "network_lost_traffic": [
        {"traffic_factor": 1, "method": {"kind": kind}} for kind in ("auto", "enumerate", "simulate")
    ],
}


def extreme_requests(name, count):
    rng = random.Random(name)
    for _ in range(count):
        request = copy.deepcopy(samples.example(name) | rng.choice(VARIANTS.get(name, [{}])))
        holders = [*nodes(request), *(v for v in request.values() if isinstance(v, list))]
        places = [
            (h, k) for h in holders for k in (h if isinstance(h, dict) else range(len(h))) if type(h[k]) in (int, float)
        ]
        for holder, key in rng.sample(places, min(rng.randint(1, 3), len(places))):
            holder[key] = rng.choice(EXTREMES)
        yield request


def check(operation, request):
    try:
        reply = msgspec.to_builtins(operation.calculation.within(SMALL)(**request))
    except InternalError:
        raise
    except TrunkwiseError:
        return False
    for node in nodes(reply):
        assert all(0 <= value <= 1 for key, value in node.items() if key in PROBABILITIES and isinstance(value, float))
        assert all(
            value >= 0 for key, value in node.items() if key in ("lost_erlangs", "offered_erlangs", "cost_per_hour")
        )
    return True


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
def test_extreme_numbers(operation):
    assert sum(check(operation, request) for request in extreme_requests(operation.name, 150)) >= 10
