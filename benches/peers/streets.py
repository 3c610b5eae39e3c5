"""An instance with the rules of real operations: its vehicles, its turns, and the quickest drives for each vehicle."""

import json
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Json = dict[str, Any]


class Way(NamedTuple):
    """An arc in one direction."""

    arc: int
    reversed: bool
    tail: str
    head: str


# Where a vehicle stands between two drives: at the end of a way that it has served, or at a node with no turn to make.
Stop = Way | str


@dataclass(frozen=True)
class Profile:
    """All about a vehicle that bears on the times between its stops."""

    start: str
    # None if it may end anywhere.
    ends: tuple[str, ...] | None
    closed_arcs: frozenset[int]
    arcs_of_others: frozenset[int]
    drive_factor: float
    service_factor: float


@dataclass(frozen=True)
class Vehicle:
    profile: Profile
    ready: float
    capacity: float
    shift: float


def read(path: Path) -> Json:
    """An instance file, without its nulls."""
    text = path.read_text(encoding="utf-8")
    instance: Json = json.loads(text, object_hook=lambda fields: {k: v for k, v in fields.items() if v is not None})
    return instance


class Streets:
    def __init__(self, instance: Json) -> None:
        self.instance = instance
        self.arcs: list[Json] = instance["arcs"]
        self.ways: list[Way] = []
        for index, arc in enumerate(self.arcs):
            tail, head = str(arc["from"]), str(arc["to"])
            self.ways += [Way(index, False, tail, head), Way(index, True, head, tail)][: 2 if arc.get("two_way") else 1]
        # The ways in which a task can be served.
        self.visits = [way for way in self.ways if self.arcs[way.arc].get("class")]
        self.refills: dict[str, float] = {
            str(site["node"]): site.get("time", 0) for site in instance.get("refills", [])
        }
        fleet = instance["vehicles"]
        self.vehicles = [self._vehicle(own) for own in ([{}] * fleet if isinstance(fleet, int) else fleet)]

        self._exits: dict[str, list[Way]] = defaultdict(list)
        self._neighbours: dict[str, set[str]] = defaultdict(set)
        for way in self.ways:
            self._exits[way.tail].append(way)
            if way.tail != way.head:
                self._neighbours[way.tail].add(way.head)
                self._neighbours[way.head].add(way.tail)
        self._listed_turns: dict[tuple[int, str, int], float] = {
            (turn["from"], str(turn["via"]), turn["to"]): math.inf if turn.get("forbidden") else turn.get("time", 0)
            for turn in instance.get("turns", [])
        }
        self._u_turns: Json = instance.get("u_turns", {})
        self._turning_places = {str(node) for node in self._u_turns.get("at", [])}

    def _vehicle(self, own: Json) -> Vehicle:
        names = {str(own[field]) for field in ("id", "kind") if field in own}

        def arcs_naming_it(field: str) -> frozenset[int]:
            return frozenset(i for i, arc in enumerate(self.arcs) if names & set(map(str, arc.get(field, []))))

        depot = self.instance.get("depot")
        ends = own.get("ends", [own.get("end", depot)])
        reserved = frozenset(index for index, arc in enumerate(self.arcs) if "served_by" in arc)
        profile = Profile(
            start=str(own.get("start", depot)),
            ends=None if ends == "anywhere" else tuple(map(str, ends)),
            closed_arcs=arcs_naming_it("closed_to"),
            arcs_of_others=reserved - arcs_naming_it("served_by"),
            drive_factor=own.get("drive_factor", 1),
            service_factor=own.get("service_factor", 1),
        )
        limits = self.instance | own
        return Vehicle(profile, own.get("ready", 0), limits.get("capacity", math.inf), limits.get("shift", math.inf))

    def drive_time(self, way: Way) -> float:
        arc = self.arcs[way.arc]
        return float(arc["reverse_time" if way.reversed and "reverse_time" in arc else "time"])

    def service_time(self, way: Way) -> float:
        arc = self.arcs[way.arc]
        field = "reverse_service" if way.reversed and "reverse_service" in arc else "service"
        return float(arc[field]) if field in arc else self.drive_time(way)

    def demand(self, way: Way) -> float:
        return float(self.arcs[way.arc].get("demand", 0))

    def _retraces(self, before: Way, after: Way) -> bool:
        if before.arc == after.arc:
            return before.reversed != after.reversed
        if after.head != before.tail:
            return False
        first, second = (self.arcs[way.arc].get("geometry", []) for way in (before, after))
        is_same_line = first == (second[::-1] if before.reversed == after.reversed else second)
        return bool(is_same_line and (first or after.head != after.tail))

    def turns(self, before: Stop, profile: Profile) -> dict[Way, float]:
        """The ways that may come next, with the time of the turn into each."""
        node = before if isinstance(before, str) else before.head
        exits = [way for way in self._exits[node] if way.arc not in profile.closed_arcs]
        if isinstance(before, str):
            return dict.fromkeys(exits, 0.0)
        listed = {way: self._listed_turns.get((before.arc, node, way.arc)) for way in exits}
        back = [way for way in exits if self._retraces(before, way)]
        is_dead_end = all(way in back or listed[way] == math.inf for way in exits)
        may_turn_back = node in self._turning_places or {
            "anywhere": True,
            "junctions": is_dead_end or len(self._neighbours[node]) >= 3,
            "dead_ends": is_dead_end,
            "nowhere": False,
        }.get(self._u_turns.get("allowed", "anywhere"))
        u_turn = self._u_turns.get("time", 0) if may_turn_back else math.inf
        times = {way: (u_turn if way in back else 0) if time is None else time for way, time in listed.items()}
        return {way: time for way, time in times.items() if time < math.inf}


