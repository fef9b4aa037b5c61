"""A network's lost traffic by the chosen method, and the report on each link."""

import numpy as np

from trunkwise.engine._calculation import calculation
from trunkwise.engine._kernels.arrays import Floats, batches
from trunkwise.engine.network import _topology
from trunkwise.engine.network._auto import auto
from trunkwise.engine.network._detours import find_detours
from trunkwise.engine.network._enumerate import enumerate_states
from trunkwise.engine.network._losses import Losses
from trunkwise.engine.network._outcome import Parts
from trunkwise.engine.network._simulate import simulate
from trunkwise.engine.network._states import BATCH_FAILURES, States
from trunkwise_schemas.limits import Limits
from trunkwise_schemas.network import (
    EnumerateMethod,
    LinkReport,
    Network,
    NetworkLostTrafficReply,
    NetworkLostTrafficRequest,
    SimulateMethod,
)


def _cost(request: NetworkLostTrafficRequest, limits: Limits) -> float:
    if isinstance(request.method, SimulateMethod):
        limits.enforce(
            "max_samples",
            request.method.samples,
            what="method.samples",
            pointer="/method/samples",
            remedy="Use fewer",
        )
    return _topology.check_size(request.network, limits)


def _single_failures(losses: Losses, limits: Limits) -> Floats:
    """Return the change in loss while each link alone is down."""
    work = np.where(losses.detours.at_random, losses.detours.count, 1)
    every, changes = States(work.size, np.arange(work.size), np.arange(work.size)), np.empty(work.size)
    for run in batches(work, BATCH_FAILURES):
        changes[run] = losses.expected(every.part(run))
        limits.enforce_deadline(
            losses.spent_seconds * float(work.sum() / work[: run.stop].sum()),
            remedy="Use a ranked routing, or give the links a few alternates each",
            pointer="/routing",
        )
    return changes


def _reports(network: Network, losses: Losses, singles: Floats) -> list[LinkReport]:
    net, detours = losses.net, losses.detours
    worst = net.offered + detours.most_rerouted(net.offered)
    figures = np.column_stack((net.offered, losses.blocking, singles, singles * net.down, worst)).tolist()
    return [
        LinkReport(
            ends=link.ends,
            name=link.name,
            offered_erlangs=offered,
            blocking=blocking,
            alternates=alternates,
            extra_lost_erlangs=extra,
            risk_erlangs=risk,
            worst_offered_erlangs=most,
        )
        for link, alternates, (offered, blocking, extra, risk, most) in zip(
            network.links, detours.alternates(list(net.numbers)), figures, strict=True
        )
    ]


@calculation(NetworkLostTrafficRequest, cost=_cost)
def network_lost_traffic(request: NetworkLostTrafficRequest, limits: Limits) -> NetworkLostTrafficReply:
    """Lost traffic in a network whose links fail.

    The expectation over failure states, with rerouting through national nodes. `links` says which failure
    costs most, and `accuracy` how sure the total is.
    """
    network, method = request.network, request.method
    net = _topology.read(network, request.traffic_factor, limits)
    detours = find_detours(network, net, request.routing, limits)
    losses = Losses(net, detours, end_to_end=request.loss_model == "end_to_end")
    parts, singles = Parts.of(network, losses), _single_failures(losses, limits)
    if isinstance(method, EnumerateMethod):
        outcome = enumerate_states(losses, parts, method, limits)
    elif isinstance(method, SimulateMethod):
        outcome = simulate(losses, parts, method, limits)
    else:
        outcome = auto(losses, parts, singles, method)
    base = float(parts.base.sum())
    return NetworkLostTrafficReply(
        lost_erlangs=max(base + outcome.change, 0.0),
        no_failure_lost_erlangs=base,
        failure_lost_erlangs=outcome.change,
        offered_erlangs=float(net.offered.sum()),
        accuracy=outcome.accuracy,
        parts=outcome.parts,
        links=_reports(network, losses, singles),
        warnings=net.warnings + outcome.warnings,
    )
