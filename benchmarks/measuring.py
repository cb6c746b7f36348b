"""Clocks and memory. Times are CPU times, so that other work on the machine matters less."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """What `work` returns, and the CPU seconds that it and the processes it waited for took."""
    start = _cpu_seconds()
    value = work()
    return value, _cpu_seconds() - start


def in_fresh_process(work: Callable[[], T]) -> tuple[T, float]:
    """What `work` returns in a new interpreter, and that one's peak resident megabytes."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, work).result()


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _with_peak_memory(work: Callable[[], T]) -> tuple[T, float]:
    value = work()
    peak = sum(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return value, peak * bytes_per_unit / 1e6
