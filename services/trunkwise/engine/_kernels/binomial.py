"""Binomial masses that keep their relative accuracy far into the tails."""

import numpy as np
from numpy.typing import ArrayLike

from trunkwise.engine._kernels.arrays import Floats
from trunkwise.engine._kernels.poisson import log_mass_array


def _log_poisson(k: Floats, mean: Floats) -> Floats:
    return np.where(mean > 0, log_mass_array(k, np.where(mean > 0, mean, 1.0)), np.where(k > 0, -np.inf, 0.0))


def mass(count: ArrayLike, trials: ArrayLike, chance: ArrayLike, complement: ArrayLike) -> Floats:
    """Return `C(n, k) pᵏ qⁿ⁻ᵏ` for broadcast arrays. q is passed so that it need not be `1 − p`.

    A binomial is two Poisson counts given their sum, which lets the saddle-point mass do the work.
    """
    arrays = np.broadcast_arrays(*(np.asarray(x, np.float64) for x in (count, trials, chance, complement)))
    k, n, p, q = (array.ravel() for array in arrays)
    masses = np.exp(_log_poisson(k, n * p) + _log_poisson(n - k, n * q) - _log_poisson(n, n))
    return masses.reshape(arrays[0].shape)


def masses(trials: int, chance: float, complement: float) -> Floats:
    """Return the masses of 0 to `trials`."""
    return mass(np.arange(trials + 1), trials, chance, complement)
