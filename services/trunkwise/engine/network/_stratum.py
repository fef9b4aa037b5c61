"""The expected change in loss over a large set of links: few failures exactly, more by sampling."""

import math
from collections.abc import Iterator

import numpy as np

from trunkwise.engine._kernels.arrays import Floats, Ints
from trunkwise.engine.network._losses import Losses
from trunkwise.engine.network._outcome import costliest_state, half_width
from trunkwise.engine.network._states import Sampler, States, with_failures

_FIRST_SAMPLES = 4_000
_SINGLES_WORK = 1_000_000


class Stratum:
    """The states in which `always_down` are down and `links` fail at random, which have probability `weight`.

    States with fewer than `order` failures among `links` are summed exactly. The rest are sampled, less the sum
    of their failures' single effects, whose mean is known; only the interactions are left to chance.
    """

    def __init__(self, losses: Losses, links: Ints, always_down: Ints, weight: float, singles: Floats) -> None:
        self._losses, self._links, self._always_down, self.weight = losses, links, always_down, weight
        self._sampler = Sampler(links, losses.net.up, always_down)
        self.order, self.work = 0, 0.0
        self._exact = self._exact_control = 0.0
        self._residuals: list[Floats] = []
        self._effects = self._single_effects(singles)

    def _single_effects(self, singles: Floats) -> Floats:
        """Return each link's effect with `always_down` down, if that is affordable, and else `singles`."""
        if not self._always_down.size or self._work_of(1, _SINGLES_WORK) > _SINGLES_WORK:
            return singles
        baseline, each = (
            np.concatenate([self._losses.expected(states) for states, _ in self._states(count)]) for count in (0, 1)
        )
        effects = np.zeros_like(singles)
        effects[self._links], effects[self._always_down[0]] = each - baseline, baseline[0]
        return effects

    def _states(self, count: int) -> Iterator[tuple[States, Floats]]:
        return with_failures(count, self._links, self._losses.net.up, self._always_down)

    def _work_of(self, count: int, most: float) -> float:
        """Count the work of all states with `count` failures, giving up once it passes `most`."""
        if math.comb(self._links.size, count) * (count + self._always_down.size) > most:
            return math.inf
        work = 0.0
        for states, _ in self._states(count):
            if (work := work + self._losses.work(states)) > most:
                break
        return work

    @property
    def remainder(self) -> float:
        """The probability of the states that are not summed exactly."""
        return self._sampler.at_least(self.order)

    @property
    def samples(self) -> int:
        return sum(batch.size for batch in self._residuals)

    @property
    def work_per_sample(self) -> float:
        return 0.3 + self.order + self._sampler.mean_failures

    def deepen(self, most_work: float) -> bool:
        """Sum the states with one more failure exactly, if that takes no more than `most_work`."""
        if not (self.remainder and self._sampler.can_condition):
            return False
        if (work := self._work_of(self.order, most_work)) > most_work:
            return False
        for states, probability in self._states(self.order):
            self._exact += float(probability @ self._losses.expected(states))
            self._exact_control += float(probability @ states.total(self._effects))
        self.order, self.work, self._residuals = self.order + 1, self.work + work, []
        return True

    def sample(self, size: float, rng: np.random.Generator) -> None:
        """Draw about `size` more of the remaining states."""
        # The first draw must show the spread; states of many failures each average much in themselves.
        fewest = min(max(2e5 / self.work_per_sample, 100), _FIRST_SAMPLES)
        for states in self._sampler.draw(int(max(size, fewest)), self.order, rng):
            self._residuals.append(self._losses.sampled(states, rng) - states.total(self._effects))
            self.work += states.size * self.work_per_sample

    def _mean(self, by_link: Floats, chance: float = 1.0, remainder: float = 1.0) -> float:
        at_random = float(self._losses.net.down[self._links] @ by_link[self._links])
        return chance * at_random + remainder * float(by_link[self._always_down].sum())

    def bounds(self) -> tuple[float, float]:
        """Return bounds on the expected change that always hold."""
        # A link is down in a remaining state only if `order − 1` others are down too.
        others = self._sampler.at_least(self.order - 1) if self.remainder else 0.0
        least, most = np.minimum(self._losses.least, 0), self._losses.most
        return (
            self._exact + self._mean(least, others, self.remainder),
            self._exact + self._mean(most, others, self.remainder),
        )

    def estimate(self) -> tuple[float, float]:
        """Return the expected change and its error: a 95% half-width, or a sure one if nothing was sampled."""
        lower, upper = self.bounds()
        value = self._exact + (self._mean(self._effects) - self._exact_control)
        if not self._residuals:
            value = min(max(value, lower), upper)
            return value, max(value - lower, upper - value)
        residuals = np.concatenate(self._residuals)
        costliest = costliest_state(self._losses, np.append(self._links, self._always_down), max(self.order, 2))
        value = min(max(value + self.remainder * float(residuals.mean()), lower), upper)
        half = self.remainder * half_width(float(residuals.var(ddof=1)), costliest, residuals.size)
        return value, min(half, max(value - lower, upper - value))
