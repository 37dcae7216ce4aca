"""Timing of calls and of whole processes."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

RUNS = 5
PVC = (sys.executable, "-m", "pvc_desktop.cli")
Command = Sequence[str | Path]
# A small go-between, because a child's peak memory starts from that of the process that made it.
_MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
taken, used = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
print(taken, used.ru_maxrss / 1024, used.ru_utime + used.ru_stime, code)
"""


class Cost(NamedTuple):
    """`processor` is the processor's time, which a busy machine disturbs less than the clock's `seconds`."""

    seconds: float
    megabytes: float
    processor: float


def seconds(work: Callable[[], object]) -> float:
    started = perf_counter()
    work()
    return perf_counter() - started


def cost(command: Command, expect: int = 0) -> Cost:
    *figures, code = subprocess.check_output([sys.executable, "-S", "-c", _MEASURE, *command]).split()
    if int(code) != expect:
        sys.exit(f"{command} exited {int(code)}")
    return Cost(*map(float, figures))


def side_by_side(*commands: Command, runs: int = RUNS) -> list[Cost]:
    """Medians of runs taken in turn, after one of each to warm up."""
    rounds = [[cost(command) for command in commands] for _ in range(runs + 1)][1:]
    return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]
