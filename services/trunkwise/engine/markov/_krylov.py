"""Transient answers for large, stiff chains, by Arnoldi's method on the resolvent `(I − γQ)⁻¹`.

The cost does not grow with the time or the stiffness. The method subtracts and has no usable error bound,
so each answer is computed twice, from unrelated values of γ, and their difference is its error.
"""

import contextlib
from typing import NamedTuple

import numpy as np

from trunkwise.engine._kernels import gth
from trunkwise.engine._kernels.arrays import Bools, Floats
from trunkwise.engine._kernels.ordering import Plan, Rates

_CHECKED_DIMENSIONS = (16, 24, 32, 44, 60, 80, 110)
_WINDOW = 12.0  # one γ serves the times within this ratio


class Estimate(NamedTuple):
    """Mean blockings, with an estimate of each one's absolute error; infinite where there is none."""

    value: Floats
    error: Floats


def _coordinates(projection: Floats, spans: Floats) -> Floats:
    """Return `exp(span (I − H⁻¹)) e₁` for each span, as columns; NaN where that fails."""
    with np.errstate(all="ignore"), contextlib.suppress(np.linalg.LinAlgError):
        values, vectors = np.linalg.eig(projection)
        exponents = 1 - 1 / values.astype(complex)
        weights = np.linalg.solve(vectors, np.eye(values.size)[0])
        return np.asarray((vectors @ (weights[:, None] * np.exp(np.outer(exponents, spans)))).real)
    return np.full((len(projection), spans.size), np.nan)


def _arnoldi(resolvent: gth.Resolvent, initial: int, blocking: Floats, spans: Floats) -> Estimate:
    most = _CHECKED_DIMENSIONS[-1]
    basis, projection = np.zeros((most + 1, blocking.size)), np.zeros((most + 1, most))
    basis[0, initial] = 1.0
    best = Estimate(np.zeros(spans.size), np.full(spans.size, np.inf))
    previous = np.full((0, spans.size), np.nan)
    for size in range(1, most + 1):
        vector = resolvent(basis[size - 1])
        for _ in range(2):  # the second pass restores the orthogonality that rounding takes from the first
            overlap = basis[:size] @ vector
            vector -= overlap @ basis[:size]
            projection[:size, size - 1] += overlap
        projection[size, size - 1] = length = np.linalg.norm(vector)
        complete = length < 1e-18 or size == blocking.size
        if complete or size in _CHECKED_DIMENSIONS:
            found = _coordinates(projection[:size, :size], spans)
            change = found.copy()
            change[: len(previous)] -= previous
            with np.errstate(all="ignore"):
                value = (basis[:size] @ blocking) @ found
                lost = np.abs(basis[:size].sum(axis=1) @ found - 1)
                # What the last vectors changed, the mass that went missing, and rounding.
                error = (np.abs(basis[:size]) @ blocking) @ (np.abs(change) * (not complete) + 1e-15 * np.abs(found))
                error += lost * np.abs(value)
                settled = complete | (np.abs(change).sum(axis=0) < 1e-6)
            better = settled & (lost < 1e-6) & (error < best.error)
            best.value[better], best.error[better] = value[better], error[better]
            if complete or (best.error <= 3e-10 * best.value).all():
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
    result = Estimate(np.empty_like(hours), np.empty_like(hours))
    for typical, mask in windows(hours):
        first, second = (
            _arnoldi(gth.Resolvent(rates, plan, gamma), initial, blocking, hours[mask] / gamma)
            for gamma in (typical / 14, typical / 23)
        )
        result.value[mask] = np.where(first.error <= second.error, first.value, second.value)
        result.error[mask] = np.maximum(np.minimum(first.error, second.error), np.abs(first.value - second.value))
    return result
