"""K = B + Z: checks the request and picks the best method that a fixed budget of work allows."""

from dataclasses import replace

import numpy as np

from trunkwise.engine._calculation import calculation
from trunkwise.engine._checks import check_traffic
from trunkwise.engine._kernels import binomial, erlang, intervals
from trunkwise.engine.faulty_group import _closed_forms, _sampling
from trunkwise.engine.faulty_group._cyclic import Cyclic, CyclicKillers
from trunkwise.engine.faulty_group._group import Group, Solver, reply
from trunkwise.engine.faulty_group._sequential import Sequential
from trunkwise_schemas.common import Accuracy, Caution
from trunkwise_schemas.errors import InvalidRequestError
from trunkwise_schemas.faulty_group import (
    FaultCount,
    FaultPositions,
    FaultyGroupReply,
    FaultyGroupRequest,
    _Method,
)
from trunkwise_schemas.limits import Limits

# Budgets of work, in estimated seconds. They never depend on the clock, so a reply can be repeated.
_ONE_ARRANGEMENT = 12.0
_ALL_ARRANGEMENTS = 8.0
_BEFORE_SAMPLING = 0.5
_SAMPLING = 6.0


def _check_faults(request: FaultyGroupRequest) -> None:
    faults, n = request.faults, request.trunks
    if isinstance(faults, FaultCount) and faults.count > n:
        raise InvalidRequestError(
            f"faults.count is {faults.count}, but the group has {n} trunks. Give at most {n}.",
            pointer="/faults/count",
        )
    seen = set()
    for index, position in enumerate(faults.positions if isinstance(faults, FaultPositions) else ()):
        if position > n or position in seen:
            fault = "is there twice. List it once" if position <= n else f"is past the last trunk. Use 1 to {n}"
            raise InvalidRequestError(
                f"faults.positions[{index}] is {position}, which {fault}.",
                pointer=f"/faults/positions/{index}",
            )
        seen.add(position)


def _cost(request: FaultyGroupRequest, limits: Limits) -> float:
    check_traffic(request.offered_erlangs, limits)
    limits.enforce(
        "max_faulty_group_trunks", request.trunks, what="trunks", pointer="/trunks", remedy="Split the group"
    )
    ratio = request.faulty_holding_ratio
    if request.busied_out == (ratio is not None):
        found = "both are given" if request.busied_out else "neither is given"
        raise InvalidRequestError(
            f"Give exactly one of faulty_holding_ratio and busied_out: true: {found}.",
            pointer="/faulty_holding_ratio",
        )
    if request.approximate and request.hunting == "sequential" and (ratio or 0) > 1:
        raise InvalidRequestError(
            f"faulty_holding_ratio is {ratio:g}, but the estimate for sequential hunting holds up to 1 only. "
            "Leave approximate out.",
            pointer="/approximate",
        )
    _check_faults(request)
    return 2e-3 + 3e-5 * request.trunks if request.hunting == "random" or request.busied_out else _SAMPLING


def _group(request: FaultyGroupRequest) -> Group:
    n, faults, faulty = request.trunks, request.faults, None
    if isinstance(faults, FaultPositions):
        faulty = np.isin(np.arange(1, n + 1), faults.positions)
        masses = np.eye(1, n + 1, len(faults.positions))[0]
    elif isinstance(faults, FaultCount):
        masses = np.eye(1, n + 1, faults.count)[0]
    else:
        masses = binomial.masses(n, faults.probability, 1 - faults.probability)
    return Group(n, request.offered_erlangs, request.faulty_holding_ratio or 0.0, masses, faulty)


def _exact_part(group: Group, solver: Solver) -> tuple[float, float, Group]:
    """Sum (B, Z) over the fault counts that are affordable, and return the group with those that remain."""
    rest = group.masses.copy()
    total = np.array([rest[0] * erlang.blocking(group.trunks, group.a), 0.0])
    rest[0] = 0.0
    seconds = {count: solver.seconds_all(count) for count in np.flatnonzero(rest).tolist()}
    weighty = sum(cost for count, cost in seconds.items() if rest[count] > 1e-16 * rest.max())
    budget = 1.5 * _ALL_ARRANGEMENTS if weighty <= _ALL_ARRANGEMENTS else _BEFORE_SAMPLING
    most_blocking = erlang.blocking(group.trunks, group.a * max(group.ratio, 1)) if group.ratio else 0.0
    for count in sorted(seconds, key=lambda count: -rest[count]):
        if seconds[count] <= budget:
            budget -= seconds[count]
            total += rest[count] * solver.average(count)
            rest[count] = 0.0
            if rest.sum() <= 1e-15 * total[1] and rest.sum() * most_blocking <= 1e-15 * total[0]:
                break
    if rest.sum() <= 1e-15 * total[1]:
        rest[:] = 0.0
    return float(total[0]), float(total[1]), replace(group, masses=rest)


