"""A faulty group as the methods see it, and what they answer."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from trunkwise.engine._kernels.arrays import Bools, Floats, Ints
from trunkwise_schemas.common import Accuracy, Caution
from trunkwise_schemas.faulty_group import FaultyGroupReply, _Method


@dataclass(frozen=True)
class Group:
    """`masses[i]` is the probability of i faults. `faulty` marks them, if their places are known."""

    trunks: int
    a: float
    ratio: float
    masses: Floats
    faulty: Bools | None

    @property
    def counts(self) -> Ints:
        """The numbers of faults that can occur."""
        return np.flatnonzero(self.masses)

    @property
    def faulty_share(self) -> float:
        return float(self.masses @ np.arange(self.trunks + 1)) / self.trunks

    def first_fault(self, count: int) -> Floats:
        """Return the probability that k sound trunks come before the first of `count` ≥ 1 faults, for k < N."""
        if self.faulty is not None:
            return np.eye(1, self.trunks, int(self.faulty.argmax())).ravel()
        left = np.arange(self.trunks, 0.0, -1)
        sound = np.maximum(left - count, 0) / left
        return np.concatenate(([1.0], sound[:-1].cumprod())) * (count / left)


class Solver(ABC):
    """The exact method of one hunting order."""

    method: _Method

    def __init__(self, group: Group) -> None:
        self.group = group

    @abstractmethod
    def seconds_each(self, count: int) -> float:
        """Estimate the time for one arrangement of `count` faults; infinite if it cannot be solved."""

    @abstractmethod
    def solve(self, faulty: Bools) -> Floats:
        """Return a row (B, Z) for each row of `faulty`. The rows have equally many faults."""

    def seconds_all(self, count: int) -> float:
        """Estimate the time of `average`."""
        n = self.group.trunks
        log_arrangements = math.lgamma(n + 1) - math.lgamma(count + 1) - math.lgamma(n - count + 1)
        return math.exp(min(log_arrangements, 100)) * self.seconds_each(count)

    def average(self, count: int) -> Floats:
        """Return (B, Z) averaged over all arrangements of `count` faults."""
        return np.asarray(self.solve(arrangements(self.group.trunks, count)).mean(axis=0))


def arrangements(trunks: int, count: int) -> Bools:
    """Return every way to place `count` faults, one a row."""
    marked = min(count, trunks - count)
    places = np.array(list(combinations(range(trunks), marked)), dtype=np.int64)
    rows = np.zeros((len(places), trunks), bool)
    np.put_along_axis(rows, places, True, axis=1)
    return rows if marked == count else ~rows


def reply(
    blocking: float,
    failure: float,
    method: _Method,
    accuracy: Accuracy | None = None,
    warnings: list[Caution] | None = None,
) -> FaultyGroupReply:
    """Make the reply, exact unless `accuracy` says otherwise."""
    return FaultyGroupReply(
        unsuccessful=min(float(blocking + failure), 1.0),
        blocking=min(float(blocking), 1.0),
        failure=min(float(failure), 1.0),
        method=method,
        accuracy=accuracy or Accuracy(kind="exact"),
        warnings=warnings or [],
    )
