"""Batches of failure states, held sparsely, and the ways to list or draw them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trunkwise.engine._kernels.arrays import Floats, Ints, sums

BATCH_FAILURES = 100_000  # failed links in one batch, which bounds the memory


class States(NamedTuple):
    """`size` states as pairs of a state and a link that is down in it, sorted by state and then link."""

    size: int
    state: Ints
    link: Ints

    @classmethod
    def of(cls, size: int, state: Ints, link: Ints, always_down: Ints | None = None) -> "States":
        """Sort pairs, and add the links that are down in every state."""
        if always_down is not None and always_down.size:
            state = np.concatenate((state, np.arange(size).repeat(always_down.size)))
            link = np.concatenate((link, np.tile(always_down, size)))
        keys = np.sort((state << 32) | link)
        return cls(size, keys >> 32, keys & 0xFFFFFFFF)

    def keys(self) -> Ints:
        return (self.state << 32) | self.link

    def total(self, by_link: Floats | Ints) -> Floats:
        """Add up a quantity over each state's failed links."""
        return sums(self.state, by_link[self.link], self.size)

    def part(self, run: slice) -> "States":
        """Return a run of the states."""
        pairs = slice(*np.searchsorted(self.state, [run.start, run.stop]))
        return States(run.stop - run.start, self.state[pairs] - run.start, self.link[pairs])


def with_failures(count: int, links: Ints, up: Floats, always_down: Ints) -> Iterator[tuple[States, Floats]]:
    """Yield every state in which `count` of `links` are down, with its probability. They can all be up."""
    log_odds, log_all_up = np.log1p(-up[links]) - np.log(up[links]), np.log(up[links]).sum()
    total = math.comb(links.size, count)
    # Choices are numbered in the combinatorial number system, so any batch can be made by itself.
    tables = [np.ones(links.size)]
    for _ in range(count):
        tables.append(np.minimum(np.concatenate(([0.0], tables[-1][:-1].cumsum())), total))
    step = max(BATCH_FAILURES // max(count + always_down.size, 1), 1)
    for start in range(0, total, step):
        rank = np.arange(start, min(start + step, total), dtype=np.float64)
        chosen = np.empty((count, rank.size), np.int64)
        for k in range(count, 0, -1):
            chosen[k - 1] = np.searchsorted(tables[k], rank, "right") - 1
            rank -= tables[k][chosen[k - 1]]
        states = States.of(rank.size, np.tile(np.arange(rank.size), count), links[chosen.ravel()], always_down)
        yield states, np.exp(log_all_up + log_odds[chosen].sum(axis=0))


class Sampler:
    """Draws states of links that can be up or down, at a cost that grows with the failures, not the links."""

    def __init__(self, links: Ints, up: Floats, always_down: Ints) -> None:
        self._links, self._always_down = links, always_down
        self._up, self._down = up[links], 1 - up[links]
        # No link from i to j − 1 is down with probability exp(hazard[i] − hazard[j]).
        self._hazard = np.concatenate(([0.0], -np.log(up[links]).cumsum()))
        # tails[m][j]: the probability that the links before j are up and at least m of the others are down.
        self._tails = [np.exp(-self._hazard)]
        self.mean_failures = float(self._down.sum()) + always_down.size

    @property
    def can_condition(self) -> bool:
        """Whether states with few failures are likely enough for `at_least` to be of use, and accurate."""
        return bool(self._hazard[-1] < 200)

    def at_least(self, count: int) -> float:
        """Return the probability that `count` or more of the links are down."""
        while len(self._tails) <= count:
            first_down_here = self._down / self._up * self._tails[-1][1:]
            self._tails.append(np.append(first_down_here[::-1].cumsum()[::-1], 0.0))
        return float(self._tails[max(count, 0)][0])

    def draw(self, size: int, at_least: int, rng: np.random.Generator) -> Iterator[States]:
        """Yield `size` random states in batches, given that at least so many of the links are down."""
        self.at_least(at_least)
        step = max(int(BATCH_FAILURES / (1 + at_least + self.mean_failures)), 100)
        for start in range(0, size, step):
            yield self._draw(min(step, size - start), at_least, rng)

    def _draw(self, size: int, at_least: int, rng: np.random.Generator) -> States:
        state, onward = np.arange(size), np.zeros(size, np.int64)
        states, places = [state[:0]], [onward[:0]]
        while state.size:
            if at_least:
                tail = self._tails[at_least]
                drawn = np.maximum(tail[onward] * (1 - rng.random(size)), 5e-324)
                place = np.searchsorted(-tail, -drawn, "right") - 1
                at_least -= 1
            else:
                survived = self._hazard[onward] + rng.standard_exponential(state.size)
                place = np.searchsorted(self._hazard, survived, "right") - 1
                state, place = state[place < self._links.size], place[place < self._links.size]
            states.append(state)
            places.append(place)
            onward = place + 1
        return States.of(size, np.concatenate(states), self._links[np.concatenate(places)], self._always_down)
