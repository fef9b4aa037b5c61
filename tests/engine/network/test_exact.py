import copy

import pytest

from tests.engine.network.brute_force import Reference, random_network
from tests.references import close, covers, erlang_b
from tests.samples import example, local_network, thesis_network
from trunkwise.engine.network import network_lost_traffic
from trunkwise_schemas.errors import InvalidRequestError, LimitExceededError

ROUTINGS = ["none", "max_spare", "max_availability", "random"]
MODELS = ["per_link", "end_to_end"]


def triangle(**first_link):
    network = example("network_lost_traffic")["network"]
    network["links"][0] |= first_link
    return network


@pytest.mark.parametrize("loss_model", MODELS)
@pytest.mark.parametrize("routing", ROUTINGS)
@pytest.mark.parametrize("seed", range(8))
def test_auto_and_the_link_report_match_brute_force(seed, routing, loss_model):
    network = random_network(seed, 9)
    reference = Reference(network, routing, loss_model)
    reply = network_lost_traffic(network=network, routing=routing, loss_model=loss_model)
    base = reference.loss(())
    assert reply.accuracy.kind == "exact"
    assert [reply.lost_erlangs, reply.no_failure_lost_erlangs] == close([reference.expected(), base], 1e-10)
    assert sum(part.lost_erlangs for part in reply.parts) == close(reply.lost_erlangs, 1e-12)
    for index, link in enumerate(reply.links):
        assert link.alternates == reference.transits[index]
        assert base + link.extra_lost_erlangs == close(reference.loss((index,)), 1e-10)
        assert link.risk_erlangs == close(link.extra_lost_erlangs * (1 - reference.up[index]), 1e-12)
        rerouted = [
            a
            for other, a in enumerate(reference.offered)
            for legs in reference.choices(other, (other,))
            if index in (legs or ())
        ]
        assert link.worst_offered_erlangs == close(reference.offered[index] + max(rerouted, default=0), 1e-12)


@pytest.mark.parametrize("loss_model", MODELS)
@pytest.mark.parametrize("seed", range(20))
def test_enumerate_matches_its_states_and_its_bounds_hold(seed, loss_model):
    network = random_network(seed, 8, (0.5, 0.9, 0.99, 0.99999, 1, 0.9, 0.9, 0))
    network["links"] = [link for link in network["links"] if link["ends"] != ["L0", "L1"] or link.get("alternates")]
    routing = ROUTINGS[1 + seed % 3]
    reference = Reference(network, routing, loss_model)
    truth, base = reference.expected(), reference.loss(())
    for most in (0, 1, 3, 99):
        reply = network_lost_traffic(
            network=network, routing=routing, loss_model=loss_model, method={"kind": "enumerate", "max_failures": most}
        )
        states = [(len(down), p, reference.loss(down)) for down, p in reference.states(min(most, 8))]
        (part,), coverage = reply.parts, sum(p for _, p, _ in states)
        assert reply.lost_erlangs == close(sum(p * loss for _, p, loss in states) + (1 - coverage) * base, 1e-10)
        assert part.coverage == close(coverage, 1e-12)
        assert (part.failures_for_95_percent <= most) == (coverage >= 0.95) == (not reply.warnings)
        assert [row.failures for row in part.by_failure_count] == sorted({count for count, _, _ in states})
        for row in part.by_failure_count:
            losses = [loss for count, _, loss in states if count == row.failures]
            assert (row.states, row.mean_lost_erlangs) == (len(losses), close(sum(losses) / len(losses), 1e-10))
        if reply.accuracy.kind == "exact":
            assert reply.lost_erlangs == close(truth, 1e-10)
        else:
            assert covers(reply.accuracy, truth)
            assert covers(reply.accuracy, reply.lost_erlangs)


def test_the_thesis_figures():
    method = {"kind": "enumerate", "max_failures": 2}
    reply = network_lost_traffic(network=thesis_network("two-level.json"), loss_model="per_link", method=method)
    area = next(part for part in reply.parts if part.name == "I")
    assert [round(row.mean_lost_erlangs, 4) for row in area.by_failure_count] == [2.2975, 11.2479, 20.1983]
    assert round(reply.parts[0].no_failure_lost_erlangs, 4) == 0.5594
    ten = network_lost_traffic(network=thesis_network("ten-nodes.json"), loss_model="per_link", method=method)
    assert [row.mean_lost_erlangs for row in ten.parts[0].by_failure_count[:2]] == pytest.approx(
        [30.39, 94.99], abs=0.01
    )


