"""Measuring and printing."""

import statistics
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time of `work`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def compare(what: str, ours: float, baseline: float, target: float) -> None:
    verdict = f"target {target:g}: {'met' if baseline / ours >= target else 'MISSED'}"
    print(f"  {what}: {ours:.4g} s against {baseline:.4g} s, {baseline / ours:,.0f} times faster ({verdict})")
