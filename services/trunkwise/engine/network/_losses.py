"""The traffic lost in failure states, as the change from the loss with no failure.

Only failed links and the links that carry their detours are touched, so a state costs the same in a
network of any size.
"""

from collections.abc import Iterator

import numpy as np

from trunkwise.engine._kernels import erlang
from trunkwise.engine._kernels.arrays import Bools, Floats, Ints, batches, expand, find, sums
from trunkwise.engine.network import _fixed_point
from trunkwise.engine.network._detours import Detours
from trunkwise.engine.network._states import BATCH_FAILURES, States
from trunkwise.engine.network._topology import Topology

_NO_ROUTE = -1
_FAILURE_SECONDS = 6e-7  # to route one failed link in one state


class Losses:
    """Evaluates states of one network under one loss model."""

    def __init__(self, net: Topology, detours: Detours, *, end_to_end: bool) -> None:
        self.net, self.detours, self._end_to_end = net, detours, end_to_end
        self.blocking, self.carried, _ = erlang.loads(net.trunks, net.offered)
        self.base = net.offered * self.blocking
        # Whatever else is down, a link's failure changes the loss by at least `least` and at most `most`:
        # it takes away its own loss, and each of two links loses at most all that is added to it.
        rerouted = detours.count > 0
        self.least = np.where(rerouted, -self.base, self.carried)
        self.most = np.where(rerouted, net.offered + self.carried, self.carried)
        self.seconds_per_failure = 2.5e-6 if end_to_end else 7e-7  # typical; crowded states cost several times more
        self.spent_seconds = 0.0  # the work so far, counted and priced, so that no budget depends on the clock
        self._alone = np.full(detours.owner.size, np.nan)  # what a detour loses if it shares no link

    def expected(self, states: States) -> Floats:
        """Return each state's change in loss, averaged over the choices of random routing."""
        if not self.detours.at_random[states.link].any():
            return self._change(states, self._first_surviving(states))
        return np.concatenate([self._averaged(part) for part in self._parts(states)])

    def sampled(self, states: States, rng: np.random.Generator) -> Floats:
        """Return each state's change in loss, with one draw of the choices of random routing."""
        detour, detours = self._first_surviving(states), self.detours
        waiting = np.flatnonzero(detours.at_random[states.link] & (detour != _NO_ROUTE))
        keys = states.keys()
        while waiting.size:  # each has a surviving detour, so drawing again and again finds one
            link = states.link[waiting]
            detour[waiting] = detours.start[link] + rng.integers(detours.count[link])
            waiting = waiting[~self._survives(keys, states.state[waiting], detour[waiting])]
        return self._change(states, detour)

    def work(self, states: States) -> float:
        """Count the failed links that `expected` goes through."""
        if not self.detours.at_random[states.link].any():
            return float(states.link.size)
        return sum(float(self._choices(part)[2][part.state].sum()) for part in self._parts(states))

    def _parts(self, states: States) -> Iterator[States]:
        return map(states.part, batches(states.total(1 + self.detours.count), 5 * BATCH_FAILURES))

    def _survives(self, keys: Ints, state: Ints, detour: Ints) -> Bools:
        first, second = (find(keys, (state << 32) | leg[detour])[1] for leg in self.detours.legs)
        return ~(first | second)

    def _first_surviving(self, states: States) -> Ints:
        keys, start, count = states.keys(), self.detours.start[states.link], self.detours.count[states.link]
        chosen, waiting, rank = np.full(keys.size, _NO_ROUTE), np.flatnonzero(count), 0
        while waiting.size:
            survives = self._survives(keys, states.state[waiting], start[waiting] + rank)
            chosen[waiting[survives]] = start[waiting[survives]] + rank
            rank += 1
            waiting = waiting[~survives & (count[waiting] > rank)]
        return chosen

    def _choices(self, states: States) -> tuple[Ints, Ints, Floats]:
        """Return the detours open to each failed link in turn, how many each has, and each state's combinations."""
        first = self._first_surviving(states)
        free = self.detours.at_random[states.link] & (first != _NO_ROUTE)
        end = self.detours.start[states.link] + self.detours.count[states.link]
        pair, place = expand(np.where(free, end - first, 1))
        detour = first[pair] + place
        open_ = (place == 0) | self._survives(states.keys(), states.state[pair], detour)
        ways = np.bincount(pair[open_], minlength=first.size)
        return (
            detour[open_],
            ways,
            np.rint(np.exp(np.minimum(sums(states.state, np.log(ways), states.size), 100))),
        )

    def _averaged(self, states: States) -> Floats:
        if not self.detours.at_random[states.link].any():
            return self.expected(states)
        options, ways, combinations = self._choices(states)
        failures = np.bincount(states.state, minlength=states.size)
        first_pair, first_option, ends = (
            failures.cumsum() - failures,
            ways.cumsum() - ways,
            combinations.cumsum(),
        )
        # A state's combinations are numbered with one digit for each failed link.
        stride = np.ones(ways.size, np.int64)
        for digit in range(1, int(failures.max())):
            pair = first_pair[failures > digit] + digit
            stride[pair] = stride[pair - 1] * ways[pair - 1]
        total, step = np.zeros(states.size), max(BATCH_FAILURES // int(failures.max()), 1)
        for start in range(0, int(ends[-1]), step):
            number = np.arange(start, min(start + step, int(ends[-1])))
            state = np.searchsorted(ends, number, "right")
            number -= (ends - combinations)[state].astype(np.int64)
            copy, place = expand(failures[state])
            pair = first_pair[state][copy] + place
            detour = options[first_option[pair] + number[copy] // stride[pair] % ways[pair]]
            total += sums(state, self._change(States(state.size, copy, states.link[pair]), detour), states.size)
        return total / combinations

    def _change(self, states: States, detour: Ints) -> Floats:
        """Return each state's change in loss, given the detour that each failed link takes."""
        self.spent_seconds += detour.size * _FAILURE_SECONDS
        routed = (detour != _NO_ROUTE) & (self.net.offered[states.link] > 0)
        if self._end_to_end:  # a link of no trunks lets nothing through to the other
            routed[routed] = self.net.trunks[self.detours.legs[:, detour[routed]]].all(axis=0)
        total = sums(states.state, np.where(routed, -self.base[states.link], self.carried[states.link]), states.size)
        state, detour = states.state[routed], detour[routed]
        _, carrier, uses = np.unique(
            ((state << 32) | self.detours.legs[:, detour]).ravel(), return_inverse=True, return_counts=True
        )
        alone = (uses[carrier] == 1).reshape(2, -1).all(axis=0)
        new = np.unique(detour[alone & np.isnan(self._alone[detour])])
        self._alone[new] = self._rerouted(np.arange(new.size), new, new.size)
        total += sums(state[alone], self._alone[detour[alone]], states.size)
        return total + self._rerouted(state[~alone], detour[~alone], states.size)

    def _rerouted(self, state: Ints, detour: Ints, size: int) -> Floats:
        """Return what each state loses of its rerouted traffic, and of the traffic that this crowds out."""
        keys, carrier = np.unique(((state << 32) | self.detours.legs[:, detour]).ravel(), return_inverse=True)
        link, traffic = keys & 0xFFFFFFFF, self.net.offered[self.detours.owner[detour]]
        trunks, own = self.net.trunks[link], self.net.offered[link]
        if not self._end_to_end:
            self.spent_seconds += keys.size * _fixed_point.ERLANG_SECONDS
            load = own + sums(carrier, np.tile(traffic, 2), keys.size)
            return sums(keys >> 32, load * erlang.blocking_array(trunks, load) - self.base[link], size)
        legs = carrier.reshape(2, -1)
        y, seconds = _fixed_point.solve(_fixed_point.Carriers(keys >> 32, trunks, own, legs, traffic))
        self.spent_seconds += seconds
        crowded_out = sums(keys >> 32, -own * np.expm1(-y) - self.base[link], size)
        return crowded_out + sums(state, -traffic * np.expm1(-y[legs].sum(axis=0)), size)
