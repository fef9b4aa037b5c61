"""`simulate`: the plain average over random states (the thesis's method 2)."""

from functools import partial

import numpy as np
from scipy.special import stdtrit

from trunkwise.engine._kernels.arrays import sums
from trunkwise.engine._progress import report_progress
from trunkwise.engine.network._losses import Losses
from trunkwise.engine.network._outcome import ROUNDING, Outcome, Parts, costliest_state, half_width
from trunkwise.engine.network._states import Sampler, States
from trunkwise_schemas.common import Accuracy
from trunkwise_schemas.limits import Limits
from trunkwise_schemas.network import FailureClass, SimulateMethod


def simulate(losses: Losses, parts: Parts, method: SimulateMethod, limits: Limits) -> Outcome:
    """Return the mean loss over `method.samples` random states."""
    up, down, samples = losses.net.up, losses.net.down, method.samples
    sampler = Sampler(np.flatnonzero((up > 0) & (up < 1)), up, np.flatnonzero(up == 0))
    failures = float(down @ np.where(losses.detours.count > 0, losses.seconds_per_failure, 3e-7))
    in_time = partial(
        limits.enforce_deadline, remedy="Use fewer samples, or the method auto", pointer="/method/samples"
    )
    in_time(samples * failures)
    # Each part has a slot for each number of failures, from 0 to all its links.
    slots = np.bincount(parts.of_link) + 1
    first_slot = slots.cumsum() - slots
    hits, changes = np.zeros(slots.sum(), np.int64), np.zeros(slots.sum())
    rng, totals, done, start = np.random.default_rng(method.seed), [], 0, losses.spent_seconds
    for states in sampler.draw(samples, 0, rng):
        pieces, piece, failed = np.unique(
            (states.state << 32) | parts.of_link[states.link], return_inverse=True, return_counts=True
        )
        change = losses.sampled(States.of(pieces.size, piece, states.link), rng)
        slot = first_slot[pieces & 0xFFFFFFFF] + failed
        hits += np.bincount(slot, minlength=hits.size)
        changes += sums(slot, change, hits.size)
        totals.append(sums(pieces >> 32, change, states.size))
        report_progress((done := done + states.size) / samples)
        in_time((losses.spent_seconds - start) * samples / done)
    hits[first_slot] = samples - np.add.reduceat(hits, first_slot)

    replies = parts.replies(np.add.reduceat(changes, first_slot) / samples)
    for part, first, size in zip(replies, first_slot.tolist(), slots.tolist(), strict=True):
        part.by_failure_count = [
            FailureClass(
                failures=k,
                states=(seen := int(hits[first + k])),
                probability=seen / samples,
                mean_lost_erlangs=max(part.no_failure_lost_erlangs + float(changes[first + k]) / seen, 0.0),
            )
            for k in np.flatnonzero(hits[first : first + size]).tolist()
        ]
    total, base = np.concatenate(totals), float(parts.base.sum())
    variance = float(total.var(ddof=1) * (stdtrit(samples - 1, 0.975) / 1.96) ** 2) if samples > 1 else 0.0
    lost, half = (
        base + float(total.mean()),
        half_width(variance, costliest_state(losses, np.flatnonzero(down), 1), samples),
    )
    lower = max(lost - half, min(base + float(down @ losses.least), lost), 0.0)
    upper = min(lost + half, max(base + float(down @ losses.most), lost))
    accuracy = Accuracy(kind="confidence", lower=lower * (1 - ROUNDING), upper=max(upper, 0.0) * (1 + ROUNDING))
    return Outcome(float(total.mean()), replies, accuracy, [])
