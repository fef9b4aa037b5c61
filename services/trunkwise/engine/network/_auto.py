"""`auto`: the expectation over all failure states.

A link that neither has nor carries a detour has a closed form. The others fall into independent sets; small
sets are enumerated whole, and the rest are refined stratum by stratum until the tolerance is met.
"""

import math
from itertools import product
from typing import Literal

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from trunkwise.engine._kernels.arrays import Floats, Ints, sums
from trunkwise.engine._progress import report_progress
from trunkwise.engine.network._losses import Losses
from trunkwise.engine.network._outcome import ROUNDING, Outcome, Parts
from trunkwise.engine.network._states import BATCH_FAILURES, States
from trunkwise.engine.network._stratum import Stratum
from trunkwise_schemas.common import Accuracy, Caution
from trunkwise_schemas.network import AutoMethod

# Budgets of `Losses.spent_seconds`. Sampling also ends when all the work together has used both.
_WHOLE_SECONDS = 6.0
_SAMPLING_SECONDS = 8.0
_ALWAYS_WHOLE, _WHOLE_IF_CHEAP = 12, 15  # links that can be up or down
_CHEAP_WORK = 300_000
_FIRST_WORK = 50_000


def _sets(losses: Losses) -> Ints:
    """Label each link with its independent set. A link that never fails or has no traffic uses no detour."""
    detours, size = losses.detours, losses.base.size
    used = ((losses.net.down > 0) & (losses.net.offered > 0))[detours.owner]
    edges = np.tile(detours.owner[used], 2).astype(np.int32), detours.legs[:, used].ravel().astype(np.int32)
    graph = coo_array((np.ones(edges[0].size, bool), edges), shape=(size, size))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _whole_states(links: Ints, free: int, up: Floats) -> tuple[States, Floats]:
    """Return every state of each row of `links`, whose first `free` can be up and whose others cannot."""
    down = np.ones((2**free, links.shape[1]), bool)
    down[:, :free] = np.arange(2**free)[:, None] >> np.arange(free) & 1
    probability = np.ones((len(links), 1))
    for column in up[links[:, :free]].T[..., None]:
        probability = np.hstack((probability * column, probability * (1 - column)))
    pattern, place = np.nonzero(down)
    state = np.arange(len(links))[:, None] * 2**free + pattern
    return States.of(probability.size, state.ravel(), links[:, place].ravel()), probability.ravel()


def _small_sets(losses: Losses, links: Ints, label: Ints) -> tuple[float, Ints]:
    """Enumerate the small sets, those of one shape together. Return their change and the links left over."""
    up = losses.net.up
    links = links[np.lexsort((up[links] == 0, label[links]))]
    _, start, size = np.unique(label[links], return_index=True, return_counts=True)
    free = np.add.reduceat(up[links] > 0, start)
    change, left = 0.0, [links[:0]]
    for count, width in np.unique(np.column_stack((free, size)), axis=0).tolist():
        rows = links[start[(free == count) & (size == width)][:, None] + np.arange(width)]
        most = _CHEAP_WORK if count > _ALWAYS_WHOLE else math.inf
        each = 2 ** min(count, 60) * (width - count / 2)
        step = max(int(BATCH_FAILURES / each), 1)
        for batch in np.split(rows, range(step, len(rows), step)):
            budget = (_WHOLE_SECONDS - losses.spent_seconds) / losses.seconds_per_failure
            if count <= _WHOLE_IF_CHEAP and each <= min(budget, 10 * BATCH_FAILURES):
                states, probability = _whole_states(batch, count, up)
                if losses.work(states) <= min(budget, most):
                    change += float(probability @ losses.expected(states))
                    continue
            left.append(batch.ravel())
    return change, np.sort(np.concatenate(left))


