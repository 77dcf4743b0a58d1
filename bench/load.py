"""Notices when other programs use the processors, since that spoils a measurement."""

import contextlib
import ctypes
import os
import sys
import time
from collections.abc import Iterable, Iterator

import psutil

# Others may use this share of one core, and a few ticks of the clock besides.
TOLERATED_SHARE, TOLERATED_SECONDS = 0.1, 0.05
PR_SET_CHILD_SUBREAPER = 36


def foreign_seconds() -> float:
    """A running total of the processor time outside our process tree, a virtual machine's host included."""
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    times, own = psutil.cpu_times(), os.times()
    busy: float = times.user + times.nice + times.system + getattr(times, "steal", 0)
    return busy - own.user - own.system - own.children_user - own.children_system


def watched(rows: Iterable[list[str]]) -> Iterator[tuple[list[str], float]]:
    """Each row, with the cores that others used while it was measured, or 0 if that was negligible."""
    if sys.platform == "linux":
        # Chromium orphans its renderers, whose time counts as ours only if we adopt them.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    cores, started, before = 0.0, time.perf_counter(), foreign_seconds()
    for row in rows:
        took, foreign = time.perf_counter() - started, foreign_seconds() - before
        # A row that comes at once was measured together with the one before.
        if took > TOLERATED_SECONDS:
            cores = foreign / took if foreign > TOLERATED_SHARE * took + TOLERATED_SECONDS else 0.0
        yield row, cores
        started, before = time.perf_counter(), foreign_seconds()
