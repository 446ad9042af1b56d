"""`acodsa solve`."""

import ctypes
import json
import math
import os
import re
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from inspect import signature
from pathlib import Path
from typing import Any

from acodsa.cli.reading import add_reading_options, reading_options
from acodsa.errors import InputError
from acodsa.functions import Function
from acodsa.io import load, load_tour, save
from acodsa.io.export import PICTURES, check_target, itinerary, summary
from acodsa.methods import DEFAULT_METHOD, METHODS, find_method, method_name
from acodsa.parameters import from_text
from acodsa.result import Result
from acodsa.solver import solve

MAX_LISTED = 100  # stops


def register(commands: Any) -> None:
    parser = commands.add_parser("solve", help="find a short route through some cities")
    parser.set_defaults(command=solve_file)
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="a file, a name from `acodsa data`, or one such as uniform:200:1",
    )
    add = parser.add_argument_group("search").add_argument
    methods = f"{', '.join(METHODS)} (the default), or your own as FILE.py:FUNCTION"
    add("--method", default=DEFAULT_METHOD, metavar="M", help=methods)
    add("--seed", default=0, metavar="S", help="default: 0")
    add("--time-limit", metavar="T", help="seconds, after which the best route so far is given")
    add("--threads", default=1, metavar="N", help="for aco-dsa-plus (default: 1)")
    add("--tour", type=Path, metavar="FILE", help="begin from this TSPLIB .tour file")
    add(
        "--bound",
        action="store_true",
        help="also say how far from the best possible the route can be",
    )
    add(
        "-p",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter of the method",
    )
    add = parser.add_argument_group("route").add_argument
    add("--start", metavar="CITY", help="the first city: its name, or its number from 1")
    add("--end", metavar="CITY", help="the last city, which makes the route an open path")
    add("--open", action="store_true", help="do not return to the first city")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=".csv, .tour, .geojson or .json; may be repeated",
    )
    add("--plot", type=Path, action="append", default=[], metavar="FILE", help=".png or .svg")
    add_reading_options(parser)


def solve_file(arguments: Namespace) -> None:
    with _output_to_stderr() if arguments.json else nullcontext():
        result = _solved(arguments)
    targets = arguments.out + arguments.plot
    try:
        for path in targets:
            save(result, path)
            print(f"wrote {path}", file=sys.stderr)
    finally:  # a full disk must not cost the route, nor a closed pipe the files
        print(json.dumps(summary(result)) if arguments.json else _report(result))
    if result.missing_roads:
        _mention_missing_roads(result)
    if any(path.suffix.lower() == ".png" for path in targets):
        _mention_missing_fonts(result)


def _solved(arguments: Namespace) -> Result:
    method = method_name(arguments.method)
    params = _method_parameters(method, arguments.p)
    instance = load(arguments.source, **reading_options(arguments))
    for path in arguments.plot:
        if path.suffix.lower() not in PICTURES:
            raise InputError(f"{path}: a plot's name must end in {' or '.join(PICTURES)}")
    for path in arguments.out + arguments.plot:
        check_target(path, instance, [arguments.tour])
    with _stop_on_interrupt(also_raise=isinstance(method, Function)) as stop:
        return solve(
            instance,
            method,
            seed=arguments.seed,
            time_limit=arguments.time_limit,
            threads=arguments.threads,
            start=arguments.start,
            end=arguments.end,
            open=arguments.open,
            initial=arguments.tour and load_tour(arguments.tour, instance),
            bound=arguments.bound,
            stop=stop,
            **params,
        )


def _method_parameters(method: str, pairs: list[list[str]]) -> dict[str, Any]:
    """Only the method's own parameters pass, so that `-p seed 3` cannot collide with a keyword."""
    params: dict[str, Any] = {name.replace("-", "_"): value for name, value in pairs}
    if isinstance(method, Function):
        params = {name: from_text(value) for name, value in params.items()}
    find_method(method).defaults.updated(params)
    for name in params.keys() & signature(solve).parameters:  # a function may take any keyword
        raise InputError(f"-p cannot set {name}, which is a keyword of `solve` itself")
    return params


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """Whatever a user's code prints, even from C or from another program, stays out of the JSON."""
    usual = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(usual, 1)
        os.close(usual)


@contextmanager
def _stop_on_interrupt(also_raise: bool) -> Iterator[threading.Event]:
    """Our methods look out for the event. A user's function has to be interrupted."""
    stop = threading.Event()

    def on_interrupt(*_: object) -> None:
        stop.set()
        if also_raise:
            raise KeyboardInterrupt

    usual = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)


def _report(result: Result) -> str:
    instance = result.instance
    lines = [f"Read {instance.n:,} cities from {instance.name}: {instance.reading}.", str(result)]
    if instance.n > MAX_LISTED:
        lines.append("The route is too long to list here: use --out or --json.")
    elif instance.labels:
        unit = " km" if instance.geographic else ""
        lines += ["", f"{'stop':>4} {'leg' + unit:>12} {'total' + unit:>12}  name"]
        digits = max(0, 4 - math.floor(math.log10(result.length or 1)))
        row = f"{{stop:4}} {{leg:12,.{digits}f}} {{total:12,.{digits}f}}  {{name}}"
        lines += [row.format(**stop) for stop in itinerary(result)]
    else:
        lines.append("Cities, counted from 1: " + " ".join(map(str, result.tour + 1)))
    return "\n".join(re.sub("[\x00-\x1f\x7f-\x9f]", " ", line) for line in lines)


def _mention_missing_roads(result: Result) -> None:
    names, missing = result.instance.names, result.missing_roads
    legs = ", ".join(f"{names[a]!r} to {names[b]!r}" for a, b in missing[:5])
    legs += " and more" if len(missing) > 5 else ""
    d, mark = result.instance.data, result.instance.no_road
    if len(d) * d.max(where=d < mark, initial=0) >= mark:
        others = "A way round may be longer than that: write 1e9 instead, to make the search try"
    elif result.details.get("proven"):
        others = "No route without such a leg exists"
    else:
        others = "No route without such a leg was found"
    print(
        f"acodsa: warning: the route goes from {legs}, at a distance of {mark:g} or more, which "
        f"seems to mean that there is no road. {others}.",
        file=sys.stderr,
    )


def _mention_missing_fonts(result: Result) -> None:
    from acodsa.plot import MAX_LABELS, undrawable

    if result.instance.n <= MAX_LABELS and (missing := undrawable("".join(result.instance.names))):
        print(
            f"No font here can draw {''.join(sorted(missing))[:10]}; an .svg plot keeps names as "
            "text.",
            file=sys.stderr,
        )
