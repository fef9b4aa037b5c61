"""Each workload from bytes to bytes, in a fresh process: its median time and peak memory."""

import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.benchmarks import report
from tests.benchmarks.workloads import WORKLOADS
from trunkwise.api import jobs
from trunkwise_schemas.inventory import CsvOptions
from trunkwise_schemas.limits import Limits


def measure(job):
    times = []
    while len(times) < 3 or (len(times) < 15 and sum(times) < 1):
        reply, seconds = jobs.run(job, Limits())
        assert isinstance(reply, bytes), reply
        assert b"tolerance_not_met" not in reply
        times.append(seconds)
    peak_kb = re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]
    return sorted(times)[len(times) // 2], int(peak_kb) / 1024


def main():
    report.table("The models", "job", "time", "peak memory", "target")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for workload in WORKLOADS:
            body, is_csv = workload.body()
            seconds, peak = pool.submit(
                measure, jobs.Job(workload.route, [body], CsvOptions() if is_csv else None, False)
            ).result()
            target = workload.target_seconds
            wanted = f"{report.duration(target)}: {report.verdict(seconds <= target)}" if target else ""
            report.row(workload.name, report.duration(seconds), f"{peak:.0f} MB", wanted)
