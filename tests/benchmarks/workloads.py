"""The jobs that the benchmark times: each model at its usual size, at ten times that, and at its targets."""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass

from tests import samples


@dataclass(frozen=True)
class Workload:
    name: str
    route: str
    request: Callable[[], dict | bytes]  # builds the JSON fields, or a CSV body; not timed
    target_seconds: float | None = None

    def body(self):
        """Return the request's bytes, and whether they are CSV."""
        request = self.request()
        return (request, True) if isinstance(request, bytes) else (json.dumps(request).encode(), False)


def inventory(rows, *, failures=False):
    rng = random.Random(0)
    more = (
        {"module_size": 30, "module_failure_probability": 0.001, "facility_failure_probability": 0.0005}
        if failures
        else {}
    )
    sizes = (rng.randint(10, 2000) for _ in range(rows))
    return {
        "groups": [
            {"name": f"group {i}", "trunks": n, "offered_erlangs": round(n * rng.uniform(0.5, 1), 2)} | more
            for i, n in enumerate(sizes)
        ]
    }


def inventory_csv(rows):
    lines = (",".join(map(str, group.values())) for group in inventory(rows)["groups"])
    return "\n".join(["name,trunks,offered_erlangs", *lines]).encode()


def packed(trunks):
    levels = [
        {"name": name, "size": size, "failure_probability": 0.001}
        for name, size in (("group", 12), ("supergroup", 5), ("mastergroup", 10), ("cable", None))
    ]
    return {
        "facility": {"kind": "packed", "trunks": trunks, "trunk_failure_probability": 0.001, "levels": levels},
        "offered_erlangs": 0.95 * trunks,
    }


def faulty(trunks, hunting, **faults):
    faults["kind"] = next(iter(faults))
    return {
        "trunks": trunks,
        "offered_erlangs": 0.95 * trunks,
        "hunting": hunting,
        "faults": faults,
        "faulty_holding_ratio": 0.05,
    }


def maintained(trunks):
    group = {
        "trunks": trunks,
        "offered_erlangs": 0.88 * trunks,
        "faulty_holding_ratio": 0.01,
        "failure_rate_per_hour": 1e-6,
    }
    return group | {"limits": {"unsuccessful": 0.03, "all_working_busy": 0.03}}


def table(rows):
    rng = random.Random(0)
    trunks = [rng.randint(1, 2000) for _ in range(rows)]
    return {"trunks": trunks, "offered_erlangs": [n * rng.uniform(0.8, 1.05) for n in trunks]}


def transient(trunks, calls_per_hour, hours):
    chain = samples.chain(*samples.calls_and_failures(trunks, calls_per_hour))
    return chain | {"initial_state": str(trunks * (trunks + 1) // 2), "hours": hours}  # all up, none busy


def switch(planes, channels):
    return samples.example("markov_switch") | {
        "planes": planes,
        "channels_per_plane": channels,
        "offered_erlangs": 0.9 * planes * channels,
    }


def networks(name, build, target=None):
    for model, times in (("per_link", 1), ("end_to_end", 5)):
        yield Workload(
            f"{name}, `{model}`",
            "network/lost-traffic",
            lambda model=model: {"network": build(), "loss_model": model},
            target and target * times,
        )


WORKLOADS = [
    Workload("Erlang B table, 10,000 rows", "erlang-b/table", lambda: table(10_000)),
    Workload("Erlang B table, 100,000 rows", "erlang-b/table", lambda: table(100_000)),
    Workload(
        "Trunks for 900,000 E", "erlang-b/trunks", lambda: {"offered_erlangs": 9e5, "target_blocking": 0.01}, 0.005
    ),
    Workload("Audit, 10,000 groups", "inventory/audit", lambda: inventory(10_000)),
    Workload("Audit, 100,000 groups", "inventory/audit", lambda: inventory(100_000), 1),
    Workload("Audit, 100,000 groups from CSV", "inventory/audit", lambda: inventory_csv(100_000), 1),
    Workload("Audit, 10,000 groups with failures", "inventory/audit", lambda: inventory(10_000, failures=True), 3),
    Workload("Packed facility, 3,000 trunks", "trunk-group/unserviceability", lambda: packed(3000)),
    Workload("Packed facility, 30,000 trunks", "trunk-group/unserviceability", lambda: packed(30_000), 1),
    Workload(
        "Simulation, 200,000 attempts", "trunk-group/simulate", lambda: samples.example("trunk_group_simulate"), 3
    ),
    Workload(
        "Simulation, 2,000,000 attempts",
        "trunk-group/simulate",
        lambda: samples.example("trunk_group_simulate") | {"attempts": 2_000_000},
    ),
    Workload(
        "Sequential hunting, 150 trunks, 5 given faults",
        "faulty-group",
        lambda: faulty(150, "sequential", positions=[1, 30, 31, 90, 140]),
    ),
    Workload(
        "Sequential hunting, 1,500 trunks, 5 given faults",
        "faulty-group",
        lambda: faulty(1500, "sequential", positions=[10, 300, 301, 900, 1400]),
        1,
    ),
    Workload(
        "Sequential hunting, 1,500 trunks, any 5 faults", "faulty-group", lambda: faulty(1500, "sequential", count=5)
    ),
    Workload(
        "Cyclic hunting, 12 trunks, fault probability",
        "faulty-group",
        lambda: faulty(12, "cyclic_random", probability=0.05),
    ),
    Workload(
        "Cyclic hunting, 5,000 trunks, any 50 faults", "faulty-group", lambda: faulty(5000, "cyclic_random", count=50)
    ),
    Workload("Maintenance interval, 200 trunks", "maintenance/interval", lambda: maintained(200)),
    Workload("Maintenance interval, 2,000 trunks", "maintenance/interval", lambda: maintained(2000), 1),
    Workload(
        "Calls and failures, 1,891 states",
        "markov/mean-blocking",
        lambda: samples.chain(*samples.calls_and_failures(60, 900)),
        0.05,
    ),
    Workload(
        "Calls and failures, 18,721 states",
        "markov/mean-blocking",
        lambda: samples.chain(*samples.calls_and_failures(192, 3200)),
    ),
    Workload(
        "Birth-death chain, 100,000 states",
        "markov/mean-blocking",
        lambda: samples.chain(*samples.erlang_chain(99_999, 99_000)),
        5,
    ),
    Workload("Transient, 496 states, 24 h", "markov/transient", lambda: transient(30, 400, [24])),
    Workload(
        "Transient, 4,950 states, 24 h and 10 years", "markov/transient", lambda: transient(98, 1600, [24, 87_600])
    ),
    Workload("Switch, 3 planes of 30", "markov/switch", lambda: switch(3, 30)),
    Workload("Switch, 16 planes of 2,048", "markov/switch", lambda: switch(16, 2048)),
    *networks("Jordan with an assumed tie link at 0.94", lambda: samples.jordan_with_tie(0.94), 1),
    *networks("Ten meshed nodes", lambda: samples.thesis_network("ten-nodes.json"), 1),
    *networks("30 centres and 600 offices, 2,533 links", lambda: samples.national_network(30, 600), 5),
    *networks("60 centres and 6,000 offices, 22,768 links", lambda: samples.national_network(60, 6000)),
    *networks("50,000 links without detours", lambda: samples.local_network(50_000), 1),
]
