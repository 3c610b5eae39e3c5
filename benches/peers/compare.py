"""Runs both solvers on every case, and checks every plan with `hdcarp check`. run.py starts it."""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from pathlib import Path

import ortools_model
import pyvrp_model
import report
from ortools_network import Network
from results import OURS, Case, Run, UnsupportedError
from settings import RELEASE, Settings, parse
from streets import Json, read


def ladder(top: float) -> list[float]:
    """Our time limits: 1, 2, 5, 10 ms and so on, and the top."""
    rungs = (digit * 10**power / 1000 for power in itertools.count() for digit in (1, 2, 5))
    return [*itertools.takewhile(lambda limit: limit < top, rungs), top]


def peer_name(settings: Settings) -> str:
    if settings.peer == "release":
        return f"release {RELEASE[:7]}"
    return f"{'PyVRP' if settings.peer == 'pyvrp' else 'OR-Tools'} {version(settings.peer)}"


def judged_by(instance: Json, plan: Json) -> dict[str, float]:
    """The figures that rank a plan, in order."""
    measures: dict[str, float] = {}
    if instance.get("fewest_vehicles"):
        measures["vehicles"] = sum(any(step["serve"] for step in route["steps"]) for route in plan["routes"])
    if instance.get("objective") == "total_time":
        return measures | {"total time": plan["total_time"]}
    return measures | {f"T_{k}": time for k, time in enumerate(plan["completion"], start=1)}


class Bench:
    def __init__(self, settings: Settings, case: Case, scratch: Path) -> None:
        self.settings, self.case, self.scratch = settings, case, scratch
        converted = self.command(settings.command, "convert", "--output", scratch / "instance.json")
        if converted.returncode != 0:
            raise UnsupportedError(converted.stderr.strip())
        self.instance = read(scratch / "instance.json")

    def command(self, program: Path, verb: str, *words: object) -> subprocess.CompletedProcess[str]:
        line = [str(word) for word in (program, verb, self.case.file.resolve(), *words)]
        return subprocess.run(line, capture_output=True, encoding="utf-8", check=False)

    def checked(self, solver: str, limit: float, seconds: float, plan: Json | None) -> Run:
        if plan is None:
            return Run(solver, limit, seconds, None, "no plan was found")
        path = self.scratch / "plan.json"
        path.write_text(json.dumps(plan), encoding="utf-8")
        verdict = self.command(self.settings.command, "check", path)
        if verdict.returncode != 0:
            return Run(solver, limit, seconds, None, verdict.stderr.strip(), is_invalid=True)
        measures = judged_by(self.instance, plan)
        self.case.measures = list(measures)
        return Run(solver, limit, seconds, tuple(measures.values()))

    def run_command(self, solver: str, program: Path, limit: float) -> Run:
        """Charged with the whole process: reading, shortest paths, the search and writing the plan."""
        flags = ["--variant", self.case.variant, "--seed", self.case.seed, "--time-limit", limit, "--threads", 1]
        began = time.perf_counter()
        solved = self.command(program, "solve", "--json", *flags)
        seconds = time.perf_counter() - began
        if solved.returncode != 0:
            return Run(solver, limit, seconds, None, solved.stderr.strip())
        return self.checked(solver, limit, seconds, json.loads(solved.stdout))

    def peer_runs(self) -> Iterator[Run]:
        settings, name, variant, seed = self.settings, peer_name(self.settings), self.case.variant, self.case.seed
        if settings.peer == "ortools":
            network = Network(self.instance)
            for limit in settings.peer_limits:
                routes, seconds = ortools_model.solve(network, variant, seed, limit)
                yield self.checked(name, limit, seconds, None if routes is None else network.plan(routes, variant))
        elif settings.peer == "pyvrp":
            model = pyvrp_model.Model(self.instance, variant)
            for limit in settings.peer_limits:
                plan, seconds = model.solve(seed, limit)
                yield self.checked(name, limit, seconds, plan)
        elif settings.release_command:
            yield from (self.run_command(name, settings.release_command, limit) for limit in settings.peer_limits)


def run_case(settings: Settings, case: Case) -> Case:
    with tempfile.TemporaryDirectory(prefix="hdcarp-case-") as scratch:
        try:
            bench = Bench(settings, case, Path(scratch))
            case.runs += bench.peer_runs()
        except UnsupportedError as cause:
            case.skipped = str(cause)
            return case
        for limit in settings.limits or ladder(max(settings.peer_limits[-1], settings.curve_limit)):
            if limit > settings.curve_limit and (case.target() is None or case.first_to_target(ours=True)):
                break
            case.runs.append(bench.run_command(OURS, settings.command, limit))
    return case


def main() -> int:
    settings = parse()
    cases = [
        Case(group, file, variant, seed)
        for group, files in settings.groups.items()
        for variant, file, seed in itertools.product(settings.variants, files, range(settings.seeds))
    ]
    done: list[Case] = []
    with ProcessPoolExecutor(min(settings.jobs, len(cases))) as pool:
        for case in pool.map(partial(run_case, settings), cases):
            done.append(case)
            print(f"{len(done)} of {len(cases)}: {case.file} {case.variant} seed {case.seed}", file=sys.stderr)
    print(report.write(settings, peer_name(settings), done))
    if any(run.is_invalid for case in done for run in case.runs):
        return 1
    return 0 if any(case.runs for case in done) else 2


if __name__ == "__main__":
    sys.exit(main())
