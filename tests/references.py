"""References that share no code with the product, and comparison by relative error."""

import mpmath
import pytest

mpmath.mp.dps = 50


def close(expected, rel):
    """Equal within `rel` of the expected value. There is no absolute tolerance to hide a tiny one."""
    many = isinstance(expected, list | tuple)
    return pytest.approx([float(x) for x in expected] if many else float(expected), rel=rel, abs=0)


def erlang_b(n, a):
    """Erlang B in 50 digits: the finite sum for whole n, and the incomplete gamma function otherwise."""
    n, a = mpmath.mpf(n), mpmath.mpf(a)
    if n == 0 or a == 0:
        return mpmath.mpf(n == 0)
    if n != int(n):
        return a**n * mpmath.exp(-a) / mpmath.gammainc(n + 1, a)
    total = term = mpmath.mpf(1)
    for k in range(int(n), 0, -1):
        term *= k / a
        total += term
        if k < a and term < total * 1e-45:
            break
    return 1 / total


def steady_state(size, transitions):
    """The steady state of an irreducible chain of (source, target, rate), by elimination in 150 digits."""
    with mpmath.workdps(150):
        matrix = mpmath.zeros(size)
        for source, target, rate in transitions:
            matrix[target, source] += rate
            matrix[source, source] -= rate
        matrix[0, :] = mpmath.ones(1, size)
        return list(mpmath.lu_solve(matrix, [1] + [0] * (size - 1)))


def covers(accuracy, truth):
    assert accuracy.kind in ("confidence", "bounds")
    return accuracy.lower <= truth <= accuracy.upper
