"""Cyclic-random hunting, exactly, by the Markov chain over the sets of busy trunks.

The unknowns are the probabilities over those of random hunting, which has a product form. These ratios are
all near 1, so an iteration finds even the rarest state to full relative accuracy. A stiff chain, on which
the iteration would lose digits, is solved by elimination instead.
"""

import math
from functools import cache, cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import bicgstab
from scipy.special import gammaln

from trunkwise.engine._kernels import gth, ordering
from trunkwise.engine._kernels.arrays import Bools, Floats
from trunkwise.engine._progress import report_progress
from trunkwise.engine.faulty_group._group import Group, Solver, arrangements

_MOST_ITERATED = 16  # trunks
_MOST_ELIMINATED = 12
_STIFF = 3e3  # events at the quick trunks for one at a slow trunk


class _Hunt:
    """The states of a ring or a row of trunks, numbered by the bits of their busy trunks."""

    def __init__(self, trunks: int, *, ring: bool) -> None:
        self.trunks, self.size = trunks, 2**trunks
        states, bits = np.arange(self.size)[:, None], 1 << np.arange(trunks)
        self.busy = (states & bits) > 0
        self.neighbour = states ^ bits
        self.idle = trunks - self.busy.sum(axis=1)
        # How many starting places lead a call to each trunk: its own, and the busy ones right before it.
        self.reach, run = np.ones(self.busy.shape), np.ones(self.busy.shape, bool)
        for back in range(1, trunks):
            run &= np.roll(self.busy, back, axis=1) & (ring | (np.arange(trunks) >= back))
            self.reach += run

    def steady_state(self, arrivals: float, freeing: Floats) -> Floats:
        """Solve for calls that start at each trunk at the rate `arrivals`, and trunks freed at `freeing`."""
        rates = np.where(self.busy, freeing, arrivals * self.reach)
        stiff = _is_stiff(self.trunks * arrivals, self.trunks, freeing.max() / freeing.min(), freeing.min())
        found = None if stiff else self._iterate(rates, self.trunks * arrivals, freeing)
        if found is None:
            chain = ordering.Rates(
                self.size, np.arange(self.size).repeat(self.trunks), self.neighbour.ravel(), rates.ravel()
            )
            found = gth.stationary(chain, ordering.plan(chain), np.zeros(self.size, np.int64))
        return found

    def _iterate(self, rates: Floats, a: float, freeing: Floats) -> Floats | None:
        idle = self.idle[:, None]
        inflow = np.where(self.busy, freeing * (idle + 1) * self.reach / self.trunks, a / np.maximum(idle, 1))
        inflow /= rates.sum(axis=1, keepdims=True)
        system = csr_array(
            (
                np.column_stack((-inflow, np.ones(self.size))).ravel(),
                np.column_stack((self.neighbour, np.arange(self.size))).ravel(),
                np.arange(self.size + 1) * (self.trunks + 1),
            )
        )
        ratio = np.ones(self.size)
        for _ in range(6):
            residual = system @ ratio
            if (np.abs(residual) < 1e-14 * ratio).all():
                logs = self.busy @ (math.log(a) - np.log(freeing)) + gammaln(self.idle + 1)
                weights: Floats = ratio * np.exp(logs - logs.max())
                return weights / float(weights.sum())
            # The system is singular, so a correction is asked for no more than rounding lets it reach.
            floor = 2e-16 * float(np.linalg.norm(ratio))
            with np.errstate(all="ignore"):
                ratio = ratio - bicgstab(system, residual, rtol=1e-9, atol=floor, maxiter=600)[0]
                for _ in range(3):  # plain sweeps even out what is left among the small ratios
                    ratio = np.abs(ratio - (system @ ratio) / 2)
        return None


def _is_stiff(a: float, trunks: int, spread: float, slowest: float) -> bool:
    return min(a / slowest, trunks * spread) > _STIFF


def _chain_seconds(trunks: int, *, stiff: bool) -> float:
    if trunks > (_MOST_ELIMINATED if stiff else _MOST_ITERATED):
        return math.inf
    return 3e-3 + 2.0**trunks * 4e-6 + (6e-12 * 8.0**trunks if stiff else 0.0)


class Cyclic(Solver):
    """Solves rings with A > 0 and ρ > 0."""

    method = "markov_chain"

    def __init__(self, group: Group) -> None:
        super().__init__(group)
        # Beyond these, a rate's effect is far below rounding, and products of rates would underflow.
        self._a, self._freeing = max(group.a, 1e-200), 1 / max(group.ratio, 1e-60)

    @cached_property
    def _hunt(self) -> _Hunt:
        return _Hunt(self.group.trunks, ring=True)

    def seconds_each(self, count: int) -> float:
        n, rate = self.group.trunks, self._freeing
        return _chain_seconds(n, stiff=_is_stiff(self._a, n, max(rate, 1 / rate), min(rate, 1)))

    def seconds_all(self, count: int) -> float:
        return super().seconds_all(count) / self.group.trunks  # turning the ring changes nothing

    def solve(self, faulty: Bools) -> Floats:
        n, hunt = self.group.trunks, self._hunt
        bits = 1 << np.arange(n)
        turned = np.min([np.roll(faulty, turn, axis=1) @ bits for turn in range(n)], axis=0)
        patterns, which = np.unique(turned, return_inverse=True)
        results = []
        for done, marks in enumerate(hunt.busy[patterns]):
            report_progress(done / patterns.size)
            masses = hunt.steady_state(self._a / n, np.where(marks, self._freeing, 1.0))
            results.append((masses[-1], masses @ (hunt.reach * ~hunt.busy)[:, marks].sum(axis=1) / n))
        return np.array(results)[which]


class CyclicKillers(Solver):
    """Solves rings with ρ = 0. No call passes a faulty trunk, so each run of sound trunks stands alone."""

    method = "markov_chain"

    def __init__(self, group: Group) -> None:
        super().__init__(group)
        self._spilled = cache(self._spill)

    def _spill(self, length: int) -> float:
        """Return the mean number of starting places from which a call runs off the end of a run."""
        if length == 0:
            return 0.0
        hunt = _Hunt(length, ring=False)
        masses = hunt.steady_state(max(self.group.a, 1e-200) / self.group.trunks, np.ones(length))
        return float(masses @ (hunt.reach[:, -1] * hunt.busy[:, -1]))

    def _runs(self, faulty: Bools) -> list[int]:
        places = np.flatnonzero(faulty)
        return [int(gap) - 1 for gap in np.diff(places, append=places[0] + self.group.trunks)]

    def seconds_each(self, count: int) -> float:
        known = self.group.faulty
        longest = self.group.trunks - count if known is None else max(self._runs(known))
        return 1e-3 if longest <= _MOST_ITERATED else math.inf  # the runs are solved once, in about a second

    def seconds_all(self, count: int) -> float:
        return self.seconds_each(count)

    def solve(self, faulty: Bools) -> Floats:
        failing = [sum(1 + self._spilled(run) for run in self._runs(row)) for row in faulty]
        return np.column_stack((np.zeros(len(faulty)), np.array(failing) / self.group.trunks))

    def average(self, count: int) -> Floats:
        n = self.group.trunks
        if count == 1:
            return np.asarray(self.solve(arrangements(n, 1)[:1])[0])
        # The other faults fall anywhere in the other places, which gives the run behind one fault its length.
        ways = math.comb(n - 1, count - 1)
        spill = sum(math.comb(n - run - 2, count - 2) / ways * self._spilled(run) for run in range(n - count + 1))
        return np.array([0.0, count * (1 + spill) / n])
