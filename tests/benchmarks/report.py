"""Timing, and Markdown tables of the results."""

import statistics
import time


def in_turn(*jobs, rounds=7, seconds=0.05):
    """Run the jobs in turn, round after round. Return each one's median time a call, and its answer."""
    answers, calls = [], []
    for job in jobs:
        answers.append(job())
        start = time.perf_counter()
        job()
        calls.append(max(int(seconds / (time.perf_counter() - start)), 1))
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for job, count, kept in zip(jobs, calls, times, strict=True):
            start = time.perf_counter()
            for _ in range(count):
                job()
            kept.append((time.perf_counter() - start) / count)
    return list(zip(map(statistics.median, times), answers, strict=True))


def duration(seconds):
    scale, unit = next(pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "")) if seconds >= pair[0])
    return f"{float(f'{seconds / (scale or 1e-6):.3g}'):,g} {unit or 'µs'}"


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title, *header):
    print(f"\n## {title}\n")
    row(*header)
    print("|" + "---|" * len(header))


def verdict(met):
    return "met" if met else "MISSED"
