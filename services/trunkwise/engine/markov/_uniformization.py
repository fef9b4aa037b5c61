"""Transient answers from sums of positive terms, so that the smallest keeps its relative accuracy.

With a clock that ticks at a rate Λ above every state's, `exp(Qt) = Σ Poisson(k; Λt) Pᵏ` for `P = I + Q/Λ`.
"""

import math

import numpy as np
from scipy.sparse import diags_array

from trunkwise.engine._kernels.arrays import Floats
from trunkwise.engine._kernels.ordering import Rates
from trunkwise.engine._kernels.poisson import log_mass_array
from trunkwise.engine._progress import report_progress
from trunkwise.engine.markov import _chain

_TERMS = 25  # of the series over one tick's time; the next is below 1e-25
_DENSE_STATES = 3_000  # four such matrices fit 300 MB


def _reach(ticks: float) -> float:
    """Return how far from its mean a Poisson count's mass is still above the smallest double."""
    return 39 * math.sqrt(ticks) + 250


class Uniformized:
    """A chain seen at the ticks of one clock."""

    def __init__(self, rates: Rates, initial: int, blocking: Floats) -> None:
        self._rates, self._initial, self._blocking = rates, initial, blocking
        leaving = np.bincount(rates.source, rates.rate, rates.size)
        self.clock = 1.05 * float(leaving.max())
        self._step = (
            _chain.matrix(rates._replace(rate=rates.rate / self.clock)) + diags_array(1 - leaving / self.clock)
        ).tocsr()
        self._work = rates.size + rates.rate.size
        # Squaring cuts off paths with many jumps in one tick's time, which matter only in a span that has
        # fewer ticks than the chain has states.
        self._early = 2.0 * rates.size

    def seconds(self, hours: Floats) -> float:
        """Estimate the time of `solve`."""
        return min(self._seconds(hours * self.clock))

    def solve(self, hours: Floats) -> Floats:
        """Return the mean blocking at each time, by the quicker of stepping and squaring."""
        ticks = hours * self.clock
        stepping, squaring = self._seconds(ticks)
        late = (ticks > self._early) & (squaring < stepping)
        result = np.empty_like(ticks)
        for chosen, method in ((~late, self._stepped), (late, self._squared)):
            if chosen.any():
                result[chosen] = method(ticks[chosen])
        return result

    def _stepping_seconds(self, ticks: Floats) -> float:
        last = float(ticks.max(initial=0))
        weights = ticks.size * (1e-4 + 1e-7 * _reach(last))
        return (last + _reach(last)) * (5e-6 + 1.2e-9 * self._work) + weights

    def _seconds(self, ticks: Floats) -> tuple[float, float]:
        size, late = self._rates.size, ticks > self._early
        stepping = self._stepping_seconds(ticks)
        if size > _DENSE_STATES or not late.any():
            return stepping, math.inf
        rows = size + int(late.sum())
        products = math.log2(ticks.max()) * (3e-5 + rows * size * (5e-9 + 4e-11 * size))
        series = _TERMS * rows * (self._work + 3 * size) * 7e-10
        return stepping, products + series + (self._stepping_seconds(ticks[~late]) if not late.all() else 0.0)

    def _stepped(self, ticks: Floats) -> Floats:
        last = float(ticks.max())
        after = np.empty(int(last + _reach(last)) + 1)  # the mean blocking after each number of ticks
        expected = self._blocking
        for k in range(after.size):
            after[k] = expected[self._initial]
            expected = self._step @ expected
            if k % 1024 == 0:
                report_progress(k / after.size)

        def mixed(mean: float) -> float:
            k = np.arange(max(int(mean - _reach(mean)), 0), int(mean + _reach(mean)) + 1)
            return float(after[k] @ np.exp(log_mass_array(k.astype(np.float64), np.full(k.size, mean))))

        return np.array([mixed(mean) if mean else after[0] for mean in ticks.tolist()])

    def _series(self, start: Floats, span: float | Floats) -> Floats:
        """Advance each column of `start` by its `span` of at most one tick's time."""
        total, term = start.copy(), start
        for k in range(1, _TERMS):
            term = self._step @ term
            term *= span / k
            total += term
        return total * np.exp(-span)

    def _squared(self, ticks: Floats) -> Floats:
        whole = np.floor(ticks)
        expected = self._series(np.tile(self._blocking[:, None], ticks.size), ticks - whole)
        power = self._series(np.eye(self._rates.size), 1.0)
        bits = int(whole.max()).bit_length()
        for bit in range(bits):
            report_progress(bit / bits)
            if bit:
                power = power @ power
            # Without this, a row's rounding error would double with every squaring.
            power /= power.sum(axis=1, keepdims=True)
            power[power < 1e-300] = 0.0
            odd = whole % 2 == 1
            expected[:, odd] = power @ expected[:, odd]
            whole = np.floor(whole / 2)
        return np.array(expected[self._initial])