class Drives:
    """One profile's quickest drives from its start, each refill site and each visit, turns included.

    The graph has a vertex for leaving each of those stops, for entering each way, for reaching each site, and for
    the route's end.
    """

    def __init__(self, streets: Streets, profile: Profile) -> None:
        self.streets, self.profile = streets, profile
        self._vertices: dict[Hashable, int] = {way: index for index, way in enumerate(streets.ways)}
        stops: list[Stop] = list(dict.fromkeys([profile.start, *streets.refills, *streets.visits]))
        self._rows = {stop: row for row, stop in enumerate(stops)}
        for name in ["end", *(("reach", site) for site in streets.refills), *(("leave", stop) for stop in stops)]:
            self._vertices[name] = len(self._vertices)
        edges = [edge for stop in stops for edge in self._edges(("leave", stop), stop, 0)]
        for way in streets.ways:
            edges += self._edges(way, way, streets.drive_time(way) * profile.drive_factor)
        tails, heads, times = zip(*edges, strict=True)
        graph = csr_array((np.array(times, dtype=float), (tails, heads)), shape=(len(self._vertices),) * 2)
        sources = [self._vertices["leave", stop] for stop in stops]
        self._times, self._before = dijkstra(graph, indices=sources, return_predecessors=True)

    def _edges(self, source: Hashable, stop: Stop, time: float) -> Iterator[tuple[int, int, float]]:
        """The edges from a vertex that leads, in `time`, to a stop."""
        tail, node = self._vertices[source], stop if isinstance(stop, str) else stop.head
        for way, turn in self.streets.turns(stop, self.profile).items():
            yield tail, self._vertices[way], time + turn
        if node in self.streets.refills:
            yield tail, self._vertices["reach", node], time
        if self.profile.ends is None or node in self.profile.ends:
            yield tail, self._vertices["end"], time

    def _column(self, target: Stop | None) -> int:
        return self._vertices["end" if target is None else ("reach", target) if isinstance(target, str) else target]

    def times(self, sources: list[Stop], targets: list[Stop | None]) -> np.ndarray:
        """From each stop until the vehicle can enter a way, is at a refill site, or for None is at its end."""
        rows, columns = [self._rows[stop] for stop in sources], [self._column(target) for target in targets]
        return self._times[np.ix_(rows, columns)]

    def path(self, source: Stop, target: Stop | None) -> list[Way]:
        """The ways between the two."""
        before, ways = self._before[self._rows[source]], []
        vertex = before[self._column(target)]
        while 0 <= vertex < len(self.streets.ways):
            ways.append(self.streets.ways[vertex])
            vertex = before[vertex]
        return ways[::-1]


def plan(streets: Streets, drives: dict[Profile, Drives], routes: list[list[Stop]]) -> Json:
    """The plan file for each vehicle's visits and refills, timed with the instance's own numbers."""
    completion = [0.0] * max(arc.get("class", 0) for arc in streets.arcs)
    total, written = 0.0, []
    for vehicle, stops in zip(streets.vehicles, routes, strict=True):
        profile, clock = vehicle.profile, vehicle.ready
        steps: list[Json] = []
        refills = []
        here: Stop = profile.start
        for stop in [*stops, None]:
            moves = [(way, False) for way in drives[profile].path(here, stop)]
            for way, serve in [*moves, (stop, True)] if isinstance(stop, Way) else moves:
                arc = streets.arcs[way.arc]
                start = clock + streets.turns(here, profile)[way]
                if serve:
                    start = max(start, arc.get("earliest", 0))
                    clock = start + streets.service_time(way) * profile.service_factor
                    completion[arc["class"] - 1] = max(completion[arc["class"] - 1], clock)
                else:
                    clock = start + streets.drive_time(way) * profile.drive_factor
                steps.append({"arc": way.arc, "reversed": way.reversed, "serve": serve, "start": start, "end": clock})
                here = way
            if isinstance(stop, str):
                refills.append(
                    {"after": len(steps), "node": stop, "start": clock, "end": clock + streets.refills[stop]}
                )
                clock, here = clock + streets.refills[stop], stop
        if steps and streets.instance.get("count_return"):
            completion[-1] = max(completion[-1], clock)
        total += clock - vehicle.ready
        load = sum(streets.demand(stop) for stop in stops if isinstance(stop, Way))
        written.append({"load": load, "steps": steps, "refills": refills})
    claims = {"lower_bound": [0] * len(completion), "proved": 0}
    return {"variant": "U", "completion": completion, "total_time": total, "routes": written, **claims}
