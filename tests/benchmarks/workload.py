"""A job for the benchmark. Each `workloads_*.py` here lists its model's jobs in `WORKLOADS`."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Workload:
    name: str
    route: str  # under /v1/
    request: Callable[[], dict | bytes]  # builds the JSON fields, or a CSV body; not timed
    target_seconds: float | None = None