def _estimate(rest: Group, solver: Solver, known: tuple[float, float], seed: int) -> FaultyGroupReply:
    """Add a sampled estimate for the remaining fault counts to the known part of (B, Z)."""
    sequential, weight = isinstance(solver, Sequential), float(rest.masses.sum())
    each = np.array([solver.seconds_each(count) for count in rest.counts.tolist()])
    solvable = rest.faulty is None and np.isfinite(each).all()
    seconds = float(each @ (rest.masses[rest.counts] / weight)) if solvable else np.inf
    method: _Method = "sampled_arrangements" if seconds * _sampling.FEWEST_SAMPLES <= _SAMPLING else "simulation"
    if method == "simulation":
        samples = _sampling.simulated(rest, seed, sequential=sequential)
    else:
        samples = _sampling.solved(rest, solver, seconds, seed, sequential=sequential)
    blocking = known[0] + weight * (samples.blocked.sum() / samples.attempts.sum())
    failure = known[1] + weight * (samples.failed.sum() / samples.attempts.sum())
    hits, warnings = samples.blocked + samples.failed, []
    if method == "simulation" and not (samples.settled and intervals.well_observed(hits, samples.attempts)):
        doubt = "saw too few calls of one outcome" if samples.settled else "ended before the group had settled"
        detail = f"The simulation {doubt}, so its error is not known. Compare with random hunting, which is exact."
        return reply(
            blocking,
            failure,
            method,
            Accuracy(kind="approximation"),
            [Caution(code="run_too_short", detail=detail)],
        )
    if method == "simulation" and rest.ratio and np.count_nonzero(samples.blocked) < 12:
        detail = "The simulation seldom or never saw the group full. Rely on unsuccessful, not on blocking."
        warnings.append(Caution(code="blocking_not_resolved", detail=detail))
    lower, upper = (sum(known) + weight * end for end in intervals.share_interval(hits, samples.attempts))
    accuracy = Accuracy(kind="confidence", lower=min(lower, 1) * (1 - 1e-12), upper=min(upper * (1 + 1e-12), 1.0))
    return reply(blocking, failure, method, accuracy, warnings)


@calculation(FaultyGroupRequest, cost=_cost)
def faulty_group(request: FaultyGroupRequest, limits: Limits) -> FaultyGroupReply:
    """Grade of service of a group with faulty trunks.

    A faulty trunk is still seized, and the call fails, so K = B + Z. The answer is exact where that is
    affordable, and otherwise sampled, with a confidence interval; `method` says which.
    """
    group, sequential = _group(request), request.hunting == "sequential"
    if request.busied_out:
        return reply(*_closed_forms.busied_out(group), "closed_form")
    if request.hunting == "random":
        return reply(*_closed_forms.random(group), "closed_form")
    if request.approximate:
        estimate = _closed_forms.sequential_estimate if sequential else _closed_forms.random
        return reply(*estimate(group), "approximation", Accuracy(kind="approximation"))
    if formula := _closed_forms.any_hunting(group, sequential=sequential):
        return reply(*formula, "closed_form")
    solver = (Sequential if sequential else Cyclic if group.ratio else CyclicKillers)(group)
    if group.faulty is None:
        blocking, failure, rest = _exact_part(group, solver)
        if not rest.masses.any():
            return reply(blocking, failure, solver.method)
        return _estimate(rest, solver, (blocking, failure), request.seed)
    if solver.seconds_each(int(group.faulty.sum())) <= _ONE_ARRANGEMENT:
        blocking, failure = solver.solve(group.faulty[None])[0]
        return reply(blocking, failure, solver.method)
    return _estimate(group, solver, (0.0, 0.0), request.seed)
