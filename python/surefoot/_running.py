"""Runs work on a thread of its own, so that the caller's is free to show progress and to answer Ctrl-C."""

import contextvars
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from typing import TypeVar

from ._errors import Interrupted, SurefootError
from ._native import Watch

T = TypeVar("T")
PERIOD = 0.1
# A run that is over sooner shows no progress.
QUIET_SECONDS = 1.0
# After Ctrl-C, the wait for the best answer so far. One step of the work is never cut short.
PATIENCE = 2.0


@dataclass(frozen=True)
class Progress:
    """Where a run stands. `steps` counts iterations or search nodes, and `fraction` is of a table."""

    seconds: float
    task: str
    steps: int
    fraction: float | None
    best: float | None
    bound: float | None

    def __str__(self) -> str:
        parts = [f"{self.seconds:.0f} s", self.task]
        parts += [f"step {self.steps:,}"] * bool(self.steps)
        parts += [f"{self.fraction:.0%}"] if self.fraction is not None else []
        parts += [
            f"{name} {value:.6g}"
            for name, value in (("best", self.best), ("bound", self.bound))
            if value is not None
        ]
        return ", ".join(parts)


class Line:
    """One line on standard error that is written over, and wiped at the end."""

    width = 0

    def show(self, progress: Progress) -> None:
        if progress.seconds >= QUIET_SECONDS:
            self.write("".join(filter(str.isprintable, f"surefoot: {progress}")))

    def write(self, line: str) -> None:
        if line or self.width:
            print(f"\r{line:{self.width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self.width = len(line)


def is_interactive() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


def run(work: Callable[[Watch], T], progress: bool | Callable[[Progress], bool | None] | None = None) -> T:
    watch, line, started = Watch(), Line(), time.perf_counter()
    is_shown = is_interactive() if progress is None else bool(progress)
    observer = progress if callable(progress) else line.show if is_shown else None
    outcome: Future[T] = Future()

    def settle() -> None:
        try:
            outcome.set_result(work(watch))
        except BaseException as failure:
            outcome.set_exception(failure)

    try:
        watch.begin("preparing")
        threading.Thread(target=contextvars.copy_context().run, args=[settle], daemon=True).start()
        while not wait([outcome], PERIOD).done:
            goes_on = observer(Progress(time.perf_counter() - started, *watch.state())) if observer else None
            if goes_on is not None and not goes_on:
                watch.stop()
    except KeyboardInterrupt:
        watch.stop()
        interrupted = Interrupted()
        if wait([outcome], PATIENCE).done and not outcome.exception():
            interrupted.answer = outcome.result()
        raise interrupted from None
    finally:
        watch.abandon()
        line.write("")
    if isinstance(refusal := outcome.exception(), SurefootError):
        # Its cause is in the caller's data, and the frames on the way say nothing.
        raise refusal.with_traceback(None)
    return outcome.result()
