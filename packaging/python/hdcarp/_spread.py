"""Many solves on any executor: threads, processes, or a cluster."""

import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from typing import Any, overload

from ._errors import Error, InfeasibleError, InputError, NoPlanError
from ._instance import Instance
from ._plan import Plan, _unpickle
from ._solve import solve


@overload
def spread(
    executor: Executor,
    instances: Instance,
    *,
    seeds: int = ...,
    rounds: int = ...,
    seed: int = ...,
    on_round: Callable[[int, list[Plan | None]], object] | None = ...,
    **options: object,
) -> Plan: ...


@overload
def spread(
    executor: Executor,
    instances: Iterable[Instance],
    *,
    seeds: int = ...,
    rounds: int = ...,
    seed: int = ...,
    on_round: Callable[[int, list[Plan | None]], object] | None = ...,
    **options: object,
) -> list[Plan | NoPlanError]: ...


def spread(
    executor: Executor,
    instances: Instance | Iterable[Instance],
    *,
    seeds: int = 1,
    rounds: int = 1,
    seed: int = 0,
    on_round: Callable[[int, list[Plan | None]], object] | None = None,
    **options: object,
) -> Plan | list[Plan | NoPlanError]:
    """Solves an instance, or each of several, with `seeds` seeds in each of `rounds` rounds.

    Every round starts from the best plan so far, and takes new seeds, counting from `seed`. The options are those of
    `solve`. `on_round` gets the round's number, from 1, and each instance's best plan.

    It returns the best plan or, for several instances, a list in which one without a plan has its `NoPlanError`.
    A solve that the executor loses is left out with a warning, unless that leaves an instance with no answer.
    """
    if seeds < 1 or rounds < 1:
        raise InputError("`seeds` and `rounds` must be 1 or more")
    initial = options.pop("initial", None)
    if not isinstance(initial, Plan | None):
        raise InputError("`initial` must be a plan")
    scenarios = [_Scenario(each, initial) for each in ([instances] if isinstance(instances, Instance) else instances)]
    try:
        for done in range(rounds):
            for scenario in scenarios:
                scenario.submit(executor, range(seed + done * seeds, seed + (done + 1) * seeds), options)
            for scenario in scenarios:
                scenario.collect()
            if on_round:
                on_round(done + 1, [scenario.best for scenario in scenarios])
    finally:
        for scenario in scenarios:
            for job in scenario.jobs:
                job.cancel()
    answers = [scenario.answer() for scenario in scenarios]
    if not isinstance(instances, Instance):
        return answers
    if isinstance(answers[0], NoPlanError):
        raise answers[0]
    return answers[0]


def _solve_remotely(instance: Instance, initial: str | None, options: dict[str, Any]) -> str | Error:
    """Plans travel as text, without their instance. The library's errors are answers, not failures of the worker."""
    try:
        return solve(instance, initial=_unpickle(instance, initial) if initial else None, **options).to_json()
    except Error as refusal:
        return refusal


class _Scenario:
    """One instance, its best plan so far, and its solves in this round."""

    def __init__(self, instance: Instance, initial: Plan | None) -> None:
        self.instance = instance
        self.best = _unpickle(instance, initial.to_json()) if initial else None
        self.jobs: list[Future[str | Error]] = []
        self.no_plan: NoPlanError | None = None
        self.loss: BaseException | None = None

    def submit(self, executor: Executor, seeds: range, options: dict[str, object]) -> None:
        if isinstance(self.no_plan, InfeasibleError):
            return
        initial = self.best.to_json() if self.best else None
        try:
            for seed in seeds:
                self.jobs.append(executor.submit(_solve_remotely, self.instance, initial, options | {"seed": seed}))
        except Exception as cause:
            self._lose(cause)

    def collect(self) -> None:
        """In the order of the seeds, so that which worker finishes first never decides a tie."""
        for job in self.jobs:
            try:
                answer = job.result()
            except Exception as cause:
                self._lose(cause)
                continue
            if isinstance(answer, NoPlanError):
                self.no_plan = self.no_plan if isinstance(self.no_plan, InfeasibleError) else answer
            elif isinstance(answer, Error):
                raise answer
            else:
                plan = _unpickle(self.instance, answer)
                if self.best is None or not self.best.is_better_than(plan):
                    self.best = plan
        self.jobs = []

    def _lose(self, cause: Exception) -> None:
        self.loss = cause
        warnings.warn(f"the executor lost a solve: {cause!r}", RuntimeWarning, stacklevel=4)

    def answer(self) -> Plan | NoPlanError:
        if answer := self.best or self.no_plan:
            return answer
        raise Error(f"the executor lost every solve of an instance: {self.loss!r}") from self.loss
