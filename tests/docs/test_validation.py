"""Keeps the Trunkwise column of docs/validation.md true. The engine's own tests say whether it is right."""

import re

from tests.samples import example, thesis_network
from tests.serving import ROOT
from trunkwise.engine import erlang, maintenance, network, trunk_group


def parts(name, routing="max_spare"):
    reply = network.network_lost_traffic(
        network=thesis_network(name), routing=routing, loss_model="per_link", method={"kind": "enumerate"}
    )
    return {part.name: part for part in reply.parts}


def means(part):
    return [failures.mean_lost_erlangs for failures in part.by_failure_count]


def unserviceability(cable, trunk):
    levels = [{"name": "cable", "failure_probability": cable}]
    facility = {"kind": "packed", "trunks": 41, "trunk_failure_probability": trunk, "levels": levels}
    return trunk_group.trunk_group_unserviceability(facility=facility, offered_erlangs=30).unserviceability


def test_the_page_shows_what_trunkwise_gives():
    small, jordan = parts("two-level.json"), parts("jordan.json")
    figures = [
        *erlang.blocking_array([2, 41, 180], [0.15, 30, 160]),
        unserviceability(0.01, 0),
        unserviceability(0, 0.01),
        maintenance.maintenance_interval(**example("maintenance_interval")).interval_hours,
        means(small["I"])[1],
        *(small[area].weighted_lost_erlangs for area in ("I", "IV")),
        *means(small["national"])[:2],
        *(means(parts("two-level.json", routing)["national"])[1] for routing in ("max_availability", "random")),
        means(small["national"])[2],
        small["national"].by_failure_count[2].probability,
        *means(parts("ten-nodes.json")["national"])[:2],
        *(jordan[area].weighted_lost_erlangs for area in ("Irbid", "Salt", "Aqaba", "Jarash", "Karak")),
        jordan["national"].no_failure_lost_erlangs,
    ]
    shown = re.findall(r"\| \[\d\] \| [\d.]+ \| ([\d.]+) \|", (ROOT / "docs/validation.md").read_text("utf-8"))
    assert [f"{x:.{len(text.partition('.')[2])}f}" for x, text in zip(figures, shown, strict=True)] == shown
