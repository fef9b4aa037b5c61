"""Sizes a network's links, with the detours fixed as they rank today."""

import math

import numpy as np
from msgspec.structs import replace

from trunkwise.engine._calculation import calculation
from trunkwise.engine._checks import check_trunks
from trunkwise.engine._kernels import sizing
from trunkwise.engine.network import _topology
from trunkwise.engine.network._detours import find_detours
from trunkwise_schemas.limits import Limits
from trunkwise_schemas.network import NetworkTrunksReply, NetworkTrunksRequest, UnprotectedLink


def _cost(request: NetworkTrunksRequest, limits: Limits) -> float:
    check_trunks(request.module_size, limits, "/module_size")
    return _topology.check_size(request.network, limits)


@calculation(NetworkTrunksRequest, cost=_cost)
def network_trunks(request: NetworkTrunksRequest, limits: Limits) -> NetworkTrunksReply:
    """Trunks for every link of a network.

    Each link gets the fewest trunks that meet the target with no failure and, if asked, after any one.
    A link that must grow gets whole modules; one that has enough is never enlarged to fill a module.
    """
    network, target, module = request.network, request.target_blocking, request.module_size
    net = _topology.read(network, 1.0, limits)
    detours = find_detours(network, net, "max_spare" if request.routing == "random" else request.routing, limits)
    needed = sizing.fewest_trunks_array(net.offered, target)
    if request.survive_failures:
        rerouted = detours.most_rerouted(net.offered)
        # A rerouted call crosses two links, so each gets 1 − √(1 − target), written not to cancel.
        shared = max(target / (1 + math.sqrt(1 - target)), 5e-324)
        needed = np.maximum(needed, sizing.fewest_trunks_array((net.offered + rerouted) * (rerouted > 0), shared))
    today, modules = net.trunks.astype(np.int64), -(-needed // module) * module
    trunks = np.where(needed > today, modules, np.minimum(today, modules) if request.allow_shrink else today)
    limits.enforce(
        "max_trunks",
        int(trunks.max()),
        what=f"The number of trunks needed on network.links[{trunks.argmax()}]",
        pointer=f"/network/links/{trunks.argmax()}",
        remedy="Split the traffic",
    )
    sized = zip(
        network.links,
        trunks.tolist(),
        net.offered.tolist(),
        detours.alternates(list(net.numbers)),
        strict=True,
    )
    links = [replace(link, trunks=n, offered_erlangs=a, alternates=alternates) for link, n, a, alternates in sized]
    return NetworkTrunksReply(
        network=replace(network, links=links),
        added_trunks=int(np.maximum(trunks - today, 0).sum()),
        removed_trunks=int(np.maximum(today - trunks, 0).sum()),
        unprotected=[UnprotectedLink(ends=link.ends) for link in links if not link.alternates],
        warnings=net.warnings,
    )
