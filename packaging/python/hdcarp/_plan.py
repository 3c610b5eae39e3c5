"""Plans, and their views."""

import html
import json
from collections.abc import Iterator
from ctypes import byref, c_int32, c_int64
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ._errors import InputError
from ._instance import Instance
from ._library import FilePath, Handle, c_buffer, c_text, call, call_for_text, create

if TYPE_CHECKING:
    from pandas import DataFrame

_ALL_VEHICLES = -1


class Step(NamedTuple):
    """One pass over an arc, or one stop to refill."""

    vehicle: str
    #: "serve", "drive" or "refill".
    action: str
    start: float
    end: float
    #: The nodes, in the direction driven.
    from_node: str
    to_node: str
    #: The arc's index in the instance, its `id` and its name.
    arc: int | None = None
    arc_id: str | None = None
    street: str | None = None
    #: The class that is served.
    priority: int | None = None


class Plan:
    """Who serves what, and when. It never changes, and keeps its instance. `solve` and `load_plan` make one."""

    def __init__(self, instance: Instance, handle: Handle) -> None:
        self.instance = instance
        self._handle = handle
        self._fields = fields = self.to_dict()
        #: When each class is finished, from class 1 on.
        self.completion: tuple[float, ...] = tuple(map(float, fields["completion"]))
        #: By class: a time that no plan at least as good on the earlier classes can beat.
        self.lower_bound: tuple[float, ...] = tuple(map(float, fields["lower_bound"]))
        #: How many leading classes are proved optimal.
        self.proved: int = fields["proved"]
        #: All vehicles' time from leaving until they are at their ends.
        self.total_time = float(fields["total_time"])
        self.variant: str = fields["variant"]

    def to_json(self) -> str:
        """The plan file."""
        return call_for_text("plan_to_json", self._handle)

    def to_dict(self) -> dict[str, Any]:
        """The fields of the plan file."""
        return dict(json.loads(self.to_json()))

    def check(self) -> None:
        """Raises `InvalidPlanError` unless the plan keeps every rule, and reports its own figures truly."""
        call("check", self.instance._handle, self._handle)

    def is_better_than(self, other: "Plan") -> bool:
        """Compares two plans for this plan's instance, by its objective."""
        order = c_int32()
        call("plan_compare", self.instance._handle, self._handle, other._handle, byref(order))
        return order.value < 0

    def steps(self) -> list[Step]:
        """Every vehicle's steps and refills, in driving order."""
        routes = zip(self.instance.vehicles, self._fields["routes"], strict=True)
        return [step for vehicle, route in routes for step in self._steps_of(vehicle, route)]

    def _steps_of(self, vehicle: str, route: dict[str, Any]) -> Iterator[Step]:
        refills = list(route.get("refills", []))
        for done, step in enumerate([*route["steps"], None]):
            while refills and refills[0]["after"] == done:
                stop = refills.pop(0)
                node = str(stop["node"])
                yield Step(vehicle, "refill", float(stop["start"]), float(stop["end"]), node, node)
            if step is not None:
                arc = self.instance._fields["arcs"][step["arc"]]
                tail, head = ("to", "from") if step.get("reversed") else ("from", "to")
                yield Step(
                    vehicle=vehicle,
                    action="serve" if step["serve"] else "drive",
                    start=float(step["start"]),
                    end=float(step["end"]),
                    from_node=str(arc[tail]),
                    to_node=str(arc[head]),
                    arc=step["arc"],
                    arc_id=str(arc["id"]) if "id" in arc else None,
                    street=arc.get("name"),
                    priority=arc["class"] if step["serve"] else None,
                )

    def to_dataframe(self) -> "DataFrame":
        """The steps as a table. It needs pandas."""
        import pandas

        return pandas.DataFrame(self.steps(), columns=Step._fields).astype({"arc": "Int64", "priority": "Int64"})

    def render(self, format: str, vehicle: int | str | None = None, **options: object) -> str:
        """The plan as "html", "txt", "csv", "svg", "geojson" or "gpx", for all vehicles, or one by index or id.

        The options are the command's flags, such as `start_time="05:30"`, and `beside`, a plan for the report to
        compare this one with.
        """
        return call_for_text("export_render_with", *self._export(format, vehicle, options))

    def save(self, path: FilePath, vehicle: int | str | None = None, **options: object) -> None:
        """Writes the plan file or, by the path's extension, what `render` gives: whole or not at all."""
        format = Path(path).suffix.lower().removeprefix(".")
        if format not in ("json", ""):
            call("export_save_with", *self._export(format, vehicle, options), c_text(path))
        elif vehicle is None and not options:
            call("plan_save", self._handle, c_text(path))
        else:
            raise InputError("a plan file holds every vehicle and has no options: choose another format")

    def _export(self, format: str, vehicle: int | str | None, options: dict[str, object]) -> tuple[object, ...]:
        settings = create("export_options", "export_options_new")
        if (beside := options.pop("beside", None)) is not None:
            if not isinstance(beside, Plan):
                raise InputError("`beside` must be a plan")
            call("export_options_set_beside", settings, beside.instance._handle, beside._handle)
        settings.set_all(options)
        names = self.instance.vehicles
        if vehicle is not None and vehicle not in (names if isinstance(vehicle, str) else range(len(names))):
            raise InputError(f"there is no vehicle {vehicle!r} among the {len(names)} of the fleet")
        index = _ALL_VEHICLES if vehicle is None else names.index(vehicle) if isinstance(vehicle, str) else vehicle
        return settings, self.instance._handle, self._handle, c_text(format), c_int64(index)

    def _repr_html_(self) -> str:
        """The report, for a notebook. A frame keeps its styles and scripts apart from the notebook's."""
        frame = 'title="hdcarp report" sandbox="allow-scripts" style="width: 100%; height: 760px; border: 0"'
        return f'<iframe {frame} srcdoc="{html.escape(self.render("html"))}"></iframe>'

    def __repr__(self) -> str:
        times = ", ".join(f"{time:.10g}" for time in self.completion)
        return f"<hdcarp.Plan: completion [{times}], total time {self.total_time:.10g}, {self.proved} proved>"

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (self.instance, self.to_json())


def _unpickle(instance: Instance, text: str) -> Plan:
    return Plan(instance, create("plan", "plan_read", *c_buffer(text)))


def load_plan(path: FilePath, instance: Instance) -> Plan:
    """Reads a plan file, and checks it against its instance."""
    plan = Plan(instance, create("plan", "plan_load", c_text(path)))
    plan.check()
    return plan
