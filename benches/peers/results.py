"""What a comparison records, and how plans are compared."""

import math
from dataclasses import dataclass, field
from pathlib import Path

OURS = "hdcarp"

# What a plan is judged by, in order: the completion times or the total time, after any count of vehicles.
Times = tuple[float, ...]


class UnsupportedError(Exception):
    """The instance has a feature that the peer's model lacks."""


def is_as_good(own: Times, other: Times) -> bool:
    """Whether `own` is lexicographically no later, with the solver's documented tolerance for ties."""
    differing = (a < b for a, b in zip(own, other, strict=True) if not math.isclose(a, b, rel_tol=1e-7))
    return next(differing, True)


@dataclass(frozen=True)
class Run:
    solver: str
    limit: float
    seconds: float
    # As `hdcarp check` confirmed them; None without a valid plan.
    times: Times | None
    error: str = ""
    is_invalid: bool = False

    @property
    def is_ours(self) -> bool:
        return self.solver == OURS

    def reaches(self, target: Times) -> bool:
        return self.times is not None and is_as_good(self.times, target)


@dataclass
class Case:
    """Both solvers at each of their limits, shortest first, on one file with one variant and seed."""

    group: str
    file: Path
    variant: str
    seed: int
    runs: list[Run] = field(default_factory=list)
    skipped: str = ""
    # What each of a run's `times` is.
    measures: list[str] = field(default_factory=list)

    def target(self) -> Times | None:
        """The quality to reach: the peer's at its longest limit."""
        return next((run.times for run in reversed(self.runs) if not run.is_ours), None)

    def first_to_target(self, *, ours: bool) -> Run | None:
        target = self.target()
        return next((run for run in self.runs if run.is_ours == ours and target and run.reaches(target)), None)
