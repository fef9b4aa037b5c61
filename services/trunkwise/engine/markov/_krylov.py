"""Transient answers for large, stiff chains, by Arnoldi's method on the resolvent `(I − γQ)⁻¹`.

The cost does not grow with the time or the stiffness. The method subtracts and has no usable error bound,
so each answer is computed twice, from unrelated values of γ, and their difference is its error.
"""

import contextlib
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from trunkwise.engine._kernels import gth
from trunkwise.engine._kernels.arrays import Bools, Floats
from trunkwise.engine._kernels.ordering import Plan, Rates

_CHECKED_DIMENSIONS = (20, 25, 32, 44, 60, 80, 110)
TOLERANCE = 1e-9
# The typical time over γ, and the norm up to which the small exponential is taken by squaring.
# The last two run only if the first two disagree.
_RUNS = ((6, 3e5), (9.5, 3e5), (12, np.inf), (17, np.inf))
_WINDOW = 12.0  # one γ serves the times within this ratio


class Estimate(NamedTuple):
    """Mean blockings, with an estimate of each one's absolute error; infinite where there is none."""

    value: Floats
    error: Floats


def _coordinates(projection: Floats, spans: Floats, squared_norm: float) -> Floats:
    """Return `exp(span (I − H⁻¹)) e₁` for each span, as columns; NaN where that fails."""
    with np.errstate(all="ignore"), contextlib.suppress(np.linalg.LinAlgError):
        generator = np.eye(len(projection)) - np.linalg.inv(projection)
        # Squaring loses digits in proportion to the norm, and eigenvectors in proportion to how nearly parallel
        # they are; they also serve any number of times at once.
        if spans.size <= 100 and np.abs(generator).max() * spans.max() < squared_norm:
            return np.asarray(expm(spans[:, None, None] * generator)[:, :, 0].T)
        values, vectors = np.linalg.eig(projection)
        exponents = 1 - 1 / values.astype(complex)
        weights = np.linalg.solve(vectors, np.eye(values.size)[0])
        return np.asarray((vectors @ (weights[:, None] * np.exp(np.outer(exponents, spans)))).real)
    return np.full((len(projection), spans.size), np.nan)


def _scale(resolvent: gth.Resolvent, start: Floats) -> Floats:
    """Return a unit for each state's probability: the root of a rough one, so that rare states keep more digits."""
    rough, step = start.copy(), start
    for _ in range(4):
        step = resolvent(step)
        rough += step
    return np.where(start > 0, 1.0, np.sqrt(np.maximum(rough, 1e-11)))


def _arnoldi(resolvent: gth.Resolvent, initial: int, blocking: Floats, spans: Floats, squared_norm: float) -> Estimate:
    most = _CHECKED_DIMENSIONS[-1]
    basis, projection = np.zeros((most + 1, blocking.size)), np.zeros((most + 1, most))
    basis[0, initial] = 1.0
    scale = _scale(resolvent, basis[0])
    blocking = blocking * scale
    best = Estimate(np.zeros(spans.size), np.full(spans.size, np.inf))
    previous = np.full((0, spans.size), np.nan)
    for size in range(1, most + 1):
        vector = resolvent(basis[size - 1] * scale) / scale
        for _ in range(2):  # the second pass restores the orthogonality that rounding takes from the first
            overlap = basis[:size] @ vector
            vector -= overlap @ basis[:size]
            projection[:size, size - 1] += overlap
        projection[size, size - 1] = length = np.linalg.norm(vector)
        complete = length < 1e-18 or size == blocking.size
        if complete or size in _CHECKED_DIMENSIONS:
            found = _coordinates(projection[:size, :size], spans, squared_norm)
            change = found.copy()
            change[: len(previous)] -= previous
            with np.errstate(all="ignore"):
                value = (basis[:size] @ blocking) @ found
                lost = np.abs((basis[:size] @ scale) @ found - 1)
                # What the last vectors changed, the mass that went missing, and rounding.
                error = (np.abs(basis[:size]) @ blocking) @ (np.abs(change) * (not complete) + 1e-15 * np.abs(found))
                error += lost * np.abs(value)
                settled = complete | (np.abs(change).sum(axis=0) < 1e-6)
            better = settled & (lost < 1e-6) & (error < best.error)
            best.value[better], best.error[better] = value[better], error[better]
            if complete or (best.error <= 0.8 * TOLERANCE * best.value).all():
                break
            previous = found
        basis[size] = vector / length
    return best


def windows(hours: Floats) -> list[tuple[float, Bools]]:
    """Group positive times by magnitude, and return each group's typical time and its mask."""
    band = np.floor(np.log(hours.max() / hours) / np.log(_WINDOW))
    masks = [band == which for which in np.unique(band)]
    return [(float(np.sqrt(hours[mask].min()) * np.sqrt(hours[mask].max())), mask) for mask in masks]


def seconds(rates: Rates, plan: Plan, hours: Floats) -> float:
    """Estimate the time of `solve`."""
    return 2 * len(windows(hours)) * (3e-3 + plan.seconds + 1e-5 * rates.size + 5e-8 * plan.fill)


def solve(rates: Rates, plan: Plan, initial: int, blocking: Floats, hours: Floats) -> Estimate:
    """Return the mean blocking at each positive time."""
    result = Estimate(np.zeros_like(hours), np.full_like(hours, np.inf))
    for typical, mask in windows(hours):
        points = np.flatnonzero(mask)
        runs = (
            _arnoldi(
                gth.Resolvent(rates, plan, typical / steps), initial, blocking, hours[mask] / typical * steps, norm
            )
            for steps, norm in _RUNS
        )
        for first, second in pairwise(runs):
            value = np.where(first.error <= second.error, first.value, second.value)
            error = np.maximum(np.minimum(first.error, second.error), np.abs(first.value - second.value))
            better = error < result.error[points]
            result.value[points[better]], result.error[points[better]] = value[better], error[better]
            if (result.error[points] < TOLERANCE * result.value[points]).all():
                break
    return result
