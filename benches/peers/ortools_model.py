"""OR-Tools routing on the same problem: tasks as nodes, class by class, earlier classes as deadlines."""

import math
import random
import time
import weakref

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import FirstSolutionStrategy, LocalSearchMetaheuristic
from ortools.constraint_solver.routing_parameters_pb2 import RoutingSearchParameters
from ortools_network import Network, Routes

# The price of the longest route, against 1 for all driving, which guided local search needs to steer by.
SPAN_PRICE = 100
# Above this many nodes, OR-Tools does better with moves among near neighbours and without its own construction.
LARGE = 500
NEIGHBOURS = 20
# Loading a start is a solve too, and must not be cut short by the search's limit.
SETUP_SECONDS = 600


def parameters(nodes: int, seconds: float) -> RoutingSearchParameters:
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.use_multi_armed_bandit_concatenate_operators = True
    search.time_limit.FromMicroseconds(math.ceil(seconds * 1e6))
    if nodes > LARGE:
        search.ls_operator_neighbors_ratio = NEIGHBOURS / nodes
        search.ls_operator_min_neighbors = NEIGHBOURS
    return search


class Stage:
    """Ends one class as early as it can. Later classes are left out, and routes end at their last task."""

    def __init__(self, network: Network, variant: str, priority: int, deadlines: dict[int, int], seed: int) -> None:
        self.network, self.is_first = network, not deadlines
        members = [index for index, task in enumerate(network.tasks) if 0 < task.priority <= priority]
        # The search takes no seed, so ours orders its nodes.
        random.Random(seed).shuffle(members)
        self.tasks = [0, *members]
        self.manager = pywrapcp.RoutingIndexManager(len(self.tasks), network.vehicles, 0)
        self.model = pywrapcp.RoutingModel(self.manager)
        self.indices = {task: self.manager.NodeToIndex(node) for node, task in enumerate(self.tasks) if node}
        self._add_clock(variant, deadlines)
        self._add_load()
        # The solution so far whose longest route is shortest.
        self.least_span = math.inf
        self.successors: list[int] = []

    def _add_clock(self, variant: str, deadlines: dict[int, int]) -> None:
        legs = self.network.legs[np.ix_(self.tasks, self.tasks)]
        horizon = int(legs.max(axis=0).sum())
        if variant == "P":
            priorities = np.array([self.network.tasks[task].priority for task in self.tasks])
            legs[priorities[:, None] > priorities[None, :]] = horizon + 1
        legs[:, 0] = 0
        transit = self.model.RegisterTransitMatrix(legs.tolist())
        self.model.SetArcCostEvaluatorOfAllVehicles(transit)
        self.model.AddDimension(transit, 0, horizon, True, "clock")
        self.clock = self.model.GetDimensionOrDie("clock")
        self.clock.SetGlobalSpanCostCoefficient(SPAN_PRICE)
        for task, index in self.indices.items():
            self.clock.CumulVar(index).SetMax(deadlines.get(self.network.tasks[task].priority, horizon))

    def _add_load(self) -> None:
        if capacity := self.network.capacity:
            # A power of ten keeps decimal demands exact.
            scale = 10 ** (12 - math.ceil(math.log10(capacity)))
            demands = [round(self.network.tasks[task].demand * scale) for task in self.tasks]
            self.model.AddVectorDimension(demands, round(capacity * scale), True, "load")

    def _keep_if_best(self) -> None:
        """The search's own best plan is the cheapest, which need not be the one that ends soonest."""
        span = max(self.clock.CumulVar(self.model.End(vehicle)).Min() for vehicle in range(self.network.vehicles))
        if span <= self.least_span:
            self.least_span = span
            self.successors = [self.model.NextVar(index).Value() for index in range(self.model.Size())]

    def solve(self, start: Routes | None, seconds: float) -> tuple[Routes | None, float]:
        """The best routes, never worse than the start, and the time that the search took."""
        # The model holds its callback from C++, where a strong reference back would keep both alive for ever.
        own = weakref.proxy(self)
        self.model.AddAtSolutionCallback(lambda: own._keep_if_best())
        self.model.CloseModelWithParameters(parameters(len(self.tasks), SETUP_SECONDS))
        initial = None
        if start is not None:
            self.least_span = max(completions(self.network, start).values())
            if not self.is_first or len(self.tasks) > LARGE:
                initial = self.model.ReadAssignmentFromRoutes([[self.indices[t] for t in r] for r in start], True)
        began = time.perf_counter()
        self.model.SolveFromAssignmentWithParameters(initial, parameters(len(self.tasks), seconds))
        took = time.perf_counter() - began
        return self._routes() if self.successors else start, took

    def _routes(self) -> Routes:
        routes: Routes = [[] for _ in range(self.network.vehicles)]
        for vehicle, route in enumerate(routes):
            index = self.successors[self.model.Start(vehicle)]
            while not self.model.IsEnd(index):
                route.append(self.tasks[self.manager.IndexToNode(index)])
                index = self.successors[index]
        return routes


def extend(network: Network, routes: Routes, priority: int) -> Routes | None:
    """A start with one more class: the earliest vehicle takes its nearest task. None if one fits nowhere."""
    routes = [list(route) for route in routes]
    clocks = [int(network.legs[[0, *route][:-1], route].sum()) if route else 0 for route in routes]
    rooms = [(network.capacity or math.inf) - sum(network.tasks[task].demand for task in route) for route in routes]
    demands = np.array([task.demand for task in network.tasks])
    heads = np.array([task.head for task in network.tasks])
    is_left = np.array([task.priority == priority for task in network.tasks])
    moving = set(range(len(routes)))
    while is_left.any():
        if not moving:
            return None
        vehicle = min(moving, key=clocks.__getitem__)
        choices = np.flatnonzero(is_left & (demands <= rooms[vehicle]))
        if len(choices) == 0:
            moving.remove(vehicle)
            continue
        last = routes[vehicle][-1] if routes[vehicle] else 0
        # Among equally near tasks, turning back comes last: it strands the streets ahead.
        legs, turns_back = network.legs[last], heads[choices] == network.tasks[last].tail
        task = int(choices[(legs[choices] - network.services[choices] + turns_back).argmin()])
        routes[vehicle].append(task)
        clocks[vehicle] += int(legs[task])
        rooms[vehicle] -= demands[task]
        is_left[task] = False
    return routes


def completions(network: Network, routes: Routes) -> dict[int, int]:
    """The tick at which each class in the routes ends."""
    ends: dict[int, int] = {}
    for route in routes:
        clock = 0
        for last, task in zip([0, *route], route, strict=False):
            clock += int(network.legs[last, task])
            priority = network.tasks[task].priority
            ends[priority] = max(ends.get(priority, 0), clock)
    return ends


def solve(network: Network, variant: str, seed: int, limit: float) -> tuple[Routes | None, float]:
    """Routes, if any are found, and the seconds of search. Each class gets half the time of the one before."""
    shares = [0.5**rank for rank in range(len(network.classes))]
    routes: Routes = [[] for _ in range(network.vehicles)]
    seconds = 0.0
    for priority, share in zip(network.classes, shares, strict=True):
        stage = Stage(network, variant, priority, completions(network, routes), seed)
        found, took = stage.solve(extend(network, routes, priority), limit * share / sum(shares))
        seconds += took
        if found is None:
            return None, seconds
        routes = found
    return routes, seconds
