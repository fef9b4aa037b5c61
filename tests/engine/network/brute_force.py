"""The network model in plain Python, state by state, sharing nothing with the engine."""

import math
import random
from functools import cache
from itertools import combinations, product


@cache
def erlang_b(n, a):
    blocking = 1.0
    for k in range(1, n + 1):
        blocking = a * blocking / (k + a * blocking)
    return blocking


class Reference:
    def __init__(self, network, routing="max_spare", loss_model="per_link"):
        self.links, self.routing, self.loss_model = network["links"], routing, loss_model
        self.up = [link.get("availability", network.get("availability")) for link in self.links]
        self.offered = [link["offered_erlangs"] for link in self.links]
        self.between = {frozenset(link["ends"]): index for index, link in enumerate(self.links)}
        self.national = [node["name"] for node in network["nodes"] if node["level"] == "national"]
        self.transits = [self._transits(link) for link in self.links]
        self.detours = [[self._legs(link, t) for t in ts] for link, ts in zip(self.links, self.transits, strict=True)]

    def _legs(self, link, transit):
        return [self.between.get(frozenset((end, transit))) for end in link["ends"]]

    def _transits(self, link):
        if self.routing == "none" or "alternates" in link:
            return [] if self.routing == "none" else link["alternates"]

        def rank(transit):
            legs = self._legs(link, transit)
            spare = [self.links[leg]["trunks"] - self.offered[leg] for leg in legs]
            if self.routing == "max_availability" and min(spare) >= link["offered_erlangs"]:
                return 0, -round(sum(self.up[leg] for leg in legs), 9)
            return 1, -round(sum(spare), 9)

        usable = [t for t in self.national if None not in self._legs(link, t)]
        return sorted(usable, key=rank) if set(link["ends"]) & set(self.national) else []

    def choices(self, index, down):
        alive = [legs for legs in self.detours[index] if not set(legs) & set(down)]
        return (alive if self.routing == "random" and "alternates" not in self.links[index] else alive[:1]) or [None]

    def loss(self, down):
        """The loss while the links in `down` are, averaged over random choices."""
        combos = list(product(*(self.choices(index, down) for index in down)))
        return sum(self._loss(dict(zip(down, combo, strict=True))) for combo in combos) / len(combos)

    def _loss(self, detours):
        routes = [(a, detours.get(index, [index])) for index, a in enumerate(self.offered)]
        lost = sum(a for a, legs in routes if legs is None)
        routes, blocking = [route for route in routes if route[1]], [0.0] * len(self.links)
        for _ in range(100_000):
            load = [0.0] * len(self.links)
            for a, legs in routes:
                for leg in legs:
                    load[leg] += a * math.prod(1 - blocking[other] for other in legs if other != leg)
            new = [erlang_b(link["trunks"], a) for link, a in zip(self.links, load, strict=True)]
            if self.loss_model == "per_link":
                return lost + sum(a * b for a, b in zip(load, new, strict=True))
            if max(abs(x - y) for x, y in zip(new, blocking, strict=True)) < 1e-13:
                return lost + sum(
                    a * (new[legs[0]] + (1 - new[legs[0]]) * sum(new[x] for x in legs[1:])) for a, legs in routes
                )
            blocking = new
        raise AssertionError("the reference did not converge")

    def states(self, most=None):
        """Yield (failed links, probability) of each state that can occur."""
        for count in range(len(self.links) + 1 if most is None else most + 1):
            for down in combinations(range(len(self.links)), count):
                if probability := math.prod(1 - up if index in down else up for index, up in enumerate(self.up)):
                    yield down, probability

    def expected(self):
        return sum(probability * self.loss(down) for down, probability in self.states())


def random_network(seed, links, availabilities=(0.9, 0.97, 0.999, 1, 0), national=4):
    """Some national and two local nodes, with uneven links, and now and then fixed alternates."""
    rng = random.Random(seed)
    nodes = [{"name": f"N{n}", "level": "national"} for n in range(national)]
    nodes += [{"name": f"L{n}", "level": "local", "area": "town"} for n in range(2)]
    pairs = rng.sample(list(combinations([node["name"] for node in nodes], 2)), links)
    network = {"nodes": nodes, "links": []}
    for pair in pairs:
        trunks = rng.choice([0, 3, 8, 8, 12, 12, 20, 20, 20])
        link = {"ends": list(pair), "trunks": trunks, "offered_erlangs": round(rng.uniform(0, 1.1) * (trunks or 3), 2)}
        if rng.random() < 0.2:
            ways = [node["name"] for node in nodes if all({end, node["name"]} in map(set, pairs) for end in pair)]
            link["alternates"] = rng.sample(ways, rng.randint(0, len(ways)))
        network["links"].append(link | {"availability": rng.choice(availabilities)})
    return network
