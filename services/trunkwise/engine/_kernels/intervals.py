"""Confidence intervals from independent replications."""

import math

import numpy as np
from scipy.special import expit, stdtrit

from trunkwise.engine._kernels.arrays import Floats


def share_interval(hits: Floats, totals: Floats) -> tuple[float, float]:
    """Return a 95% interval for the share `Σ hits / Σ totals`, from one pair a replication.

    Student's interval is taken on the log-odds, where the skew of a small share mostly goes.
    """
    share = float(hits.sum() / totals.sum())
    if not 0 < share < 1:
        return share, share
    deviations = (hits / share - totals) / totals.mean() / (1 - share)
    half = stdtrit(hits.size - 1, 0.975) * np.std(deviations, ddof=1) / math.sqrt(hits.size)
    centre = math.log(share) - math.log1p(-share)
    return min(float(expit(centre - half)), share), max(float(expit(centre + half)), share)


def well_observed(hits: Floats, totals: Floats) -> bool:
    """Say whether enough replications saw each outcome for their spread to mean something."""
    return bool(min(np.count_nonzero(hits), np.count_nonzero(totals > hits)) >= 12)
