"""Prometheus metrics, kept in files that all workers share. Every label's values come from a fixed list."""

import os
from functools import cache
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess

from trunkwise import __version__

_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


class Metrics:
    """One worker's metrics. `PROMETHEUS_MULTIPROC_DIR` must name `folder` before this module is imported."""

    def __init__(self, folder: Path, codes: list[str]) -> None:
        self._folder = folder
        self._forget_dead_workers()

        def counter(name: str, text: str, *labels: str) -> Counter:
            return Counter(f"trunkwise_{name}", text, labels, registry=None)

        def histogram(name: str, text: str) -> Histogram:
            return Histogram(f"trunkwise_{name}", text, ["operation"], buckets=_SECONDS, registry=None)

        def gauge(name: str, text: str) -> Gauge:
            return Gauge(f"trunkwise_{name}", text, multiprocess_mode="livesum", registry=None)

        self.requests = cache(counter("requests", "Requests answered.", "operation", "status").labels)
        self.errors = cache(counter("errors", "Problem replies.", "operation", "code").labels)
        self.refusals = cache(counter("refusals", "Requests refused or stopped, by code.", "code").labels)
        self.latency = cache(histogram("request_duration_seconds", "Time from request to reply.").labels)
        self.compute = cache(histogram("compute_seconds", "Time spent calculating, without waiting.").labels)
        self.pool_size = gauge("pool_size", "Processes that run heavy jobs.")
        self.pool_busy = gauge("pool_busy", "Pool processes at work.")
        self.queue_length = gauge("queue_length", "Heavy jobs that wait for a process or for their body.")
        self.pool_failures = counter("pool_failures", "Pool processes that died unasked.")
        build = Gauge(
            "trunkwise_build_info", "The running version.", ["version"], multiprocess_mode="max", registry=None
        )
        build.labels(__version__).set(1)
        for code in codes:  # a counter that starts at 0 lets `increase` see the first refusal
            self.refusals(code)

    def _forget_dead_workers(self) -> None:
        for path in self._folder.glob("gauge_livesum_*.db"):
            pid = int(path.stem.rpartition("_")[2])
            try:
                os.kill(pid, 0)
            except OSError:
                path.unlink(missing_ok=True)

    def exposition(self) -> bytes:
        """Return the metrics of all workers in Prometheus's text format."""
        self._forget_dead_workers()
        registry = CollectorRegistry()
        multiprocess.MultiProcessCollector(registry, str(self._folder))  # type: ignore[no-untyped-call]
        return generate_latest(registry)
