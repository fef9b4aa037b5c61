"""Requests that several tests and the benchmark build."""

import json
import random
from itertools import combinations
from pathlib import Path

from trunkwise import _examples

DATA = Path(__file__).parent / "data"


def example(name):
    return json.loads(_examples.requests()[name].read_text())


def chain(blocking, transitions):
    """A chain whose states are named by their numbers."""
    return {
        "states": [{"name": str(state), "blocking": value} for state, value in enumerate(blocking)],
        "transitions": [{"source": str(s), "target": str(t), "rate_per_hour": rate} for s, t, rate in transitions],
    }


def calls_and_failures(trunks, calls_per_hour):
    """(blocking, transitions) over working and busy trunks: 3-minute calls, failures at 0.001/h, one-day repairs."""
    number = {state: n for n, state in enumerate((up, busy) for up in range(trunks + 1) for busy in range(up + 1))}
    transitions = [
        (source, number[target], rate)
        for (up, busy), source in number.items()
        for target, rate in (
            ((up, busy + 1), calls_per_hour),
            ((up, busy - 1), 20 * busy),
            ((up - 1, busy), 0.001 * (up - busy)),
            ((up - 1, busy - 1), 0.001 * busy),
            ((up + 1, busy), 1 / 24),
        )
        if target in number
    ]
    return [float(up == busy) for up, busy in number], transitions


def erlang_chain(trunks, a):
    """(blocking, transitions) of Erlang's own birth-death chain."""
    transitions = [edge for busy in range(trunks) for edge in ((busy, busy + 1, a), (busy + 1, busy, busy + 1))]
    return [0] * trunks + [1], transitions


def thesis_network(name):
    """A network of R. A. Al-Hmouz's thesis (University of Jordan, 2002)."""
    return json.loads((_examples.data_files().get(name) or DATA / name).read_text())["network"]


def jordan_with_tie(availability):
    """The Jordan network with a tie link between its centres. That link is our assumption, not the thesis's."""
    network = thesis_network("jordan.json")
    network["links"].append({"ends": ["NSC1", "NSC2"], "trunks": 480, "offered_erlangs": 240})
    return network | {"availability": availability}


def national_network(centres, offices, seed=0):
    """Meshed national nodes, and offices that each have two of them as homes and a few local links."""
    rng = random.Random(seed)

    def link(first, second, fewest, most):
        trunks, availability = rng.randint(fewest, most), rng.uniform(0.995, 0.9999)
        return {
            "ends": [first, second],
            "trunks": trunks,
            "offered_erlangs": trunks * rng.uniform(0.4, 0.8),
            "availability": availability,
        }

    nodes = [{"name": f"N{n}", "level": "national"} for n in range(centres)]
    nodes += [{"name": f"L{n}", "level": "local", "area": f"area {n // 20}"} for n in range(offices)]
    links = [link(f"N{x}", f"N{y}", 200, 900) for x, y in combinations(range(centres), 2)]
    links += [link(f"L{n}", f"N{home}", 60, 300) for n in range(offices) for home in rng.sample(range(centres), 2)]
    links += [link(f"L{n}", f"L{n + step}", 30, 120) for step in (1, 2) for n in range(0, offices - step, step)]
    return {"nodes": nodes, "links": links}


def local_network(links):
    """A ring of local nodes, which has no detours."""
    return {
        "availability": 0.999,
        "nodes": [{"name": str(n), "level": "local", "area": str(n // 500)} for n in range(links)],
        "links": [
            {"ends": [str(n), str((n + 1) % links)], "trunks": 30 + n % 200, "offered_erlangs": 20 + 0.8 * (n % 200)}
            for n in range(links)
        ],
    }
