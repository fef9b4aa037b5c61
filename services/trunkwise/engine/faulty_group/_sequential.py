"""Sequential hunting, exactly, by Palm's recursion on the stream that overflows each trunk.

The stream's gaps have the transform φ. For its odds `r = (1 − φ)/φ`, a trunk that frees at rate μ gives

    r'(s) = r(s) (1 + r(s + μ)) / (1 + r(s)),    starting from r(s) = s / A,

and is found busy with probability `1 / (1 + r(μ))`. Nothing is subtracted. Only the values of s that are
sums of later trunks' rates are needed; they lie in one array, in which adding a rate is a fixed shift.
"""

from fractions import Fraction

import numpy as np

from trunkwise.engine._kernels.arrays import Bools, Floats
from trunkwise.engine._progress import report_progress
from trunkwise.engine.faulty_group._group import Group, Solver

_CACHED_CELLS = 32_768


class Sequential(Solver):
    """Solves groups with A > 0 and ρ > 0."""

    method = "overflow_recursion"

    def __init__(self, group: Group) -> None:
        super().__init__(group)
        fraction = Fraction(group.ratio).limit_denominator(10_000)
        self._fraction = fraction if float(fraction) == group.ratio else None

    def _layout(self, count: int) -> tuple[int, int, int, bool]:
        """Return the shifts of a sound and a faulty trunk, the last index, and whether s is evenly spaced.

        A ratio such as 1/20 makes many sums of rates equal, and an even spacing is then far shorter than a grid.
        """
        sound = self.group.trunks - count
        layouts = [(count + 1, 1, False)]
        if self._fraction:
            layouts.append((self._fraction.numerator, self._fraction.denominator, True))
        return min(((a, b, sound * a + count * b, even) for a, b, even in layouts), key=lambda layout: layout[2])

    def seconds_each(self, count: int) -> float:
        cells = self._layout(count)[2]
        return self.group.trunks * (2e-8 + 1.5e-9 * cells)

    def solve(self, faulty: Bools) -> Floats:
        sound_shift, faulty_shift, last, even = self._layout(int(faulty[0].sum()))
        index = np.arange(last + 1 + max(sound_shift, faulty_shift))
        with np.errstate(over="ignore"):
            s = index / sound_shift if even else index // sound_shift + index % sound_shift / self.group.ratio
            start = np.minimum(s / self.group.a, 1e300)
        rows = max(_CACHED_CELLS // index.size, 1)
        results = []
        for first in range(0, len(faulty), rows):
            report_progress(first / len(faulty))
            results.append(_hunt(faulty[first : first + rows], start, sound_shift, faulty_shift))
        return np.concatenate(results)


def _hunt(faulty: Bools, start: Floats, sound_shift: int, faulty_shift: int) -> Floats:
    shifts = np.where(faulty, faulty_shift, sound_shift)
    widths = (shifts.sum(axis=1, keepdims=True) - shifts.cumsum(axis=1)).max(axis=0) + 1
    odds = np.repeat(start[:, None], len(faulty), axis=1)  # a column an arrangement
    faults = np.minimum(faulty.sum(axis=0), 1)
    met = np.empty(faulty.shape[::-1])
    for trunk, (width, any_faulty) in enumerate(zip(widths.tolist(), faults.tolist(), strict=True)):
        raised = 1 + odds[: width + max(sound_shift, faulty_shift * any_faulty)]
        later = raised[sound_shift : sound_shift + width]
        met[trunk] = odds[sound_shift]
        if any_faulty:
            later = np.where(faulty[:, trunk], raised[faulty_shift : faulty_shift + width], later)
            met[trunk] = np.where(faulty[:, trunk], odds[faulty_shift], met[trunk])
        odds[:width] /= raised[:width]
        odds[:width] *= later
    passed = np.cumprod(1 / (1 + met), axis=0)  # the share of calls that get past each trunk
    seized = met / (1 + met)
    seized[1:] *= passed[:-1]
    return np.column_stack((passed[-1], (seized * faulty.T).sum(axis=0)))
