"""Searches on monotone conditions that end on the side where the condition holds."""

import math
import struct
from collections.abc import Callable
from typing import Any

import numpy as np

from trunkwise.engine._kernels.arrays import Floats, Ints
from trunkwise_schemas.errors import NotConvergedError

_DOUBLE, _BITS = struct.Struct("d"), struct.Struct("q")


def fewest(meets: Callable[[int], bool], low: int, high: int) -> int:
    """Return the least whole number from `low` on that `meets`, given that `high` does."""
    while low < high:
        middle = (low + high) // 2
        if meets(middle):
            high = middle
        else:
            low = middle + 1
    return high


def largest(meets: Callable[[float], bool], low: float, high: float) -> float:
    """Return the last double in `0 ≤ low..high` that `meets`, given that `low` does.

    Positive doubles are ordered as their bits are, so this takes at most 63 steps at any scale.
    """

    def double(bits: int) -> float:
        return float(_DOUBLE.unpack(_BITS.pack(bits))[0])

    start, end = (_BITS.unpack(_DOUBLE.pack(abs(x)))[0] for x in (low, math.nextafter(high, math.inf)))
    return double(fewest(lambda bits: not meets(double(bits)), start + 1, end) - 1)


def crossing(excess: Callable[[float], float], low: float, high: float) -> float:
    """Return the largest x, to 1e-13 relative, with `excess(x) ≤ 0`: `largest` for costly functions.

    `excess` is continuous, at most 0 at `low ≥ 0`, and changes sign at most once up to `high`.
    """
    from scipy.optimize import brentq  # slow to import, and quick questions do without it

    best = low
    known: dict[float, float] = {}

    def observed(x: float) -> float:
        nonlocal best
        if x not in known:
            known[x] = excess(x)
            if known[x] <= 0:
                best = max(best, x)
        # An exact 0 may be the start of a plateau, whose end is the answer.
        return known[x] or -5e-324

    if observed(high) <= 0:
        return high
    shrink = 2.0
    while best < high / 4:  # find the order of magnitude first
        probe = math.sqrt(best) * math.sqrt(high) if best else max(high / shrink, 1e-305)
        shrink = min(shrink * shrink, 1e100)
        if probe >= high:
            return best
        if observed(probe) > 0:
            high = probe
    if observed(best) <= 0:
        brentq(observed, best, high, xtol=5e-324, rtol=1e-13, maxiter=500)
    return best


def roots(excess: Callable[[Floats, Ints], Floats], low: Floats, high: Floats) -> Floats:
    """Return, row by row, where an increasing `excess(x, rows)` passes 0, or the end nearer to that."""
    from scipy.optimize.elementwise import find_root

    def at(x: Floats, /, *args: Any, **_: Any) -> Floats:
        return excess(x, args[0].astype(np.int64))

    if not low.size:
        return low
    found = find_root(
        at,
        (low, high),
        args=(np.arange(low.size),),
        tolerances={"xatol": 1e-14, "xrtol": 1e-15, "fatol": 0.0},
    )
    outside = found.status == -1
    if not (found.success | outside).all():
        raise NotConvergedError("A root search did not converge. Check the request for extreme values.")
    return np.where(outside, np.where(found.f_bracket[0] > 0, low, high), found.x)
