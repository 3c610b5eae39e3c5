"""Instances, and reading them."""

import json
import logging
from collections.abc import Mapping
from ctypes import byref, c_char_p
from functools import cached_property
from typing import Any

from ._library import FilePath, Handle, c_buffer, c_text, call, call_for_text, create, take_text


class Instance:
    """A street network, its required arcs and a fleet. It never changes, so threads may share it.

    `load`, `from_dict`, `from_geodataframe` and `from_osmnx` make one.
    """

    def __init__(self, handle: Handle, notes: tuple[str, ...]) -> None:
        self._handle = handle
        #: What the reader assumed, ignored or left out.
        self.notes = notes

    def to_json(self) -> str:
        """The instance file."""
        return call_for_text("instance_to_json", self._handle)

    def to_dict(self) -> dict[str, Any]:
        """The fields of the instance file, to edit and give to `from_dict`."""
        return dict(json.loads(self.to_json()))

    def save(self, path: FilePath) -> None:
        """Writes the instance file, whole or not at all."""
        call("instance_save", self._handle, c_text(path))

    def replace(self, **import_options: object) -> "Instance":
        """A copy with other options, such as `vehicles=6` or `shift=480`."""
        return read(self.to_json(), import_options)

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    @cached_property
    def vehicles(self) -> tuple[str, ...]:
        """Each vehicle's `id`, or else its index."""
        fleet = self._fields["vehicles"]
        listed = [{}] * fleet if isinstance(fleet, int) else fleet
        return tuple(str(vehicle.get("id", index)) for index, vehicle in enumerate(listed))

    def __repr__(self) -> str:
        arcs = self._fields["arcs"]
        sizes = f"{len(arcs)} arcs, {sum(bool(arc.get('class')) for arc in arcs)} tasks, {len(self.vehicles)} vehicles"
        return f"<hdcarp.Instance {self._fields.get('name', '')!r}: {sizes}>"

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (self.to_json(), self.notes)


def _unpickle(text: str, notes: tuple[str, ...]) -> Instance:
    return Instance(create("instance", "instance_read", *c_buffer(text)), notes)


def _import(function: str, source: tuple[object, ...], options: Mapping[str, object]) -> Instance:
    settings, instance, text = create("import", "import_new"), Handle("instance"), c_char_p()
    settings.set_all(options)
    call(function, settings, *source, instance.out, byref(text))
    notes = tuple(take_text(text).splitlines())
    for note in notes:
        logging.getLogger("hdcarp").warning("note: %s", note)
    return Instance(instance, notes)


def read(text: str, options: Mapping[str, object]) -> Instance:
    return _import("import_read", c_buffer(text), options)


def load(path: FilePath, **import_options: object) -> Instance:
    """Reads an instance file, a street map, a table or a benchmark file.

    The options are the command's flags: `vehicles=4`, `depot=(-84.56, 38.21)`, `class_map={"primary": 1}`.
    """
    return _import("import_load", (c_text(path),), import_options)


def from_dict(fields: Mapping[str, Any], **import_options: object) -> Instance:
    """Makes an instance from the fields of an instance file, or from GeoJSON. NumPy values are welcome."""
    return read(json.dumps(dict(fields), default=_plain), import_options)


def _plain(value: object) -> object:
    if not hasattr(value, "tolist"):
        raise TypeError(f"an instance cannot hold a {type(value).__name__}")
    return value.tolist()
