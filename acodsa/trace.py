"""The table in which a kernel writes its history, one row for each level or iteration."""

from typing import NamedTuple

import numpy as np

from acodsa.jit import Floats, Signal, inline, report

MAX_ROWS = 10_000  # a longer run keeps every so many steps


class Trace(NamedTuple):
    rows: Floats  # work, length, best length, temperature; NaN until written
    steps: int
    stride: int
    signal: Signal


def new_trace(steps: int, signal: Signal) -> Trace:
    """An empty trace for a stage of so many steps."""
    stride = 1 + steps // MAX_ROWS
    return Trace(np.full((steps // stride + 1, 4), np.nan), steps, stride, signal)


@inline
def note(trace: Trace, step: int, work: int, length: float, best: float, heat: float) -> None:
    """Write down how things stand after a step, and move the progress bar."""
    row = trace.rows[step // trace.stride]
    row[0], row[1], row[2], row[3] = work, length, best, heat
    report(trace.signal, step + 1, trace.steps)
