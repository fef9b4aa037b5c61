"""The Erlang fixed point for links that carry two-link detours, for many states at once.

A link is offered its own traffic, and each detour's as thinned by the detour's other link. In
`y = −ln(1 − blocking)` the map shrinks distances, so plain iteration converges and the solution is unique.
In deep overload it shrinks them very slowly; Newton's method then takes over.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import spsolve

from trunkwise.engine._kernels import erlang
from trunkwise.engine._kernels.arrays import Floats, Ints, sums
from trunkwise_schemas.errors import NotConvergedError

_TOLERANCE = 1e-12
_PLAIN_STEPS = 30
_NEWTON_STEPS = 200
ERLANG_SECONDS = 4e-7  # for one link, as are the next two
_LOAD_SECONDS = 2e-8
_NEWTON_SECONDS = 1.4e-6


class Carriers(NamedTuple):
    """Links with trunks, each in one state, and the detours with traffic that cross them."""

    state: Ints
    trunks: Floats
    own: Floats
    legs: Ints  # 2 × detours
    traffic: Floats

    def load(self, y: Floats) -> Floats:
        thinned = self.traffic * np.exp(-y)[self.legs[::-1]]
        return np.maximum(self.own + sums(self.legs.ravel(), thinned.ravel(), y.size), 1e-300)


def _respond(trunks: Floats, load: Floats) -> tuple[Floats, Floats]:
    """Return y and its slope `dy / d load`."""
    blocking, carried, idle = erlang.loads(trunks, load)
    y = np.where(blocking < 0.5, -np.log1p(-np.minimum(blocking, 0.5)), np.log(load / carried))
    return y, blocking * idle / carried


def _newton(carriers: Carriers, y: Floats) -> tuple[Floats, float]:
    states, state = np.unique(carriers.state, return_inverse=True)
    step, length, best = np.zeros_like(y), np.ones(states.size), np.full(states.size, np.inf)
    for steps in range(1, _NEWTON_STEPS + 1):
        trial = np.maximum(y + length[state] * step, 0)
        response, slope = _respond(carriers.trunks, carriers.load(trial))
        error = np.zeros(states.size)
        np.maximum.at(error, state, np.abs(response - trial))
        better = error < best  # a state whose step made it worse tries half of it
        y, best = np.where(better[state], trial, y), np.minimum(best, error)
        if best.max() <= _TOLERANCE:
            return y, steps * y.size * _NEWTON_SECONDS
        here, other = carriers.legs.ravel(), carriers.legs[::-1].ravel()
        coupling = np.tile(carriers.traffic, 2) * np.exp(-trial[other]) * slope[here] * (1 - 1e-13)
        jacobian = csc_array((coupling, (here, other)), shape=(y.size, y.size)) + eye_array(y.size, format="csc")
        step = np.where(better[state], spsolve(jacobian, response - trial), step)
        length = np.where(better, np.minimum(2 * length, 1.0), length / 2)
    raise NotConvergedError(
        "The Erlang fixed point did not converge in some failure state. Use loss_model per_link.",
        pointer="/loss_model",
    )


def solve(carriers: Carriers) -> tuple[Floats, float]:
    """Return y for each link, and the work done, in estimated seconds."""
    y, used, seconds = np.zeros(carriers.own.size), np.zeros(carriers.own.size), 0.0
    for _ in range(_PLAIN_STEPS):
        load = carriers.load(y)
        moved = np.flatnonzero(np.abs(load - used) > 0.1 * _TOLERANCE * load)
        seconds += y.size * _LOAD_SECONDS + moved.size * ERLANG_SECONDS
        if not moved.size:
            return y, seconds
        y[moved], used[moved] = _respond(carriers.trunks[moved], load[moved])[0], load[moved]
    slow = np.isin(carriers.state, carriers.state[moved])
    detours = slow[carriers.legs[0]]
    legs = (slow.cumsum() - 1)[carriers.legs[:, detours]]
    rest = Carriers(carriers.state[slow], carriers.trunks[slow], carriers.own[slow], legs, carriers.traffic[detours])
    y[slow], more = _newton(rest, y[slow])
    return y, seconds + more
