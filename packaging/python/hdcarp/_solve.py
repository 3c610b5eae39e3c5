"""Solving, with progress reports and Ctrl-C."""

import ctypes
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from ctypes import POINTER, c_double, c_int32, c_uint32, c_void_p
from typing import NamedTuple

from ._instance import Instance
from ._library import FilePath, Handle, c_text, call, create
from ._plan import Plan

# On Windows, Ctrl-C does not end a wait that has no limit.
_WAIT_SECONDS = 0.1


class Progress(NamedTuple):
    """How a solve is going."""

    #: The seconds since it began.
    elapsed: float
    #: The share of the time limit or work budget that is spent, from 0 to 1.
    fraction: float
    #: The best plan's completion times; empty until there is a plan.
    completion: tuple[float, ...]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve."""

    def __init__(self, plan: Plan | None = None) -> None:
        super().__init__()
        #: The best plan so far, if there was one.
        self.plan = plan


class _CProgress(ctypes.Structure):
    _fields_ = (("elapsed", c_double), ("fraction", c_double), ("completion", POINTER(c_double)), ("classes", c_uint32))


_CCallback = ctypes.CFUNCTYPE(c_int32, POINTER(_CProgress), c_void_p)


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    variant: str | None = None,
    method: str | None = None,
    initial: Plan | None = None,
    weights: FilePath | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
    **options: object,
) -> Plan:
    """Finds the best plan that it can, while other Python threads run on.

    The options are the command's flags. The result is never worse than `initial`. `progress` is called on another
    thread, at most once in 10 ms, and ends the solve by returning True. Ctrl-C raises `Interrupted`.
    """
    settings, cancel = create("options", "options_new"), create("cancel", "cancel_new")
    settings.set_all({"time_limit": time_limit, "iterations": iterations, "seed": seed, "threads": threads})
    settings.set_all({"variant": variant, "method": method, **options})
    call("options_set_cancel", settings, cancel)
    if initial is not None:
        call("options_set_initial", settings, initial._handle)
    if weights is not None:
        call("options_set_weights", settings, create("weights", "weights_load", c_text(weights)))

    # Python handles a signal only between its own instructions, so this thread must not be the one in the library.
    with ThreadPoolExecutor(1, "hdcarp") as worker:
        solving = None
        try:
            solving = worker.submit(_run, instance, settings, progress)
            while not solving.done():
                wait([solving], _WAIT_SECONDS)
        except BaseException as cause:
            call("cancel_set", cancel, c_int32(1))
            if solving and isinstance(cause, KeyboardInterrupt):
                raise Interrupted(None if solving.exception() else solving.result()) from None
            raise
    return solving.result()


def _run(instance: Instance, settings: Handle, progress: Callable[[Progress], bool | None] | None) -> Plan:
    raised: list[BaseException] = []

    def report(pointer: "ctypes._Pointer[_CProgress]", _user_data: int | None) -> bool:
        # An exception cannot pass through C, so it ends the solve and is raised afterwards.
        try:
            now = pointer.contents
            completion = tuple(now.completion[index] for index in range(now.classes))
            return bool(progress and progress(Progress(now.elapsed, now.fraction, completion)))
        except BaseException as cause:
            raised.append(cause)
            return True

    callback = _CCallback(report) if progress else None
    try:
        return Plan(instance, create("plan", "solve_with_progress", instance._handle, settings, callback, None))
    finally:
        if raised:
            raise raised[0]
