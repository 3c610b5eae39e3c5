"""PyVRP on an instance whose objective is the total time. docs/experiments.md gives the reasons for each choice."""

import math
import statistics
import time
from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pyvrp
from results import UnsupportedError
from streets import Drives, Json, Profile, Stop, Streets, Vehicle, plan

# The locations are the start and the end, which each profile places for itself, the refill sites, and the visits.
START, END, FIRST_SITE = 0, 1, 2
# PyVRP counts in integers. A typical service or demand gets at most this many, which suits its default penalties.
MOST_UNITS = 20_000
# What an amount may be above a whole number of units, and still be rounded down to it.
ROUNDING = 1e-6
# The cost of a vehicle under `fewest_vehicles`, and of a leg that is not allowed, in units of all service time.
VEHICLE_COST, FORBIDDEN_COST = 2, 20


def scale_for(amounts: list[float], typical: list[float]) -> float:
    """The least power of ten that makes every amount whole, or else the greatest that `MOST_UNITS` allows."""
    scale, median = 1.0, statistics.median([amount for amount in typical if amount] or [1])
    while 10 * scale * median <= MOST_UNITS and any(abs(a * scale - round(a * scale)) > ROUNDING for a in amounts):
        scale *= 10
    return scale


def after_processor_time(seconds: float) -> Callable[[int], bool]:
    """As PyVRP's `MaxRuntime`, which starts after the first solution, but a busy machine takes nothing from it."""
    began: list[float] = []

    def must_stop(_best_cost: int) -> bool:
        began[:] = began or [time.process_time()]
        return time.process_time() - began[0] > seconds

    return must_stop


