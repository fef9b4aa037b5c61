"""Searches on monotone conditions that end on the side where the condition holds."""

import math
import struct
from collections.abc import Callable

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
