"""One run of the call-by-call simulation. Time is counted in mean holding times."""

import heapq
import math
import random
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trunkwise.engine._kernels.poisson import log_mass_array


class Piece(NamedTuple):
    """One copy of an element that fails: the trunks inside it, and its mean times up and down."""

    trunks: range
    up_time: float
    down_time: float


@dataclass
class Tally:
    """What a run saw."""

    attempts: int = 0
    unserved: int = 0
    time: float = 0.0
    unserviceable_time: float = 0.0
    dropped: int = 0
    outages: int = 0


class Replication:
    """A group that starts in equilibrium. Calls hunt at random and hold for exponential times."""

    def __init__(self, trunks: int, pieces: list[Piece], a: float, settle: float, rng: random.Random) -> None:
        self._pieces, self._a, self._settle, self._rng = pieces, a, settle, rng
        self._now = self._counts_from = 0.0
        self._faults = [0] * trunks  # how many failed elements hold each trunk
        self._changes = [(math.inf, -1, False)]  # (time, piece, whether it then fails)
        for index, piece in enumerate(pieces):
            down = rng.random() * (piece.up_time + piece.down_time) < piece.down_time
            if down:
                for trunk in piece.trunks:
                    self._faults[trunk] += 1
            if piece.up_time:
                self._schedule(index, fails=not down)
        # The working trunks, the first `_busy` of them busy, so that a random one of either kind is quick.
        self._order = [trunk for trunk in range(trunks) if not self._faults[trunk]]
        rng.shuffle(self._order)
        self._place = [0] * trunks
        for place, trunk in enumerate(self._order):
            self._place[trunk] = place
        counts = np.arange(len(self._order) + 1.0)
        logs = log_mass_array(counts, np.full_like(counts, a))
        weights = np.exp(logs - logs.max()).cumsum()
        self._busy = int(np.searchsorted(weights, rng.random() * weights[-1]))

    def run(self, attempts: int) -> Tally:
        """Go on from one attempt, which arrives now, until the given number have been made."""
        tally, a, order, uniform, swap = Tally(), self._a, self._order, self._rng.random, self._swap
        for _ in range(attempts):
            idle = len(order) - self._busy
            if self._now >= self._counts_from:
                tally.attempts += 1
                tally.unserved += not idle
            if idle:
                swap(self._busy, self._busy + int(uniform() * idle))
                self._busy += 1
            while True:  # until the next attempt
                rate = a + self._busy
                event, change = self._now - math.log(1 - uniform()) / rate, self._changes[0][0]
                until = min(event, change)
                counted = until - max(self._now, self._counts_from)
                if counted > 0:
                    tally.time += counted
                    if self._busy == len(order):
                        tally.unserviceable_time += counted
                self._now = until
                if change < event:
                    self._change(tally)
                elif (which := uniform() * rate) < self._busy:
                    self._busy -= 1
                    swap(int(which), self._busy)
                else:
                    break
        return tally

    def _swap(self, first: int, second: int) -> None:
        order = self._order
        order[first], order[second] = order[second], order[first]
        self._place[order[first]], self._place[order[second]] = first, second

    def _schedule(self, index: int, *, fails: bool) -> None:
        piece = self._pieces[index]
        wait = self._rng.expovariate(1.0) * (piece.up_time if fails else piece.down_time)
        heapq.heappush(self._changes, (self._now + wait, index, fails))

    def _change(self, tally: Tally) -> None:
        _, index, fails = heapq.heappop(self._changes)
        self._schedule(index, fails=not fails)
        self._counts_from = self._now + self._settle
        tally.outages += fails
        for trunk in self._pieces[index].trunks:
            self._faults[trunk] += 1 if fails else -1
            if fails and self._faults[trunk] == 1:
                if self._place[trunk] < self._busy:
                    tally.dropped += 1
                    self._busy -= 1
                    self._swap(self._place[trunk], self._busy)
                self._swap(self._place[trunk], len(self._order) - 1)
                self._order.pop()
            elif not self._faults[trunk]:
                self._place[trunk] = len(self._order)
                self._order.append(trunk)
