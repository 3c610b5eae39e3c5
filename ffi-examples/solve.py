"""Solve an instance through the C ABI, with only Python's standard library.

usage: solve.py INSTANCE PLAN.json    with libhdcarp.so.1 on the loader's path
"""

import ctypes
import json
import os
import sys
from contextlib import ExitStack
from ctypes import byref, c_char_p, c_void_p
from pathlib import Path

library = ctypes.CDLL("libhdcarp.so.1")


class HdcarpError(Exception):
    """A status other than HDCARP_OK."""


def call(name: str, *arguments: object) -> None:
    """Call a function with all its arguments but the message."""
    message = c_char_p()
    status = library[f"hdcarp_{name}"](*arguments, byref(message))
    if status != 0:
        text = (message.value or b"").decode()
        library.hdcarp_string_free(message)
        raise HdcarpError(f"{text} (status {status})")


def create(owner: ExitStack, kind: str, name: str, *arguments: object) -> c_void_p:
    """Call a function that makes a handle or string, which lasts as long as its owner."""
    handle = c_void_p()
    call(name, *arguments, byref(handle))
    owner.callback(library[f"hdcarp_{kind}_free"], handle)
    return handle


def solve(path: str, **settings: object) -> bytes:
    """Return the plan as JSON. Other Python threads run in the meantime."""
    with ExitStack() as owner:
        instance = create(owner, "instance", "instance_load", os.fsencode(path))
        options = create(owner, "options", "options_new")
        for name, value in settings.items():
            call("options_set", options, name.encode(), str(value).encode())
        plan = create(owner, "plan", "solve", instance, options)
        return ctypes.string_at(create(owner, "string", "plan_to_json", plan))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        plan_json = solve(sys.argv[1], seed=1, iterations=20000)
    except HdcarpError as error:
        sys.exit(f"solve.py: {error}")
    Path(sys.argv[2]).write_bytes(plan_json)
    print("classes done at", *(f"{time:g}" for time in json.loads(plan_json)["completion"]))
