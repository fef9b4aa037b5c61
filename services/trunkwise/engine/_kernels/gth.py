"""Subtraction-free elimination of a Markov chain's states (Grassmann, Taksar and Heyman, 1985).

Removing a state reroutes the rates through it, which only adds and multiplies positive numbers, and each
pivot is the sum of the rates that remain rather than a difference. So every probability keeps its
relative accuracy, in any order. States go a block at a time, and only the front is held as a dense matrix.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from trunkwise.engine._kernels.arrays import Floats, Ints
from trunkwise.engine._kernels.ordering import Plan, Rates
from trunkwise.engine._progress import report_progress
from trunkwise_schemas.errors import NotConvergedError

_RANGE = 1e120  # a block whose probabilities span more is split, so that nothing overflows
_ZERO_EXPONENT = -(2**29)
# SciPy's stubs take these two's later arguments by keyword only, which is slower.
_sum: Callable[..., float] = blas.dasum
_add_outer_product: Callable[..., object] = blas.dger


class _Block(NamedTuple):
    """The eliminated places `own`, and how they relate to the places `rest` of the front."""

    own: slice
    rest: Ints
    stay: Floats  # own × own: time spent in each state, from each, before the block is left
    leave: Floats  # own × rest: rates
    visit: Floats  # rest × own: time spent in each state of the block, per unit of time in each of the rest


def _stay(within: Floats, exits: Floats) -> Floats:
    """Invert `diag(total rates) − within`, by Gauss and Jordan's method with GTH's pivots."""
    size = exits.size
    work = np.concatenate((within, exits[:, None], np.eye(size)), axis=1)
    in_place, pivots = work.T, np.empty(size)
    # This loop is the cost of a chain with a narrow front, so it calls BLAS directly, by position.
    for k, row in enumerate(work):
        pivots[k] = pivot = _sum(row, size - k, k + 1) or 5e-324
        inward = in_place[k].copy()
        inward[k] = 0.0
        _add_outer_product(1 / pivot, row, inward, 1, 1, in_place, 1, 1, 1)
    return work[:, size + 1 :] / pivots[:, None]


def _blocks(rates: Rates, plan: Plan, *, split_wide: bool) -> Iterator[_Block]:
    """Eliminate every place but the last."""
    source, target = plan.place[rates.source], plan.place[rates.target]
    width = 48 if plan.fill < 200 * rates.size else 96
    starts = np.arange(0, rates.size + width, width)
    due = np.minimum(source, target)  # a rate enters the front when the first of its ends is eliminated
    by_due, by_joining = np.argsort(due, kind="stable"), np.argsort(plan.joins, kind="stable")
    source, target, rate = source[by_due], target[by_due], rates.rate[by_due]
    edge_cuts = np.searchsorted(due[by_due], starts).tolist()
    join_cuts = np.searchsorted(plan.joins[by_joining], starts).tolist()
    front, matrix = np.empty(0, np.int64), np.empty((0, 0))
    row = np.empty(rates.size, np.int64)
    for index, start in enumerate(range(0, rates.size - 1, width)):
        report_progress(start / rates.size)
        old, carried = front, matrix
        front = np.sort(np.concatenate((old, by_joining[join_cuts[index] : join_cuts[index + 1]])))
        row[front] = np.arange(front.size)
        matrix = np.zeros((front.size, front.size))
        matrix[row[old][:, None], row[old]] = carried
        edges = slice(edge_cuts[index], edge_cuts[index + 1])
        matrix[row[source[edges]], row[target[edges]]] += rate[edges]
        stop, size = min(start + width, rates.size - 1), width
        while start < stop:
            size = min(size, stop - start)
            leave = matrix[:size, size:]
            with np.errstate(all="ignore"):
                stay = _stay(matrix[:size, :size], leave.sum(axis=1))
                visit = matrix[size:, :size] @ stay
            peaks = visit.max(axis=0)
            if size > 1 and split_wide and not (peaks.max() < _RANGE and peaks.min() > 1 / _RANGE):
                size //= 2
                continue
            if not peaks.max() < 1e300:
                raise NotConvergedError(
                    "A part of the chain is left at under 1e-300 of the rate at which it is entered, which "
                    "doubles cannot hold. Remove the transitions that practically never happen."
                )
            front = front[size:]
            yield _Block(slice(start, start + size), front, stay, leave, visit)
            matrix = matrix[size:, size:] + visit @ leave
            start += size


def stationary(rates: Rates, plan: Plan, group: Ints) -> Floats:
    """Return an irreducible chain's steady state, scaled to sum to 1 within each numbered group of states."""
    visits = [(block.own, block.rest, block.visit) for block in _blocks(rates, plan, split_wide=True)]
    # Each probability has an exponent of its own, since a long chain spans far more than a double does.
    mantissa, exponent = np.ones(rates.size), np.zeros(rates.size, np.int32)
    for own, rest, visit in reversed(visits):
        powers = exponent[rest]
        top = powers.max()
        if top - powers.min() < 500:
            values = np.ldexp(mantissa[rest], powers - top) @ visit
        else:
            terms, term_powers = np.frexp(mantissa[rest, None] * visit)
            term_powers = np.where(terms > 0, term_powers + powers[:, None], _ZERO_EXPONENT)
            top = term_powers.max(axis=0)
            values = np.ldexp(terms, term_powers - top).sum(axis=0)
        mantissa[own], powers = np.frexp(values)
        exponent[own] = np.where(values > 0, powers + top, _ZERO_EXPONENT)
    mantissa, exponent = mantissa[plan.place], exponent[plan.place]
    tops = np.full(group.max() + 1, _ZERO_EXPONENT, np.int32)
    np.maximum.at(tops, group, exponent)
    weights: Floats = np.ldexp(mantissa, exponent - tops[group])
    return weights / np.bincount(group, weights)[group]


class Resolvent:
    """Solves `x (I − γQ) = v` without the loss of digits that forming that diagonal has in a stiff chain."""

    def __init__(self, rates: Rates, plan: Plan, gamma: float) -> None:
        # The matrix is that of the same chain with one more state, which every other leaks to at rate 1.
        size = rates.size
        leaking = Rates(
            size + 1,
            np.concatenate((rates.source, np.arange(size))),
            np.concatenate((rates.target, np.full(size, size))),
            np.concatenate((gamma * rates.rate, np.ones(size))),
        )
        with_sink = plan._replace(place=np.append(plan.place, size), joins=np.append(plan.joins, 0))
        self._place = plan.place
        self._steps = [
            (block.own, block.rest[:-1], block.stay, block.stay @ block.leave[:, :-1], block.visit[:-1])
            for block in _blocks(leaking, with_sink, split_wide=False)
        ]

    def __call__(self, v: Floats) -> Floats:
        x = np.empty_like(v)
        x[self._place] = v
        for own, rest, _, exits, _ in self._steps:
            x[rest] += x[own] @ exits
        for own, rest, stay, _, visit in reversed(self._steps):
            x[own] = x[own] @ stay + x[rest] @ visit
        return x[self._place]