class Model:
    def __init__(self, instance: Json, variant: str) -> None:
        fleet = instance["vehicles"] if isinstance(instance["vehicles"], list) else []
        classes = {arc["class"] for arc in instance["arcs"] if arc.get("class")}
        lacking = {
            "an objective other than `total_time`": instance.get("objective") != "total_time",
            "no required arc": not classes,
            "several classes in variant P": variant == "P" and len(classes) > 1,
            "a vehicle under way": any(own.get("used") or own.get("heading") for own in fleet),
            **{f"`{field}`": bool(instance.get(field)) for field in ("classes", "matrix")},
        }
        if present := [name for name, is_present in lacking.items() if is_present]:
            raise UnsupportedError(f"the PyVRP model does not cover an instance with {' or '.join(present)}")
        self.variant = variant
        self.streets = streets = Streets(instance)
        profiles = dict.fromkeys(vehicle.profile for vehicle in streets.vehicles)
        self.drives = {profile: Drives(streets, profile) for profile in profiles}
        self.fleet: dict[Vehicle, list[int]] = defaultdict(list)
        for index, vehicle in enumerate(streets.vehicles):
            self.fleet[vehicle].append(index)

        self.sites: list[Stop] = list(streets.refills)
        self.origin = min(vehicle.ready for vehicle in streets.vehicles)
        self.has_waits = any("earliest" in arc for arc in streets.arcs)
        self.services = np.array([streets.service_time(way) for way in streets.visits])
        factors = [factor for profile in profiles for factor in (profile.drive_factor, profile.service_factor)]
        times = [*self.services, *map(streets.drive_time, streets.ways), *streets.refills.values(), *factors]
        times += [turn.get("time", 0) for turn in [instance.get("u_turns", {}), *instance.get("turns", [])]]
        self.time_scale = scale_for(times, list(self.services))
        demands = [streets.demand(way) for way in streets.visits]
        self.load_scale = scale_for(demands, demands)
        # Only what a slower vehicle takes beyond this goes into its matrix, so that PyVRP sees which tasks are near.
        self.least_services = np.floor(self.services * min(p.service_factor for p in profiles) * self.time_scale)
        self.all_service = max(int(self.least_services.sum()), 1)
        self.data = self._problem_data()

    def _at_least(self, duration: float) -> int:
        return math.ceil(duration * self.time_scale - ROUNDING)

    def _at_most(self, duration: float) -> int:
        return math.floor(duration * self.time_scale + ROUNDING) if duration < math.inf else np.iinfo(np.int64).max

    def _by_way_of_sites(self, profile: Profile, sources: list[Stop]) -> np.ndarray:
        """By source and site: the time to refill there, and to go on to the route's end."""
        drives = self.drives[profile]
        onward = drives.times(self.sites, [None])[:, 0] + list(self.streets.refills.values())
        return drives.times(sources, [*self.sites]) + onward

    def _legs(self, profile: Profile) -> np.ndarray:
        """From the start of one stop's service to the start of the next one's, rounded up."""
        visits, first_visit = self.streets.visits, FIRST_SITE + len(self.sites)
        sources: list[Stop] = [profile.start, profile.start, *self.sites, *visits]
        legs = self.drives[profile].times(sources, [None, None, *self.sites, *visits])
        legs[:, FIRST_SITE:first_visit] += list(self.streets.refills.values())
        if self.streets.instance.get("refill_last"):
            legs[first_visit:, END] = self._by_way_of_sites(profile, [*visits]).min(axis=1)
        legs *= self.time_scale
        legs[first_visit:] += (self.services * profile.service_factor * self.time_scale - self.least_services)[:, None]
        legs[:, [first_visit + at for at, way in enumerate(visits) if way.arc in profile.arcs_of_others]] = math.inf
        legs[np.isinf(legs)] = self._forbidden()
        np.fill_diagonal(legs, 0)
        return np.ceil(legs - ROUNDING).astype(np.int64)

    def _forbidden(self) -> int:
        return FORBIDDEN_COST * self.all_service * len(self.streets.vehicles)

    def _clients_and_groups(self) -> tuple[list[pyvrp.Client], list[pyvrp.ClientGroup]]:
        clients: list[pyvrp.Client] = []
        groups: list[pyvrp.ClientGroup] = []
        for at, way in enumerate(self.streets.visits):
            arc = self.streets.arcs[way.arc]
            is_two_way = bool(arc.get("two_way"))
            if way.reversed:
                groups[-1].add_client(at)
            elif is_two_way:
                groups.append(pyvrp.ClientGroup([at]))
            barred = (way.arc in p.arcs_of_others or way.arc in p.closed_arcs for p in self.drives)
            slowest = max((p.service_factor for p, out in zip(self.drives, barred, strict=True) if not out), default=1)
            early = max(self._at_least(arc.get("earliest", 0) - self.origin), 0)
            late = self._at_most(arc.get("latest", math.inf) - self.origin - self.services[at] * slowest)
            client = pyvrp.Client(
                location=FIRST_SITE + len(self.sites) + at,
                delivery=[math.ceil(self.streets.demand(way) * self.load_scale - ROUNDING)],
                service_duration=int(self.least_services[at]),
                tw_early=min(early, max(late, 0)),
                tw_late=max(late, 0),
                required=not is_two_way,
                group=len(groups) - 1 if is_two_way else None,
            )
            clients.append(client)
        return clients, groups

    def _vehicle_type(self, vehicle: Vehicle) -> pyvrp.VehicleType:
        all_demand = sum(self.streets.demand(way) + 1 for way in self.streets.visits)
        ready = self._at_least(vehicle.ready - self.origin)
        return pyvrp.VehicleType(
            num_available=len(self.fleet[vehicle]),
            capacity=[math.floor(min(vehicle.capacity, all_demand) * self.load_scale + ROUNDING)],
            start_depot=START,
            end_depot=END,
            fixed_cost=VEHICLE_COST * self.all_service if self.streets.instance.get("fewest_vehicles") else 0,
            # The clock runs from `ready`, so a later start saves no waiting.
            tw_early=ready,
            start_late=ready,
            shift_duration=self._at_most(vehicle.shift),
            # The two costs differ only by waiting and a constant, and PyVRP prices distance faster.
            unit_distance_cost=int(not self.has_waits),
            unit_duration_cost=int(self.has_waits),
            profile=list(self.drives).index(vehicle.profile),
            reload_depots=list(range(FIRST_SITE, FIRST_SITE + len(self.sites))),
        )

    def _problem_data(self) -> pyvrp.ProblemData:
        legs = [self._legs(profile) for profile in self.drives]
        clients, groups = self._clients_and_groups()
        return pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0)] * len(legs[0]),
            clients=clients,
            depots=[pyvrp.Depot(location) for location in range(FIRST_SITE + len(self.sites))],
            vehicle_types=[self._vehicle_type(vehicle) for vehicle in self.fleet],
            distance_matrices=legs,
            duration_matrices=legs,
            groups=groups,
        )

    def solve(self, seed: int, limit: float) -> tuple[Json | None, float]:
        """The plan file, if a plan is found, and the seconds of processor time that PyVRP took."""
        began = time.process_time()
        best = pyvrp.solve(self.data, after_processor_time(limit), seed=seed, collect_stats=False).best
        seconds = time.process_time() - began
        if not best.is_feasible() or best.distance() >= self._forbidden():
            return None, seconds
        unused = [list(indices) for indices in self.fleet.values()]
        routes: list[list[Stop]] = [[] for _ in self.streets.vehicles]
        for route in best.routes():
            index = unused[route.vehicle_type()].pop(0)
            stops = routes[index] = [
                self.streets.visits[activity.idx] if activity.is_client() else self.sites[activity.idx - FIRST_SITE]
                for activity in route.schedule()[1:-1]
            ]
            if self.streets.instance.get("refill_last") and not isinstance(stops[-1], str):
                profile = self.streets.vehicles[index].profile
                stops.append(self.sites[self._by_way_of_sites(profile, stops[-1:]).argmin()])
        return plan(self.streets, self.drives, routes) | {"variant": self.variant}, seconds