def test_a_network_without_detours_has_a_closed_form():
    network = thesis_network("jordan.json")
    expected = sum(
        x["offered_erlangs"] * (0.005 + 0.995 * erlang_b(x["trunks"], x["offered_erlangs"])) for x in network["links"]
    )
    assert network_lost_traffic(network=network).lost_erlangs == close(expected, 1e-12)
    assert round(float(expected), 3) == 37.827


def test_many_independent_sets_are_each_enumerated():
    one, many = triangle(), {"availability": 0.999, "nodes": [], "links": []}
    for n in range(300):
        many["nodes"] += [node | {"name": f"{node['name']}{n}"} for node in one["nodes"]]
        many["links"] += [link | {"ends": [f"{end}{n}" for end in link["ends"]]} for link in one["links"]]
    reply = network_lost_traffic(network=many, loss_model="per_link")
    assert (reply.lost_erlangs, reply.accuracy.kind) == (close(300 * Reference(one).expected(), 1e-11), "exact")


@pytest.mark.parametrize(("trunks", "own"), [(30, 120), (300, 0), (300, 5)])
def test_the_fixed_point_converges_at_four_times_overload(trunks, own):
    network = triangle(offered_erlangs=4 * trunks, availability=0)
    for link, more in zip(network["links"][1:], (0, 1), strict=True):
        link |= {"trunks": trunks + more, "offered_erlangs": own, "availability": 1}
    assert network_lost_traffic(network=network).lost_erlangs == close(
        Reference(network, loss_model="end_to_end").expected(), 1e-10
    )


def test_a_link_of_no_trunks_loses_everything_routed_over_it():
    links = network_lost_traffic(network=triangle(trunks=0)).links
    assert links[1].extra_lost_erlangs == close(15 * (1 - erlang_b(31, 15)), 1e-12)


def test_traffic_factor_scales_all_traffic():
    network = random_network(3, 9)
    scaled = copy.deepcopy(network)
    for link in scaled["links"]:
        link["offered_erlangs"] *= 1.5
    assert network_lost_traffic(network=network, traffic_factor=1.5) == network_lost_traffic(network=scaled)


def test_national_traffic_is_derived_as_in_the_thesis():
    network = thesis_network("two-level.json")
    printed = [link.pop("offered_erlangs") for link in network["links"][-6:]]
    reply = network_lost_traffic(network=network)
    assert ([link.offered_erlangs for link in reply.links[-6:]], reply.warnings) == (close(printed, 1e-12), [])
    network["links"][-7]["offered_erlangs"] += 2.5
    assert '2.5 E at "4"' in network_lost_traffic(network=network).warnings[0].detail
    network["links"][-7]["offered_erlangs"] = 0
    with pytest.raises(InvalidRequestError, match='send "4" 25 E'):
        network_lost_traffic(network=network)


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"ends": ["A", "Z9"]}, "0/ends/1"),
        ({"ends": ["A", "A"]}, "0/ends"),
        ({"ends": ["C", "B"]}, "2/ends"),
        ({"offered_erlangs": None}, "0/offered_erlangs"),
        ({"alternates": ["C", "C"]}, "0/alternates"),
        ({"alternates": ["C", "A"]}, "0/alternates/1"),
        ({"availability": 99.9}, "0/availability"),
    ],
)
def test_bad_links_are_refused_at_their_field(change, pointer):
    with pytest.raises(InvalidRequestError) as refusal:
        network_lost_traffic(network=triangle(**change))
    assert refusal.value.pointer == f"/network/links/{pointer}"


def test_other_refusals():
    with pytest.raises(InvalidRequestError, match="no availability"):
        network_lost_traffic(network=triangle() | {"availability": None})
    with pytest.raises(InvalidRequestError, match="Rename the area"):
        network_lost_traffic(network=triangle() | {"nodes": [{"name": "A", "level": "local", "area": "national"}]})
    with pytest.raises(LimitExceededError, match="max_failures"):
        network_lost_traffic(network=thesis_network("ten-nodes.json"), method={"kind": "enumerate", "max_failures": 9})
    with pytest.raises(LimitExceededError, match="samples"):
        network_lost_traffic(
            network=local_network(1000) | {"availability": 0.5}, method={"kind": "simulate", "samples": 2_000_000}
        )
