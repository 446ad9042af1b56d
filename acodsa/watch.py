"""Run a method in its own thread, so that this one can watch the clock, Ctrl-C and the progress.

Python cannot interrupt a compiled loop. The watcher sets a flag instead, which the kernels poll.
"""

import atexit
import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from numba.core import event
from tqdm import tqdm

from acodsa.clocks import family_time
from acodsa.jit import INTERPRETED
from acodsa.run import Run

Value = TypeVar("Value")
POLL_SECONDS = 0.02
GRACE_SECONDS = 0.6  # for a halted method to hand over its best tour
CUT_SECONDS = 0.01  # and for a user's generator to stop by itself
PATIENCE_SECONDS = 5.0  # and more, unless it is only compiling
BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
NOTICE = (
    "Compiling for this machine, which can take half a minute. Our methods need that only once, "
    "and a function of yours in each new process."
)
NOTICE_SECONDS = 1.0  # a shorter wait needs no excuse


# Tasks of halted runs that are still at work. Python may crash if it shuts down around them.
ABANDONED: set[Future[Any]] = set()
atexit.register(lambda: wait(set(ABANDONED), 10))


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


def stop_after(seconds: float) -> threading.Event:
    """A `stop` for `solve` that caps a run's time. Unlike `time_limit`, it is no budget."""
    stop = threading.Event()
    timer = threading.Timer(seconds, stop.set)
    timer.daemon = True
    timer.start()
    return stop


def unless_halted(run: Run, task: Callable[[], Value]) -> Value | None:
    """Do a task that cannot be interrupted. A halted run gets None, and leaves it to end alone."""
    if run.halted:
        return None
    future = in_background(task)
    while not (future.done() or run.halted):
        wait([future], 0.005)
    if future.done():
        return future.result()
    ABANDONED.add(future)
    future.add_done_callback(ABANDONED.discard)
    return None


class _Compilations(event.Listener):
    """Counts the functions that numba is compiling just now."""

    active = 0
    announced = False

    def on_start(self, _: event.Event) -> None:
        self.active += 1

    def on_end(self, _: event.Event) -> None:
        self.active -= 1

    def announce(self, progress: bool | None) -> None:
        """Say it once. A notebook would keep the line on its page, so there only if asked to."""
        wanted = "ipykernel" not in sys.modules if progress is None else progress
        if mark := os.environ.get("ACODSA_ANNOUNCED"):  # a build keeps the line off its pages
            try:
                Path(mark).touch(exist_ok=False)  # of all its notebooks, the first one speaks
                wanted = True
            except FileExistsError:
                wanted = False
        if wanted and not self.announced:
            self.announced = True
            Bar.write(NOTICE, sys.stderr)


event.register("numba:compile", COMPILATIONS := _Compilations())


def watch(
    task: Callable[[], None], run: Run, stop: threading.Event, progress: bool | None
) -> str | None:
    """Do `task`, halting it at the deadline or when `stop` is set. Return why it was halted."""
    run.stop = stop
    if INTERPRETED:
        return watch_from_aside(task, run)
    future = in_background(task)
    try:
        reason = _wait_for(future, run, progress)
    finally:
        run.signal[0] = 1
        wait([future], GRACE_SECONDS)
    if run.stages and not COMPILATIONS.active:  # a large search must not lose what it has found
        wait([future], PATIENCE_SECONDS)
    while not (future.done() or (stop.is_set() and (run.stages or COMPILATIONS.active))):
        wait([future], POLL_SECONDS)
    if future.done():
        future.result()
    elif not run.stages:  # interrupted while compiling, with no tour to give
        raise KeyboardInterrupt
    return reason


class Overdue(BaseException):
    """Raised within a user's code that goes on after it was halted."""


def watch_from_aside(
    task: Callable[[], None], run: Run, may_cut: Callable[[], bool] = lambda: False
) -> str | None:
    """Do the task in this thread, which is the one that a debugger follows, and draw no bar.

    A task that does not halt gets `Overdue` whenever `may_cut` says that it is ready for that.
    """
    ended: Future[None] = Future()

    def halt_in_time(cut: Callable[[], None]) -> str | None:
        reason, pause = _wait_for(ended, run, False), CUT_SECONDS
        run.signal[0] = 1
        while not wait([ended], pause).done:
            if not COMPILATIONS.active and may_cut():
                cut()
                pause = GRACE_SECONDS  # for its own cleaning up
        return reason

    with _cutter() as cut:
        watcher = in_background(lambda: halt_in_time(cut))
        try:
            task()
        finally:
            ended.set_result(None)
        return watcher.result()


@contextmanager
def _cutter() -> Iterator[Callable[[], None]]:
    """A function with which another thread raises `Overdue` in this one."""
    thread = threading.get_ident()
    # Only a signal wakes a thread that sleeps or waits, and only the main thread can handle one.
    wakes = hasattr(signal, "pthread_kill") and thread == threading.main_thread().ident
    usual = signal.signal(signal.SIGURG, lambda *_: None) if wakes else None

    def cut() -> None:
        raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
        raise_in(ctypes.c_ulong(thread), ctypes.py_object(Overdue))
        if wakes:
            signal.pthread_kill(thread, signal.SIGURG)

    try:
        yield cut
    finally:
        if usual is not None:
            signal.signal(signal.SIGURG, usual)


def _wait_for(future: Future[None], run: Run, progress: bool | None) -> str | None:
    hidden, then = None if progress is None else not progress, run.clock()  # None: ask tqdm
    pause = 0.1 if sys.stderr.isatty() else 2  # seconds between updates
    compiling = 0.0  # seconds so far
    with Bar(
        total=1000,
        bar_format=BAR,
        delay=2,
        leave=False,
        miniters=0,
        mininterval=pause,
        disable=hidden,
    ) as bar:
        while not future.done():
            now = run.clock()
            if COMPILATIONS.active:
                if run.deadline:  # compiling is no part of the user's budget
                    run.deadline += now - then
                if (compiling := compiling + now - then) >= NOTICE_SECONDS:
                    COMPILATIONS.announce(progress)
            then = now
            if run.stopped:
                return run.stopped
            with family_time.paused():  # on a busy machine, there is more watching for each second
                doing = "compiling" if COMPILATIONS.active else run.doing or run.stage
                bar.set_description_str(doing, False)
                bar.update(int(run.signal[1]) - bar.n)
                wait([future], min(run.time_left, POLL_SECONDS))
    return None
