"""Run a method in its own thread, so that this one can watch the clock, Ctrl-C and the progress.

Python cannot interrupt a compiled loop. The watcher sets a flag instead, which the kernels poll.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from tqdm import tqdm

from acodsa.run import Run

Value = TypeVar("Value")
POLL_SECONDS = 0.05
BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"


class Bar(tqdm):
    """A progress bar. tqdm's usual lock would fix the caller's multiprocessing start method."""

    _lock = threading.RLock()


def in_background(task: Callable[[], Value]) -> Future[Value]:
    """Start `task` in a thread that does not keep the process alive."""
    future: Future[Value] = Future()

    def target() -> None:
        try:
            future.set_result(task())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=target, daemon=True).start()
    return future


def unless_halted(run: Run, task: Callable[[], Value]) -> Value | None:
    """Do a task that cannot be interrupted. A halted run gets None, and leaves it to end alone."""
    if run.halted:
        return None
    future = in_background(task)
    while not (future.done() or run.halted):
        wait([future], 0.005)
    return future.result() if future.done() else None


def watch(
    task: Callable[[], None], run: Run, stop: threading.Event, progress: bool | None
) -> str | None:
    """Do `task`, halting it at the deadline or when `stop` is set. Return why it was halted."""
    reason, future = None, in_background(task)
    hidden = None if progress is None else not progress  # None: only on a terminal
    with Bar(total=1000, bar_format=BAR, delay=1, leave=False, miniters=0, disable=hidden) as bar:
        try:
            while not future.done():
                left = POLL_SECONDS if run.deadline is None else run.deadline - time.perf_counter()
                if reason is None and (stop.is_set() or left <= 0):
                    reason, run.signal[0] = "interrupt" if stop.is_set() else "time limit", 1
                wait([future], POLL_SECONDS if reason else min(left, POLL_SECONDS))
                bar.set_description_str(run.stage, refresh=False)
                bar.update(int(run.signal[1]) - bar.n)
        except BaseException:
            run.signal[0] = 1
            wait([future], 0.5)
            raise
    future.result()
    return reason
