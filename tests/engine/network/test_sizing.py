import math

import msgspec
import pytest

from tests.engine.network.brute_force import Reference, erlang_b, random_network
from tests.samples import example
from trunkwise.engine.network import network_lost_traffic, network_trunks


def misses(network, target, survive):
    """The links that miss their target in some state."""
    reference, links = Reference(network), network["links"]
    missing = {
        i
        for i, link in enumerate(links)
        if link["offered_erlangs"] and erlang_b(link["trunks"], link["offered_erlangs"]) > target
    }
    for failed in range(len(links) * survive):
        for leg in reference.choices(failed, (failed,))[0] or ():
            if erlang_b(links[leg]["trunks"], reference.offered[leg] + reference.offered[failed]) > 1 - math.sqrt(
                1 - target
            ):
                missing.add(leg)
    return missing


def test_the_thesis_triangle_needs_53_trunks_a_link():
    reply = network_trunks(**example("network_trunks"))
    assert ([link.trunks for link in reply.network.links], reply.added_trunks) == ([53] * 3, 66)


@pytest.mark.parametrize("survive", [0, 1])
@pytest.mark.parametrize("seed", range(10))
def test_a_resized_network_meets_its_target_and_one_module_fewer_does_not(seed, survive):
    network, module, routing = (
        random_network(seed, 11),
        1 + seed % 2 * 29,
        ["max_spare", "max_availability", "random"][seed % 3],
    )
    reply = network_trunks(
        network=network,
        routing=routing,
        target_blocking=0.01,
        survive_failures=survive,
        module_size=module,
        allow_shrink=True,
    )
    sized = msgspec.json.decode(msgspec.json.encode(reply.network))
    assert [link["alternates"] for link in sized["links"]] == Reference(network, routing).transits
    assert not misses(sized, 0.01, survive)
    changes = [new["trunks"] - old["trunks"] for new, old in zip(sized["links"], network["links"], strict=True)]
    assert (reply.added_trunks, reply.removed_trunks) == (
        sum(max(c, 0) for c in changes),
        -sum(min(c, 0) for c in changes),
    )
    assert [link.ends for link in reply.unprotected] == [
        link["ends"] for link in sized["links"] if not link["alternates"]
    ]

    posted = network_lost_traffic(network=reply.network, routing=routing)
    for link in posted.links:
        assert link.blocking <= 0.01
        if survive and link.alternates:
            assert posted.no_failure_lost_erlangs + link.extra_lost_erlangs <= 0.01 * posted.offered_erlangs
    for link in sized["links"]:
        link["trunks"] = (link["trunks"] - 1) // module * module
    assert misses(sized, 0.01, survive) == set(range(11))


def test_links_keep_their_trunks_unless_they_may_shrink():
    request = example("network_trunks") | {"target_blocking": 0.01, "survive_failures": 0, "module_size": 24}
    assert [link.trunks for link in network_trunks(**request).network.links] == [31] * 3
    assert [link.trunks for link in network_trunks(**request, allow_shrink=True).network.links] == [24] * 3
