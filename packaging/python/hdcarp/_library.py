"""Calls into the C library. ctypes releases the GIL for each."""

import ctypes
import os
import sys
import weakref
from collections.abc import Iterable, Mapping
from ctypes import byref, c_char_p, c_size_t, c_void_p
from importlib.resources import files

from ._errors import InputError, error_for

FilePath = str | os.PathLike[str]

_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_library = ctypes.CDLL(str(files(__package__) / f"libhdcarp{_SUFFIX}"))


def version() -> str:
    _library.hdcarp_version.restype = c_char_p
    return str(_library.hdcarp_version().decode())


def take_text(text: c_char_p) -> str:
    """Copies a string that the library has handed over, and frees it."""
    try:
        return (text.value or b"").decode()
    finally:
        _library.hdcarp_string_free(text)


def call(function: str, *arguments: object) -> None:
    """Calls `hdcarp_<function>` with all its arguments but the message, and raises any status but HDCARP_OK."""
    message = c_char_p()
    if status := getattr(_library, f"hdcarp_{function}")(*arguments, byref(message)):
        raise error_for(status, take_text(message))


def call_for_text(function: str, *arguments: object) -> str:
    text = c_char_p()
    call(function, *arguments, byref(text))
    return take_text(text)


class Handle:
    """Owns a `hdcarp_<kind> *`, and stands for it in a call."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._as_parameter_ = c_void_p()
        # The pointer is empty until a call fills it, and freeing NULL does nothing. At exit another thread may
        # still be using it.
        weakref.finalize(self, getattr(_library, f"hdcarp_{kind}_free"), self._as_parameter_).atexit = False

    @property
    def out(self) -> object:
        """The argument through which a call fills this handle."""
        return byref(self._as_parameter_)

    def set_all(self, options: Mapping[str, object]) -> None:
        """Sets options by name. None leaves one at its default."""
        for name, value in options.items():
            # `refill` is the one flag that may be repeated.
            for each in value if name == "refill" and isinstance(value, list) else [value]:
                if each is not None:
                    call(f"{self.kind}_set", self, c_text(name), c_text(_as_flag(each)))


def create(kind: str, function: str, *arguments: object) -> Handle:
    """Calls `hdcarp_<function>`, whose last argument before the message is a new handle."""
    handle = Handle(kind)
    call(function, *arguments, handle.out)
    return handle


def c_text(text: FilePath) -> bytes:
    """A string or a path. C would end it at a NUL without a word, so that is refused."""
    encoded = os.fsencode(text) if isinstance(text, os.PathLike) else text.encode(errors="surrogateescape")
    if b"\0" in encoded:
        raise InputError(f"{text!r} holds a NUL character")
    return encoded


def c_buffer(text: str) -> tuple[bytes, c_size_t]:
    data = text.encode()
    return data, c_size_t(len(data))


def _as_flag(value: object) -> str:
    """A value as the command line has it: `true`, `a=1,b=2` for a mapping, `x,y` for a sequence."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{_as_flag(key)}={_as_flag(each)}" for key, each in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(_as_flag, value))
    return str(value)
