import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import distributed
import pytest

import hdcarp


def test_each_round_goes_on_from_the_best_seed_of_the_last(town: hdcarp.Instance) -> None:
    expected = None
    for seeds in ([5, 6], [7, 8]):
        first, second = (hdcarp.solve(town, seed=seed, iterations=500, initial=expected) for seed in seeds)
        expected = first if first.is_better_than(second) else second
    with ThreadPoolExecutor(2) as threads:
        plan = hdcarp.spread(threads, town, seeds=2, rounds=2, seed=5, iterations=500)
    assert expected is not None
    assert plan.to_json() == expected.to_json()


def test_a_scenario_without_a_plan_spoils_no_other(town: hdcarp.Instance) -> None:
    with ThreadPoolExecutor(2) as threads:
        one, six = hdcarp.spread(threads, [town.replace(vehicles=count) for count in (1, 6)], iterations=500)
        assert isinstance(one, hdcarp.InfeasibleError)
        assert isinstance(six, hdcarp.Plan)
        assert len(six.instance.vehicles) == 6
        with pytest.raises(hdcarp.InputError, match="colour"):
            hdcarp.spread(threads, town, colour="red")


def test_the_best_plan_outlives_the_executor(town: hdcarp.Instance) -> None:
    threads = ThreadPoolExecutor(1)
    with pytest.warns(RuntimeWarning, match="lost a solve"):
        hdcarp.spread(threads, town, rounds=2, iterations=500, on_round=lambda *_: threads.shutdown()).check()
    with pytest.warns(RuntimeWarning), pytest.raises(hdcarp.Error, match="lost every solve"):
        hdcarp.spread(threads, town)


def test_a_dask_worker_killed_in_mid_solve_changes_nothing(town: hdcarp.Instance, tmp_path: Path) -> None:
    victim = tmp_path / "victim"

    def die_once(progress: hdcarp.Progress) -> None:
        """The first worker to have a plan kills its own process, in the middle of that solve."""
        if progress.completion:
            try:
                with victim.open("x") as file:
                    file.write(str(os.getpid()))
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)

    with ThreadPoolExecutor(2) as threads:
        expected = hdcarp.spread(threads, town, seeds=3, rounds=2, iterations=2000)
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        workers = set(client.run(os.getpid).values())
        plan = hdcarp.spread(client.get_executor(), town, seeds=3, rounds=2, iterations=2000, progress=die_once)
        assert int(victim.read_text()) in workers - set(client.run(os.getpid).values())
    assert plan.to_json() == expected.to_json()
