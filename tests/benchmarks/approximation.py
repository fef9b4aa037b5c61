"""The error of `approximate: true` in K, against the exact methods, for docs/models/faulty-group.md."""

import statistics
from itertools import combinations

from tests.benchmarks import report
from trunkwise.engine.erlang import erlang_b_capacity
from trunkwise.engine.faulty_group import faulty_group

PAIRS = list(combinations(range(1, 11), 2))
ARRANGEMENTS = {
    "one": [(position,) for position in range(1, 11)],
    "two apart": [pair for pair in PAIRS if pair[1] - pair[0] > 1],
    "two adjacent": [pair for pair in PAIRS if pair[1] - pair[0] == 1],
}
RATIOS = (0, 0.05, 0.3, 1)


def error(hunting, ratio, positions):
    a = erlang_b_capacity(trunks=10, target_blocking=0.01).offered_erlangs
    group = {"trunks": 10, "offered_erlangs": a, "hunting": hunting, "faulty_holding_ratio": ratio}
    quick, exact = (
        faulty_group(**group, faults={"kind": "positions", "positions": positions}, approximate=flag)
        for flag in (True, False)
    )
    return abs(quick.unsuccessful / exact.unsuccessful - 1)


def main():
    report.table("Quick estimates: median and worst error", "hunting", "faults", *(f"ρ = {ratio}" for ratio in RATIOS))
    for hunting in ("sequential", "cyclic_random"):
        for name, arrangements in ARRANGEMENTS.items():
            errors = ([error(hunting, ratio, positions) for positions in arrangements] for ratio in RATIOS)
            report.row(f"`{hunting}`", name, *(f"{statistics.median(each):.1%}, {max(each):.1%}" for each in errors))
