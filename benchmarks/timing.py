"""How the benchmarks time a call, and a whole process."""

import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median

Row = tuple[str, str, str]
MAIN = "two-rendezvous"


def seconds(*jobs: Callable[[], object], rounds: int = 7, repeat: int = 1) -> list[float]:
    """Each job's median time. They take turns, so that a busy spell of the machine falls on all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, own in zip(jobs, times, strict=True):
            start = time.perf_counter()
            for _ in range(repeat):
                job()
            own.append((time.perf_counter() - start) / repeat)
    return [median(own[1:]) for own in times]  # the first round warms up


def process(*arguments: str) -> tuple[float, float]:
    """The seconds and peak megabytes of a whole Python process."""
    # A child inherits its parent's peak, so a small process stands between.
    meter = (
        "import resource, subprocess, sys, time; start = time.perf_counter(); "
        "subprocess.run(sys.argv[1:], capture_output=True, check=True); "
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
    )
    done = subprocess.run(
        [sys.executable, "-c", meter, sys.executable, *arguments], capture_output=True, check=True
    )
    elapsed, memory = map(float, done.stdout.split())
    return elapsed, memory


def command(*arguments: object) -> tuple[float, float]:
    return process("-m", "burnproof", *map(str, arguments))
