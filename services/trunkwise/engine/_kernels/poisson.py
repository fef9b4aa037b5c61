"""The Poisson mass at a real n, accurate where `exp(n ln a − a − lgamma(n + 1))` cancels.

It takes the saddle-point form of C. Loader, "Fast and accurate computation of binomial probabilities"
(2000): `exp(−stirling(n) − deviance(n, a)) / √(2πn)`, where `deviance = n ln(n/a) + a − n`.
"""

import math
from typing import TypeVar

import numpy as np
from scipy.special import gammaln

from trunkwise.engine._kernels.arrays import Floats

Real = TypeVar("Real", float, Floats)

# From here on, five terms of Stirling's series are exact to 2e-16.
_STIRLING_FROM = 15.0
# The plain deviance has an absolute error near 3e-16 |n − a|. Past this gap the series takes over,
# until n and a differ by a factor of three and little cancels.
_PLAIN_GAP = 100.0


def _log_mass_at_mean(n: Real, log_n: Real) -> Real:
    r = 1 / (n * n)
    stirling = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / n
    return -stirling - 0.5 * log_n - 0.9189385332046728  # ln √(2π)


def _deviance_series(n: Real, gap: Real, v: Real, largest_v: float) -> Real:
    """Sum `(n − a) v + 2n (v³/3 + v⁵/5 + ...)` for `v = (n − a)/(n + a)`, where nothing cancels."""
    square = v * v
    total = 0.0 * v
    for k in range(2 * int(-18.5 / math.log(largest_v)) + 3, 1, -2):
        total = (total + 1 / k) * square
    return (gap + 2 * n * total) * v


def deviance(n: float, a: float) -> float:
    """Return `n ln(n/a) + a − n`, for n and a above 0 and a not far above n."""
    gap = n - a
    v = gap / (n + a)
    if abs(gap) > _PLAIN_GAP and abs(v) < 0.5:
        return _deviance_series(n, gap, v, abs(v))
    ratio = gap / a
    return n * (math.log1p(ratio) if ratio < math.inf else math.log(n) - math.log(a)) - gap


def deviance_array(n: Floats, a: Floats) -> Floats:
    """`deviance` of arrays of one shape."""
    gap = n - a
    with np.errstate(over="ignore"):
        result = n * np.log1p(gap / a) - gap
    v = gap / (n + a)
    wide = np.flatnonzero((np.abs(gap) > _PLAIN_GAP) & (np.abs(v) < 0.5))
    if wide.size:
        result[wide] = _deviance_series(n[wide], gap[wide], v[wide], float(np.abs(v[wide]).max()))
    return result


def log_mass(n: float, a: float) -> float:
    """Return `ln(aⁿ e⁻ᵃ / n!)`, for n and a above 0."""
    if n < _STIRLING_FROM:
        return n * math.log(a) - a - math.lgamma(n + 1)
    return _log_mass_at_mean(n, math.log(n)) - deviance(n, a)


def log_mass_array(n: Floats, a: Floats) -> Floats:
    """`log_mass` of one-dimensional arrays of one length."""
    large = np.maximum(n, _STIRLING_FROM)
    result = _log_mass_at_mean(large, np.log(large)) - deviance_array(large, a)
    few = np.flatnonzero(n < _STIRLING_FROM)
    if few.size:
        result[few] = n[few] * np.log(a[few]) - a[few] - gammaln(n[few] + 1)
    return result