def _strata(losses: Losses, links: Ints, singles: Floats) -> list[Stratum]:
    """Split on the states of up to three links that many first-choice detours share."""
    net, detours = losses.net, losses.detours
    owners = links[detours.count[links] > 0]
    legs, stake = detours.legs[:, detours.start[owners]].ravel(), (net.down * net.offered)[owners]
    shared = sums(legs, np.tile(stake, 2), singles.size) * (np.bincount(legs, minlength=singles.size) >= 6)
    free, always_down = links[net.up[links] > 0], links[net.up[links] == 0]
    hubs = free[np.argsort(-shared[free], kind="stable")[:3]]
    hubs = hubs[shared[hubs] > 0.1 * stake.sum()]
    strata = []
    for choice in product((False, True), repeat=hubs.size):
        down = np.array(choice, bool)
        weight = float(np.where(down, net.down[hubs], net.up[hubs]).prod())
        strata.append(Stratum(losses, np.setdiff1d(free, hubs), np.append(always_down, hubs[down]), weight, singles))
    return strata


def _refine(losses: Losses, strata: list[Stratum], known: float, method: AutoMethod) -> tuple[float, float]:
    """Work on the stratum that gains most until the tolerance is met. Return the change and its error."""
    rng, start = np.random.default_rng(method.seed), losses.spent_seconds
    end = min(start, _WHOLE_SECONDS) + _SAMPLING_SECONDS
    for stratum in strata:
        while stratum.deepen(_FIRST_WORK * max(stratum.weight, 0.1)):
            pass
    weights = np.array([stratum.weight for stratum in strata])
    estimates = np.array([stratum.estimate() for stratum in strata])
    while True:
        change, errors = float(weights @ estimates[:, 0]), weights * estimates[:, 1]
        sampled = np.array([stratum.samples > 0 for stratum in strata])
        error = math.hypot(*errors[sampled]) + float(errors[~sampled].sum())
        wanted, spent = method.relative_tolerance * (known + change), np.array([s.work for s in strata])
        if error <= max(wanted, 0) or losses.spent_seconds >= end:
            return change, error
        report_progress(max(wanted / error, 0) ** 2)
        index = int(np.argmax(np.where(sampled, errors / np.sqrt(spent + 1), errors)))
        price = max((losses.spent_seconds - start) / (spent.sum() + 1), losses.seconds_per_failure)
        stratum, left = strata[index], (end - losses.spent_seconds) / price
        shortfall = min(error / max(wanted, 1e-300), 1e9) ** 2
        more = stratum.samples * min(max(1.1 * shortfall - 1, 0.25), 3)
        if not stratum.deepen(min(stratum.samples * stratum.work_per_sample * shortfall / 2, left / 2)):
            stratum.sample(min(more, left / stratum.work_per_sample), rng)
        estimates[index] = stratum.estimate()


def auto(losses: Losses, parts: Parts, singles: Floats, method: AutoMethod) -> Outcome:
    """Return the expected loss over all states."""
    label, down = _sets(losses), losses.net.down
    lone = np.bincount(label)[label] == 1
    change = sums(parts.of_link[lone], (down * losses.carried)[lone], len(parts.names))
    links = np.flatnonzero(~lone & (down > 0))
    if links.size:
        small, links = _small_sets(losses, links, label)
        change[0] += small
    accuracy, warnings = Accuracy(kind="exact"), []
    if links.size:
        strata, known = _strata(losses, links, singles), float(parts.base.sum() + change.sum())
        large, error = _refine(losses, strata, known, method)
        change[0] += large
        lost = max(known + large, 0.0)
        if any(stratum.remainder for stratum in strata):
            kind: Literal["bounds", "confidence"] = "confidence" if any(s.samples for s in strata) else "bounds"
            lower, upper = (known + sum(s.weight * s.bounds()[end] for s in strata) for end in (0, 1))
            accuracy = Accuracy(
                kind=kind,
                lower=max(lost - error, min(lower, lost), 0.0) * (1 - ROUNDING),
                upper=min(lost + error, max(upper, lost)) * (1 + ROUNDING),
            )
        if error > method.relative_tolerance * lost:
            detail = (
                f"The budget of work ran out at {lost:.6g} ± {error:.2g} E, short of relative_tolerance "
                f"{method.relative_tolerance:g}. Use accuracy.lower and accuracy.upper, or raise the tolerance."
            )
            warnings.append(Caution(code="tolerance_not_met", detail=detail))
    return Outcome(float(change.sum()), parts.replies(change), accuracy, warnings)
