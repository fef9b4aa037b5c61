"""Engset's formula, for a group that serves a limited number of sources."""

import math

import numpy as np

from trunkwise.engine._calculation import calculation
from trunkwise.engine._checks import check_one_of, check_traffic, check_trunks
from trunkwise.engine._kernels import search
from trunkwise_schemas.erlang import EngsetReply, EngsetRequest
from trunkwise_schemas.errors import InvalidRequestError
from trunkwise_schemas.limits import Limits


def _all_busy(n: int, sources: int, x: float) -> tuple[float, float]:
    """Return `C(S, n) xⁿ / Σₖ≤ₙ C(S, k) xᵏ` and its complement, each computed directly."""
    if n == 0:
        return 1.0, 0.0
    if n > sources or x == 0:
        return 0.0, 1.0
    k = np.arange(n, 0, -1.0)
    with np.errstate(over="ignore"):  # an infinite sum is a congestion too small for a double
        odds = float(np.cumprod(k / (sources - k + 1) / x).sum())
    return (0.0, 1.0) if odds == math.inf else (1 / (1 + odds), odds / (1 + odds))


def _per_idle_source(n: int, sources: int, offered: float) -> float:
    """Solve `x = A / (S − A (1 − P))`. Between 0 and n sources are busy, which brackets x."""
    if n < sources:
        return search.largest(
            lambda x: x * (sources - offered * _all_busy(n, sources - 1, x)[1]) <= offered,
            offered / sources,
            offered / (sources - n),
        )
    if offered >= sources:
        raise InvalidRequestError(
            f"offered_erlangs is {offered:g}, but {sources} sources that are never blocked offer less than "
            f"{sources} erlangs. Lower offered_erlangs or check sources.",
            pointer="/offered_erlangs",
        )
    return offered / (sources - offered)


def _cost(request: EngsetRequest, limits: Limits) -> float:
    check_one_of(request, "offered_erlangs", "erlangs_per_idle_source")
    check_trunks(request.trunks, limits)
    limits.enforce("max_sources", request.sources, what="sources", pointer="/sources", remedy="Use erlang-b")
    check_traffic(request.offered_erlangs or 0, limits)
    check_traffic(request.erlangs_per_idle_source or 0, limits, "/erlangs_per_idle_source")
    return (2 if request.offered_erlangs is None else 65) * (1.2e-5 + 1.5e-8 * request.trunks)


@calculation(EngsetRequest, cost=_cost)
def engset(request: EngsetRequest, limits: Limits) -> EngsetReply:
    """Blocking of a group with few sources.

    A busy source makes no new call, so a few extensions need fewer trunks than Erlang B says.
    """
    n, sources, x = request.trunks, request.sources, request.erlangs_per_idle_source
    if x is None:
        x = _per_idle_source(n, sources, request.offered_erlangs or 0.0)
    blocking, passing = _all_busy(n, sources - 1, x)
    return EngsetReply(
        blocking=blocking,
        time_congestion=_all_busy(n, sources, x)[0],
        carried_erlangs=sources * x * passing / (1 + x * passing),
    )
