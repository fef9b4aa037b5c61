"""Overflow traffic, by Riordan's moments and Wilkinson's equivalent random method."""

import math

import numpy as np

from trunkwise.engine._calculation import calculation
from trunkwise.engine._checks import check_one_of, check_traffic, check_trunks
from trunkwise.engine._kernels import erlang, poisson, search
from trunkwise_schemas.common import Accuracy
from trunkwise_schemas.erlang import OverflowReply, OverflowRequest
from trunkwise_schemas.limits import Limits

_NO_OVERFLOW = 1e-300  # erlangs; a smaller mean has lost its digits


def _equivalent_group(mean: float, spread: float) -> tuple[float, float]:
    """Return the (trunks, erlangs) whose overflow has this mean and `spread = peakedness − 1 + mean`.

    Riordan's variance says `spread = a / (1 + idle)`, which leaves one equation in a.
    """

    def trunks(a: float) -> float:
        return max(a - mean + (a / spread - 1), 0.0)

    def overflows_enough(a: float) -> bool:
        group = erlang.load(trunks(a), a)
        # Both sides say `a E ≥ mean`; the one with the smaller numbers keeps more digits.
        return group.idle >= a / spread - 1 if mean > group.idle + 1 else a * group.blocking >= mean

    low = high = (mean + 1) * spread / (spread + 1)
    while overflows_enough(high := 2 * high):
        low = high
    a = search.largest(overflows_enough, low, high)
    return trunks(a), a


def _share_lost(n: float, a: float, more: int) -> float:
    """Return `E(n + more, a) / E(n, a)`."""
    first = erlang.blocking(n, a)
    if first < 1e-25:  # E is then the Poisson mass, whose logarithm cannot underflow
        return math.exp(poisson.log_mass(n + more, a) - poisson.log_mass(n, a))
    return min(erlang.blocking(n + more, a) / first, 1.0)


def _cost(request: OverflowRequest, limits: Limits) -> float:
    check_one_of(request, "overflow_trunks", "target_blocking")
    groups = request.groups
    limits.enforce("max_table_rows", len(groups), what="groups", pointer="/groups", remedy="Send fewer")
    check_trunks(request.overflow_trunks or 0, limits, "/overflow_trunks")
    for index, group in enumerate(groups):
        if group.trunks > limits.max_trunks or group.offered_erlangs > limits.max_erlangs:
            check_trunks(group.trunks, limits, f"/groups/{index}/trunks")
            check_traffic(group.offered_erlangs, limits, f"/groups/{index}/offered_erlangs")
    return 2e-3 + 1e-6 * len(groups)


@calculation(OverflowRequest, cost=_cost)
def overflow(request: OverflowRequest, limits: Limits) -> OverflowReply:
    """Blocking or size of an overflow group.

    Overflow comes in bursts, so Erlang B undersizes its group. This is Wilkinson's equivalent random
    method: exact where one group overflows, and an approximation for several.
    """
    trunks = np.array([group.trunks for group in request.groups])
    offered = np.array([group.offered_erlangs for group in request.groups])
    blocking, carried, idle = erlang.loads(trunks, offered)
    means = offered * blocking
    mean = float(means.sum())
    if mean < _NO_OVERFLOW:
        return OverflowReply(
            mean_erlangs=0.0,
            variance=0.0,
            peakedness=None,
            overflow_trunks=request.overflow_trunks or 0,
            blocking=0.0,
            accuracy=Accuracy(kind="exact"),
        )
    # Riordan's `−m + a / (1 + idle)`, over one denominator so that it does not cancel in overload.
    burstiness = float((means / mean) @ np.maximum((carried - means * idle) / (1 + idle), 0))
    active = np.flatnonzero(means)
    exact = active.size == 1 or not trunks[active].any()
    if exact:
        n, a = float(trunks[active[0]]), float(offered[active].sum())
    else:
        n, a = _equivalent_group(mean, mean + burstiness)
    more = request.overflow_trunks
    if more is None:
        target = request.target_blocking or 0.0
        more = search.fewest(lambda k: _share_lost(n, a, k) <= target, 0, limits.max_trunks + 1)
        limits.enforce(
            "max_trunks",
            more,
            what="The least number of overflow trunks that could meet target_blocking",
            pointer="/target_blocking",
            remedy="Split the traffic",
        )
    return OverflowReply(
        mean_erlangs=mean,
        variance=mean * (1 + burstiness),
        peakedness=1 + burstiness,
        overflow_trunks=more,
        blocking=_share_lost(n, a, more),
        accuracy=Accuracy(kind="exact" if exact else "approximation"),
    )
