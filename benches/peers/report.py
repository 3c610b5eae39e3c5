"""The comparison as Markdown, CSV and a plot."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean, median

from matplotlib import rc_context
from matplotlib.figure import Figure
from results import OURS, Case, Run, Times
from settings import Settings

# The colour and marker of our line, and of the peer's.
STYLES = [("#0b62a4", "o"), ("#b8500f", "s")]


@dataclass(frozen=True)
class Point:
    """One solver at one limit, averaged over the files and seeds that gave a plan."""

    solver: str
    limit: float
    plans: int
    seconds: float
    times: list[float]
    # By measure: the excess over the best plan of either solver, in percent.
    gaps: list[float]
    best: int


def curve(cases: list[Case], curve_limit: float) -> list[Point]:
    best: dict[Path, Times] = {}
    by_limit: dict[tuple[str, float], list[tuple[Path, Run, Times]]] = defaultdict(list)
    for file, run in [(case.file, run) for case in cases for run in case.runs]:
        if run.times is None:
            continue
        if run.reaches(best.get(file, run.times)):
            best[file] = run.times
        # Longer limits of ours are run only on the hardest cases, so their means would mislead.
        if not run.is_ours or run.limit <= curve_limit:
            by_limit[run.solver, run.limit].append((file, run, run.times))
    classes = range(min(map(len, best.values()), default=0))
    return [
        Point(
            solver,
            limit,
            plans=len(runs),
            seconds=fmean(run.seconds for _, run, _ in runs),
            times=[fmean(times[k] for _, _, times in runs) for k in classes],
            gaps=[fmean(gap(times[k], best[file][k]) for file, _, times in runs) for k in classes],
            best=sum(run.reaches(best[file]) for file, run, _ in runs),
        )
        for (solver, limit), runs in sorted(by_limit.items())
    ]


def gap(time: float, best: float) -> float:
    return 100 * (time / best - 1) if best else 0.0


def ratios(cases: list[Case], peer_limit: float) -> list[object]:
    """A row of the first table. A case in which we never reach the target has the ratio 0."""
    pairs = [(case.first_to_target(ours=True), peer) for case in cases if (peer := case.first_to_target(ours=False))]
    seconds = [own.seconds for own, _ in pairs if own]
    counts: list[object] = [len(cases), len(pairs), len(seconds)]
    if not seconds:
        return counts + ["-"] * 5
    plain = [peer_limit / own.seconds if own else 0 for own, _ in pairs]
    strict = [peer.limit / own.seconds if own else 0 for own, peer in pairs]
    figures = [median(plain), geometric_mean(plain) if all(plain) else 0, min(plain), median(strict)]
    return [*counts, f"{median(seconds):.3g}", *(f"{ratio:.1f}" for ratio in figures)]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [header, ["---"] * len(header), *rows])


def escape(text: object) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", " ".join(str(text).split()))


def measures(cases: list[Case]) -> list[str]:
    """The measures that every case with a plan has."""
    return min((case.measures for case in cases if any(run.times for run in case.runs)), key=len, default=[])


def curve_table(points: list[Point], cases: list[Case]) -> str:
    columns = [f"{measure} (gap, %)" for measure in measures(cases)]
    rows = (
        [
            *(point.solver, f"{point.limit:g}", f"{point.seconds:.3g}", f"{point.plans} of {len(cases)}", point.best),
            *(f"{time:.2f} ({round(gap, 2) + 0.0:.2f})" for time, gap in zip(point.times, point.gaps, strict=True)),
        ]
        for point in points
    )
    return table(["solver", "limit, s", "mean seconds", "plans", "best", *columns], rows)


def markdown(settings: Settings, peer: str, sets: dict[str, list[Case]], curves: dict[str, list[Point]]) -> str:
    limit = settings.peer_limits[-1]
    header = ["group", "runs", "the peer has a plan", "we reach it", "our median seconds"]
    header += ["median ratio", "geometric mean", "least", "strict median"]
    parts = [
        f"# hdcarp and {peer}\n",
        f"One thread each; seeds per file: {settings.seeds}; runs at once: {settings.jobs}. Our time is the whole "
        "process. A library is charged only for its search.\n",
        f"## Time to reach the peer's quality at {limit:g} s\n",
        f"The ratio is {limit:g} s over the time of our first run that is lexicographically as good, or 0 if none "
        "is.\nThe strict ratio takes the shortest of the peer's limits at which it already had that quality.\n",
        table(header, ([escape(name), *ratios(cases, limit)] for name, cases in sets.items())),
        "## Quality against time\n",
        'Gaps are to the best plan of either solver, and "best" counts the plans that equal it on every measure.\n'
        "A plan that loses on one measure often wins on the later ones.\n",
        "![Quality against time](quality.svg)\n",
    ]
    for name, points in curves.items():
        parts += [f"### {escape(name)}\n", curve_table(points, sets[name])]
    failures = {
        (escape(case.file), case.variant, solver, escape(reason)): None
        for cases in sets.values()
        for case in cases
        for solver, reason in [("both", case.skipped), *((run.solver, run.error) for run in case.runs)]
        if reason
    }
    if failures:
        parts += ["## Runs without a valid plan\n", table(["file", "variant", "solver", "reason"], failures)]
    return "\n".join(parts)


def sheet(cases: list[Case]) -> str:
    def cell(name: object) -> str:
        return re.sub(r"^(?=\s*[=+@-])", "'", str(name))

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["format", "group", "file", "variant", "seed", "solver", "limit", "seconds", "completion", "error"])
    for case in cases:
        for run in case.runs:
            figures = [run.limit, f"{run.seconds:.6f}", " ".join(map(str, run.times or ())), cell(run.error)]
            writer.writerow([1, cell(case.group), cell(case.file), case.variant, case.seed, run.solver, *figures])
    return text.getvalue()


def plot(peer: str, sets: dict[str, list[Case]], curves: dict[str, list[Point]]) -> str:
    """A row of panels for each group and variant, and a column for each of the first three measures."""
    rows, columns = max(len(curves), 1), min(3, max((len(points[0].gaps) for points in curves.values()), default=1))
    text = io.StringIO()
    with rc_context({"text.parse_math": False, "svg.fonttype": "none", "font.size": 9}):
        figure = Figure(figsize=(3.6 * columns, 2.7 * rows), layout="constrained")
        grid = figure.subplots(rows, columns, squeeze=False, sharex=True)
        for panels, (name, points) in zip(grid, curves.items(), strict=False):
            for panel in panels[len(points[0].gaps) :]:
                panel.set_visible(False)
            for k, (panel, measure) in enumerate(zip(panels, measures(sets[name]), strict=False)):
                for solver, (colour, marker) in zip((OURS, peer), STYLES, strict=True):
                    own = sorted((point for point in points if point.solver == solver), key=lambda p: p.seconds)
                    seconds, gaps = [point.seconds for point in own], [point.gaps[k] for point in own]
                    panel.plot(seconds, gaps, color=colour, marker=marker, markersize=4, label=solver)
                panel.set(xscale="log", title=name, xlabel="mean seconds", ylabel=f"{measure}: mean gap, %")
                panel.xaxis.set_major_formatter("{x:g}")
                panel.xaxis.set_minor_formatter("")
                panel.tick_params(labelbottom=True)
                panel.grid(color="#dddddd")
            panels[0].legend()
        figure.savefig(text, format="svg", metadata={"Date": None})
    return text.getvalue()


def write(settings: Settings, peer: str, cases: list[Case]) -> str:
    """Saves each file whole or not at all, and returns the Markdown."""

    def save(name: str, text: str) -> None:
        draft = settings.output / f"{name}.tmp"
        draft.write_text(text, encoding="utf-8")
        draft.replace(settings.output / name)

    save("runs.csv", sheet(cases))
    sets: dict[str, list[Case]] = defaultdict(list)
    for case in cases:
        # Plans that are judged differently cannot be averaged.
        objective = "".join(f", {measure}" for measure in case.measures if not measure.startswith("T_"))
        sets[f"{case.group}, {case.variant}{objective}"].append(case)
    curves = {name: points for name, own in sets.items() if (points := curve(own, settings.curve_limit))}
    page = markdown(settings, peer, sets, curves)
    save("tables.md", page)
    save("quality.svg", plot(peer, sets, curves))
    return page
