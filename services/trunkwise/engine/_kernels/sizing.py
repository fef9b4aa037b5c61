"""The inverses of Erlang B: trunks for a traffic, traffic for a group, offered from carried."""

import math

import numpy as np
from numpy.typing import ArrayLike

from trunkwise.engine._kernels import erlang, search
from trunkwise.engine._kernels.arrays import Ints
from trunkwise.engine._kernels.poisson import Real


def _enough_trunks(a: Real, log_target: Real) -> Real:
    """Bound the trunks from above, by Bernstein's inequality on the Poisson tail."""
    exponent = 1 - log_target
    bound: Real = a + (2 * a * exponent) ** 0.5 + exponent + 1
    return bound


def fewest_trunks(a: float, target: float) -> int:
    """Return the fewest trunks that block at most `target` of a erlangs; none for no traffic."""
    if a == 0:
        return 0
    # n trunks carry less than n erlangs, which bounds the search from below.
    low, high = int(a * (1 - target)), int(_enough_trunks(a, math.log(target)))
    return search.fewest(lambda n: erlang.blocking(n, a) <= target, low, high)


def fewest_trunks_array(offered: ArrayLike, targets: ArrayLike) -> Ints:
    """`fewest_trunks` of one-dimensional arrays, which are broadcast against each other."""
    a, target = np.broadcast_arrays(np.asarray(offered, np.float64), np.asarray(targets, np.float64))
    low = (a * (1 - target)).astype(np.int64)
    high = np.where(a > 0, _enough_trunks(a, np.log(target)), 0).astype(np.int64)
    while (rows := np.flatnonzero(low < high)).size:
        middle = (low[rows] + high[rows]) // 2
        e, goal = erlang.blocking_array(middle, a[rows]), target[rows]
        # The scalar form decides near ties, so that both forms give the same count.
        for tie in np.flatnonzero(np.abs(e - goal) <= 1e-11 * goal):
            e[tie] = erlang.blocking(int(middle[tie]), float(a[rows[tie]]))
        meets = e <= goal
        high[rows[meets]] = middle[meets]
        low[rows[~meets]] = middle[~meets] + 1
    return high


def capacity(n: float, target: float) -> float:
    """Return the most erlangs that n > 0 trunks may be offered at a blocking of at most `target`."""
    return search.largest(lambda a: erlang.blocking(n, a) <= target, 0.0, n / (1 - target))


def offered_for_carried(n: float, carried: float) -> float:
    """Return the erlangs offered to n trunks that carry `carried` < n of them."""

    def carries_no_more(a: float) -> bool:
        group = erlang.load(n, a)
        # Near saturation the idle trunks hold the digits that the carried traffic has lost.
        return group.idle >= n - carried if carried > n / 2 else group.carried <= carried

    # Fewer than n / (a − n) trunks are idle in overload, which bounds the search from above.
    return search.largest(carries_no_more, carried, n + n / (n - carried)) if carried else 0.0
