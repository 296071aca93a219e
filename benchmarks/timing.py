"""Measuring and printing."""

import os
import statistics
import subprocess
import sys
import tempfile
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


def whole_process(*arguments: object) -> tuple[float, float]:
    """Seconds, and peak memory in GB (on Linux), of one `assess` command in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "assess", *map(str, arguments), "--no-report", "--out", f"{folder}/out"]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
    if status:
        raise RuntimeError(f"{' '.join(command)} failed")
    return elapsed, usage.ru_maxrss / 1e6
