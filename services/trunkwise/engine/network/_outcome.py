"""What the three methods share: the parts of a network, and the form of an answer."""

import math
from typing import NamedTuple

import numpy as np

from trunkwise.engine._kernels.arrays import Floats, Ints, sums
from trunkwise.engine.network._losses import Losses
from trunkwise_schemas.common import Accuracy, Caution
from trunkwise_schemas.network import Network, Part

ROUNDING = 1e-12  # by which bounds are widened, so that they hold in doubles too


class Parts(NamedTuple):
    """The independent parts. All detours lie in the first, if there are any."""

    names: list[str]
    of_link: Ints
    base: Floats  # loss with no failure

    @classmethod
    def of(cls, network: Network, losses: Losses) -> "Parts":
        net = losses.net
        national = net.national[net.ends].any(axis=0) | losses.detours.coupled()
        numbers = {"national": 0} if national.any() else {}
        of_link = np.zeros(national.size, np.int64)
        areas = [network.nodes[node].area or "local" for node in net.ends[0, ~national].tolist()]
        of_link[~national] = [numbers.setdefault(area, len(numbers)) for area in areas]
        return cls(list(numbers), of_link, sums(of_link, losses.base, len(numbers)))

    def replies(self, change: Floats) -> list[Part]:
        """List the parts for a reply, given what failures add to each one's loss."""
        rows = zip(self.names, np.maximum(self.base + change, 0).tolist(), self.base.tolist(), strict=True)
        return [Part(name=name, lost_erlangs=lost, no_failure_lost_erlangs=base) for name, lost, base in rows]


class Outcome(NamedTuple):
    """A method's answer. `change` is what failures add to the loss."""

    change: float
    parts: list[Part]
    accuracy: Accuracy
    warnings: list[Caution]


def half_width(variance: float, costliest: float, samples: int) -> float:
    """Return the half-width of a 95% interval for a mean of samples.

    States with up to 3/n of the probability can escape n samples altogether, and leave no trace in the
    variance. The second term allows for their being as costly as a state plausibly is.
    """
    return math.hypot(1.96 * math.sqrt(variance / samples), 3 * costliest / samples)


def costliest_state(losses: Losses, links: Ints, failures: int) -> float:
    """Return the traffic at stake if the heaviest `failures` of `links` are down beside the usual ones."""
    offered = losses.net.offered[links]
    return float(np.sort(offered)[-failures:].sum() + offered @ losses.net.down[links])
