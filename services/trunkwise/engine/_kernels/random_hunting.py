"""A group under random hunting with n sound and i faulty trunks, for every n and i in turn.

With `G(n, i) = Aⁿ Dⁱ + n G(n−1, i) + i G(n, i−1)` and `D = ρA`, the three terms over G are the shares of
calls that are blocked, succeed and fail. G overflows, so the recursion carries those shares instead:

    blocked : succeeds : fails  =  A b s : n s : n z

where b and z are the blocked and failed shares at (n−1, i), and s is the successful share at (n, i−1).
Nothing is subtracted, so the smallest share keeps its digits.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trunkwise.engine._kernels.arrays import Floats


class Shares(NamedTuple):
    """Probabilities for a group of one size, indexed by its number of faulty trunks."""

    blocking: Floats
    failure: Floats
    success: Floats
    all_working_busy: Floats


def growing_groups(largest: int, a: float, ratio: float, most_faults: int) -> Iterator[Shares]:
    """Yield the shares of groups of 0 to `largest` trunks, each for up to `most_faults` faulty ones."""
    last = Shares(np.ones(1), np.zeros(1), np.zeros(1), np.ones(1))
    yield last
    for size in range(1, largest + 1):
        mixed = min(size, most_faults + 1)  # the fault counts that leave a sound trunk
        new = Shares(*np.empty((4, min(size, most_faults) + 1)))
        n = np.arange(size, size - mixed, -1.0)
        s = np.concatenate(([1.0], last.success[: mixed - 1]))
        blocked, fails = a * last.blocking[:mixed] * s, n * last.failure[:mixed]
        total = blocked + fails + n * s
        new.blocking[:mixed] = blocked / total
        new.failure[:mixed] = fails / total
        new.success[:mixed] = n * s / total
        new.all_working_busy[:mixed] = last.all_working_busy[:mixed] * (a * s / total)
        if size <= most_faults:  # every trunk is faulty: Erlang's recursion at the traffic D
            lost = ratio * a * last.blocking[-1]
            new.blocking[-1], new.failure[-1] = lost / (lost + size), size / (lost + size)
            new.success[-1], new.all_working_busy[-1] = 0.0, 1.0
        yield (last := new)


def shares(trunks: int, a: float, ratio: float, most_faults: int) -> Shares:
    """Return the shares of one group, for 0 to `most_faults` faulty trunks."""
    return deque(growing_groups(trunks, a, ratio, most_faults), maxlen=1)[0]
