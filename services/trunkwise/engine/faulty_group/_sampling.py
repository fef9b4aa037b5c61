"""Estimates for groups too large to solve: from sampled arrangements, solved exactly or simulated."""

import heapq
import math
import random
from typing import NamedTuple

import numpy as np

from trunkwise.engine._kernels import erlang
from trunkwise.engine._kernels.arrays import Bools, Floats
from trunkwise.engine._progress import report_progress
from trunkwise.engine.faulty_group._group import Group, Solver

FEWEST_SAMPLES = 32
_SOLVING_SECONDS = 1.0
_SIMULATED_CALLS = 1_000_000, 5_000_000  # usual, and most
_RELAXATIONS = 8  # the warm-up, in relaxation times


class Samples(NamedTuple):
    """For each independent sample, its weighted blocked calls, failed calls and attempts."""

    blocked: Floats
    failed: Floats
    attempts: Floats
    settled: bool = True


def _draw(group: Group, size: int, rng: np.random.Generator, *, sequential: bool) -> tuple[Bools, Floats]:
    """Return random arrangements and their weights."""
    n, weights = group.trunks, np.ones(size)
    if group.faulty is not None:
        return np.tile(group.faulty, (size, 1)), weights
    faulty = np.zeros((size, n), bool)
    reached = erlang.blocking_array(np.arange(n), group.a)
    for row, count in enumerate(rng.choice(n + 1, size, p=group.masses / group.masses.sum()).tolist()):
        first = -1
        if sequential and count:
            # In a lightly loaded group only a fault near the front matters, and plain sampling may never
            # draw one. So half the draws place the first fault where the calls are.
            natural = group.first_fault(count)
            drawn = (natural + natural * reached / (natural @ reached)) / 2
            first = int(rng.choice(n, p=drawn / drawn.sum()))
            faulty[row, first], weights[row], count = True, natural[first] / drawn[first], count - 1
        faulty[row, first + 1 + rng.choice(n - first - 1, count, replace=False)] = True
    return faulty, weights


def solved(group: Group, solver: Solver, seconds_each: float, seed: int, *, sequential: bool) -> Samples:
    """Solve random arrangements exactly."""
    size = int(min(max(_SOLVING_SECONDS / seconds_each, FEWEST_SAMPLES), 2_000))
    faulty, weights = _draw(group, size, np.random.default_rng(seed), sequential=sequential)
    counts, shares = faulty.sum(axis=1), np.empty((size, 2))
    for count in np.unique(counts):
        shares[counts == count] = solver.solve(faulty[counts == count])
    return Samples(shares[:, 0] * weights, shares[:, 1] * weights, weights)


class _Run:
    """A group that starts empty. Time is counted in mean gaps between calls."""

    def __init__(self, faulty: Bools, group: Group, rng: random.Random, *, sequential: bool) -> None:
        self._faulty: list[bool] = faulty.tolist()
        self._holding: list[float] = np.where(faulty, group.ratio * group.a, group.a).tolist()
        self._uniform, self._starts = rng.random, 0 if sequential else faulty.size
        self._busy = bytearray(faulty.size)
        self._ends: list[tuple[float, int]] = []
        self.now = 0.0

    def seize(self, calls: int) -> tuple[float, int]:
        """Go on until so many calls have got a trunk. Return the calls blocked and failed meanwhile."""
        busy, ends, uniform, now = self._busy, self._ends, self._uniform, self.now
        blocked, failed = 0.0, 0
        for _ in range(calls):
            if len(ends) == len(busy) and ends[0][0] > now:
                # Count the calls expected while the group is full instead of drawing each of them.
                blocked += ends[0][0] - now
                now = ends[0][0]
            now -= math.log(1 - uniform())
            while ends and ends[0][0] <= now:
                busy[heapq.heappop(ends)[1]] = 0
            trunk = busy.find(0, int(uniform() * self._starts))
            if trunk < 0:
                trunk = busy.find(0)
            busy[trunk] = 1
            failed += self._faulty[trunk]
            heapq.heappush(ends, (now - math.log(1 - uniform()) * self._holding[trunk], trunk))
        self.now = now
        return blocked, failed


def simulated(group: Group, seed: int, *, sequential: bool) -> Samples:
    """Simulate independent replications, each with an arrangement of its own."""
    n, a, slow = group.trunks, group.a, group.ratio * group.a
    # A slow faulty trunk forgets its start as it is freed and seized. Under cyclic hunting every trunk is
    # tried by one call in N; under sequential hunting a late one may hardly ever be.
    warm_up = _RELAXATIONS * max(a, slow if sequential else min(slow, n), 1.0)
    fastest = max(1.0, 1 / group.ratio) if group.ratio else math.inf
    warm_up_calls = warm_up * min(1.0, n * fastest / a) + 2 * n
    usual, most = _SIMULATED_CALLS
    size = int(min(max(usual / 2 / max(warm_up_calls, 2_000), FEWEST_SAMPLES), 200))
    calls = int(min(max(warm_up_calls, usual / 2 / size), most / 2 / size))
    faulty, weights = _draw(group, size, np.random.default_rng(seed), sequential=sequential)
    rng, counts, settled = random.Random(seed), np.empty((size, 2)), True
    for row in range(size):
        report_progress(row / size)
        run, spent = _Run(faulty[row], group, rng, sequential=sequential), 0
        while run.now < warm_up and spent < 1.25 * calls:
            run.seize(step := calls // 16)
            spent += step
        settled &= run.now >= warm_up
        counts[row] = run.seize(calls)
    blocked, failed = counts.T
    # Each arrangement counts by its weight alone, however many calls it blocked.
    scale = weights / (calls + blocked) if group.faulty is None else weights
    return Samples(blocked * scale, failed * scale, (calls + blocked) * scale, settled)
