"""Runs both solvers on every case, and checks every plan with `hdcarp check`. run.py starts it."""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import peer
import report
from network import Network, UnsupportedError
from results import OURS, PEER, Case, Run
from settings import Settings, parse


def ladder(top: float) -> list[float]:
    """Our time limits: 1, 2, 5, 10 ms and so on, and the top."""
    rungs = (digit * 10**power / 1000 for power in itertools.count() for digit in (1, 2, 5))
    return [*itertools.takewhile(lambda limit: limit < top, rungs), top]


class Bench:
    def __init__(self, settings: Settings, case: Case, scratch: Path) -> None:
        self.settings, self.case, self.scratch = settings, case, scratch

    def command(self, verb: str, *words: object) -> subprocess.CompletedProcess[str]:
        line = [str(word) for word in (self.settings.command, verb, self.case.file.resolve(), *words)]
        return subprocess.run(line, capture_output=True, encoding="utf-8", check=False)

    def checked(self, solver: str, limit: float, seconds: float, plan: str) -> Run:
        path = self.scratch / "plan.json"
        path.write_text(plan, encoding="utf-8")
        verdict = self.command("check", path)
        if verdict.returncode != 0:
            return Run(solver, limit, seconds, None, verdict.stderr.strip(), is_invalid=True)
        return Run(solver, limit, seconds, tuple(json.loads(plan)["completion"]))

    def network(self) -> Network:
        path = self.scratch / "instance.json"
        converted = self.command("convert", "--output", path)
        if converted.returncode != 0:
            raise UnsupportedError(converted.stderr.strip())
        return Network(path)

    def run_peer(self, network: Network, limit: float) -> Run:
        routes, seconds = peer.solve(network, self.case.variant, self.case.seed, limit)
        if routes is None:
            return Run(PEER, limit, seconds, None, "no plan was found")
        return self.checked(PEER, limit, seconds, json.dumps(network.plan(routes, self.case.variant)))

    def run_ours(self, limit: float) -> Run:
        """Charged with the whole process: reading, shortest paths, the search and writing the plan."""
        flags = ["--variant", self.case.variant, "--seed", self.case.seed, "--time-limit", limit, "--threads", 1]
        began = time.perf_counter()
        solved = self.command("solve", "--json", *flags)
        seconds = time.perf_counter() - began
        if solved.returncode != 0:
            return Run(OURS, limit, seconds, None, solved.stderr.strip())
        return self.checked(OURS, limit, seconds, solved.stdout)


def run_case(settings: Settings, case: Case) -> Case:
    with tempfile.TemporaryDirectory(prefix="hdcarp-case-") as scratch:
        bench = Bench(settings, case, Path(scratch))
        try:
            network = bench.network()
        except UnsupportedError as cause:
            case.skipped = str(cause)
            return case
        case.runs += [bench.run_peer(network, limit) for limit in settings.peer_limits]
        for limit in ladder(max(settings.peer_limits[-1], settings.curve_limit)):
            if limit > settings.curve_limit and (case.target() is None or case.first_to_target(OURS)):
                break
            case.runs.append(bench.run_ours(limit))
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
    print(report.write(settings, done))
    if any(run.is_invalid for case in done for run in case.runs):
        return 1
    return 0 if any(case.runs for case in done) else 2


if __name__ == "__main__":
    sys.exit(main())
