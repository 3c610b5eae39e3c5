"""An instance as the OR-Tools model needs it: a matrix between tasks, and a way back to streets."""

import statistics
from dataclasses import dataclass

import numpy as np
from results import UnsupportedError
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from streets import Json

# OR-Tools counts in integers. With this many to a typical service, rounding is far below a tie's tolerance.
TICKS = 10**9

# The tasks of each vehicle, in order.
Routes = list[list[int]]

# The fields of an instance, and of an arc, that the model lacks.
RULES = ("classes", "count_return", "matrix", "fewest_vehicles", "u_turns", "turns", "refills", "shift")
ARC_RULES = ("served_by", "closed_to", "earliest", "latest")


@dataclass(frozen=True)
class Street:
    tail: int
    head: int
    time: float
    service: float
    demand: float
    priority: int


class Network:
    """Task 0 stands for the depot, and the others are the required streets."""

    def __init__(self, instance: Json) -> None:
        features = {
            "a list of vehicles": not isinstance(instance["vehicles"], int),
            "two-way arcs": any(arc.get("two_way") for arc in instance["arcs"]),
            "no required arc": not any(arc.get("class") for arc in instance["arcs"]),
            "the objective `total_time`": instance.get("objective") == "total_time",
            **{f"`{field}`": bool(instance.get(field)) for field in RULES},
            **{f"`{field}`": any(field in arc for arc in instance["arcs"]) for field in ARC_RULES},
        }
        if present := [name for name, is_present in features.items() if is_present]:
            raise UnsupportedError(f"the OR-Tools model does not cover an instance with {' or '.join(present)}")
        self.vehicles: int = instance["vehicles"]
        self.capacity: float | None = instance.get("capacity")
        nodes = {str(instance["depot"]): 0}
        self.streets = []
        for arc in instance["arcs"]:
            tail, head = (nodes.setdefault(str(arc[end]), len(nodes)) for end in ("from", "to"))
            service = arc.get("service", arc["time"])
            self.streets.append(Street(tail, head, arc["time"], service, arc.get("demand", 0), arc.get("class", 0)))
        self.required = [index for index, street in enumerate(self.streets) if street.priority]
        self.tasks = [Street(0, 0, 0, 0, 0, 0), *(self.streets[index] for index in self.required)]
        self.classes = sorted({task.priority for task in self.tasks[1:]})
        self._find_paths(len(nodes))

    def _find_paths(self, nodes: int) -> None:
        scale = TICKS / statistics.median([task.service for task in self.tasks if task.service] or [1])
        slowest_first = sorted(enumerate(self.streets), key=lambda pair: -pair[1].time)
        self._quickest = {(street.tail, street.head): index for index, street in slowest_first}
        times = [float(round(self.streets[index].time * scale)) for index in self._quickest.values()]
        graph = csr_array((times, tuple(zip(*self._quickest, strict=True))), shape=(nodes, nodes))
        self._row = {head: row for row, head in enumerate({task.head for task in self.tasks})}
        distance, self._before = dijkstra(graph, indices=list(self._row), return_predecessors=True)
        deadheads = distance[np.ix_([self._row[task.head] for task in self.tasks], [task.tail for task in self.tasks])]
        self.services = np.array([round(task.service * scale) for task in self.tasks])
        if not deadheads.max() + self.services.max() < 2**50 / len(self.tasks) ** 0.5:
            raise UnsupportedError("some tasks are cut off from others, or too far apart for OR-Tools' integers")
        # [i, j]: the ticks from the end of task i to the end of task j.
        self.legs = deadheads.astype(np.int64) + self.services

    def _path(self, start: int, end: int) -> list[int]:
        before, path = self._before[self._row[start]], []
        while end != start:
            path.append(self._quickest[int(before[end]), end])
            end = int(before[end])
        return path[::-1]

    def plan(self, routes: Routes, variant: str) -> Json:
        """The plan file for these routes, timed with the instance's own numbers."""
        completion, total, drives = [0.0] * self.classes[-1], 0.0, []
        for route in routes:
            moves, node = [], 0
            for task in route:
                moves += [(index, False) for index in self._path(node, self.tasks[task].tail)]
                moves.append((self.required[task - 1], True))
                node = self.tasks[task].head
            moves += [(index, False) for index in self._path(node, 0)]
            steps, clock = [], 0.0
            for index, serve in moves:
                street = self.streets[index]
                start, clock = clock, clock + (street.service if serve else street.time)
                steps.append({"arc": index, "serve": serve, "start": start, "end": clock})
                if serve:
                    completion[street.priority - 1] = max(completion[street.priority - 1], clock)
            total += clock
            drives.append({"load": sum(self.tasks[task].demand for task in route), "steps": steps})
        claims = {"lower_bound": [0] * len(completion), "proved": 0}
        return {"variant": variant, "completion": completion, "total_time": total, "routes": drives, **claims}
