"""Gives a town large and small vehicles, streets for the small ones only, and time windows.

The capacities and windows are set around a nearest-neighbour plan, so the instance is feasible. It is written for both
objectives, as NAME-completion.json and NAME-total-time.json, and that plan as witnesses/NAME.json.
"""

import argparse
import json
import math
import random
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from streets import Drives, Json, Profile, Stop, Streets, plan, read

KINDS: dict[str, Json] = {"large": {"drive_factor": 1.1}, "small": {"service_factor": 1.2}}
# How much of the work each kind is given in the witness, and so about how their capacities compare.
WORK = {"large": 1.0, "small": 0.6}
# Shares of the tasks: for small vehicles only (half of these are closed to large ones), and with a window.
SMALL_ONLY, WINDOWED = 0.1, 0.1
# A window's width, as a share of the witness's longest route.
WINDOW_WIDTH = 0.3
SPARE_CAPACITY = 1.1


def reserve_streets(arcs: list[Json], rng: random.Random) -> None:
    """Keeps some streets of the last class for small vehicles, in both directions."""
    last_class = max(arc.get("class", 0) for arc in arcs)
    by_ends: dict[frozenset[str], list[Json]] = defaultdict(list)
    for arc in arcs:
        if arc.get("class") == last_class:
            by_ends[frozenset((str(arc["from"]), str(arc["to"])))].append(arc)
    streets = list(by_ends.values())
    rng.shuffle(streets)
    left = SMALL_ONLY * sum(bool(arc.get("class")) for arc in arcs)
    for number, street in enumerate(streets):
        if left <= 0:
            break
        left -= len(street)
        for arc in street:
            arc |= {"served_by": ["small"]} | ({"closed_to": ["large"]} if number % 2 else {})


def nearest_neighbour(streets: Streets, drives: dict[Profile, Drives], kinds: list[str]) -> list[list[Stop]]:
    """The vehicle with the least work so far takes its nearest task, from among those that only its kind can serve."""
    visits = streets.visits
    arcs = np.array([way.arc for way in visits])
    legs, can_serve = {}, {}
    for profile, own in drives.items():
        legs[profile] = own.times([*visits, profile.start], [*visits])
        is_allowed = ~np.isin(arcs, list(profile.arcs_of_others))
        can_serve[profile] = is_allowed & np.isfinite(legs[profile][-1] + own.times([*visits], [None])[:, 0])
    is_shared = np.logical_and.reduce(list(can_serve.values()))
    is_left = np.ones(len(visits), dtype=bool)
    routes: list[list[int]] = [[] for _ in kinds]
    work = dict.fromkeys(range(len(kinds)), 0.0)
    while is_left.any():
        if not work:
            sys.exit("some tasks cannot be reached: use a town in which all can")
        index = min(work, key=work.__getitem__)
        profile = streets.vehicles[index].profile
        onward = legs[profile][routes[index][-1] if routes[index] else -1]
        is_open = is_left & can_serve[profile] & np.isfinite(onward)
        choices = np.flatnonzero(is_open & ~is_shared if (is_open & ~is_shared).any() else is_open)
        if len(choices) == 0:
            del work[index]
            continue
        visit = int(choices[onward[choices].argmin()])
        routes[index].append(visit)
        work[index] += (onward[visit] + streets.service_time(visits[visit])) / WORK[kinds[index]]
        is_left[arcs == arcs[visit]] = False
    return [[visits[visit] for visit in route] for route in routes]


def add_windows(arcs: list[Json], witness: Json, rng: random.Random) -> None:
    served = [step for route in witness["routes"] for step in route["steps"] if step["serve"]]
    width = WINDOW_WIDTH * max(step["end"] for step in served)
    for step in rng.sample(served, round(WINDOWED * len(served))):
        before = rng.uniform(0, width)
        earliest, latest = math.floor(step["start"] - before), math.ceil(step["end"] + width - before)
        arcs[step["arc"]] |= {"earliest": max(earliest, 0), "latest": latest}


def convert(town: Json, seed: int) -> Json:
    """Changes the town in place, and returns a valid plan for it."""
    rng = random.Random(seed)
    kinds = [list(KINDS)[index % len(KINDS)] for index in range(town["vehicles"])]
    town["vehicles"] = [{"id": f"{kind} {at // 2 + 1}", "kind": kind, **KINDS[kind]} for at, kind in enumerate(kinds)]
    town.pop("capacity", None)
    reserve_streets(town["arcs"], rng)
    streets = Streets(town)
    drives = {profile: Drives(streets, profile) for profile in dict.fromkeys(v.profile for v in streets.vehicles)}
    witness = plan(streets, drives, nearest_neighbour(streets, drives, kinds))
    add_windows(town["arcs"], witness, rng)
    for vehicle in town["vehicles"]:
        loads = [route["load"] for route, kind in zip(witness["routes"], kinds, strict=True) if kind == vehicle["kind"]]
        vehicle["capacity"] = max(math.ceil(SPARE_CAPACITY * max(loads)), 1)
    return witness


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("town", type=Path, help="instance JSON with a count of two or more vehicles")
    parser.add_argument("--output", "-o", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    try:
        town = read(args.town)
    except (OSError, ValueError) as cause:
        parser.error(f"cannot read {args.town}: {cause}")
    if not isinstance(town.get("vehicles"), int) or town["vehicles"] < len(KINDS):
        parser.error(f"`vehicles` in {args.town} must be a count of two or more")
    if ruled := [field for field in ("classes", "shift", "refill_last") if town.get(field)]:
        parser.error(f"{args.town} has `{ruled[0]}`, which the nearest-neighbour plan may break")
    witness, name = convert(town, args.seed), args.town.stem
    (args.output / "witnesses").mkdir(parents=True, exist_ok=True)
    files = {
        f"{name}-completion.json": town | {"objective": "completion"},
        f"{name}-total-time.json": town | {"objective": "total_time"},
        f"witnesses/{name}.json": witness,
    }
    for file, contents in files.items():
        (args.output / file).write_text(json.dumps(contents), encoding="utf-8")


if __name__ == "__main__":
    main()
