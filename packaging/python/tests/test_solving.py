import gc
import html
import os
import pickle
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import RIVERSIDE, command

import hdcarp

ARCS = [
    {"from": "yard", "to": "a", "time": 2},
    {"id": 7, "name": "=High St", "from": "a", "to": "b", "time": 1.5, "class": 1, "service": 3, "demand": 4},
    {"from": "yard", "to": "b", "time": 2, "class": 2, "service": 4, "demand": 5, "two_way": True},
]
STREETS = {"depot": "yard", "vehicles": 1, "arcs": ARCS}


@pytest.mark.parametrize("format", ["json", "html", "txt", "csv", "svg", "geojson", "gpx"])
def test_every_output_is_the_commands(plan: hdcarp.Plan, tmp_path: Path, format: str) -> None:
    ours, theirs = tmp_path / f"ours.{format}", tmp_path / f"theirs.{format}"
    command("solve", RIVERSIDE, "--seed", 1, "--iterations", 2000, "--output", theirs)
    plan.save(ours)
    assert ours.read_bytes() == theirs.read_bytes()
    assert (plan.to_json() if format == "json" else plan.render(format)).encode() == ours.read_bytes()


def test_a_vehicle_is_chosen_by_index_or_id(plan: hdcarp.Plan) -> None:
    assert plan.render("gpx", "Plough B") == plan.render("gpx", 1) != plan.render("gpx")
    for stranger in ("Plough Z", -1, 4):
        with pytest.raises(hdcarp.InputError, match="no vehicle"):
            plan.render("gpx", stranger)


def test_outputs_take_options(plan: hdcarp.Plan, tmp_path: Path) -> None:
    plan.save(tmp_path / "directions.txt", start_time="05:30")
    assert "05:30" in (tmp_path / "directions.txt").read_text(encoding="utf-8")
    assert "05:30" not in plan.render("txt")
    assert plan.render("html", beside=plan) != plan.render("html")
    with pytest.raises(hdcarp.InputError, match="colour"):
        plan.render("txt", colour="red")


def test_a_notebook_gets_the_whole_report_in_a_frame(plan: hdcarp.Plan) -> None:
    assert html.unescape(plan._repr_html_().split('srcdoc="')[1].split('"')[0]) == plan.render("html")


def test_the_table_has_each_step_in_the_direction_driven() -> None:
    plan = hdcarp.solve(hdcarp.from_dict(STREETS | {"vehicles": np.int64(1)}))
    assert plan.completion == (5, 9)
    assert plan.steps() == [
        hdcarp.Step("0", "drive", 0, 2, "yard", "a", 0),
        hdcarp.Step("0", "serve", 2, 5, "a", "b", 1, "7", "=High St", 1),
        hdcarp.Step("0", "serve", 5, 9, "b", "yard", 2, priority=2),
    ]
    assert plan.to_dataframe().groupby("priority")["end"].max().tolist() == [5, 9]


def test_rules_are_options_and_refills_are_steps() -> None:
    instance = hdcarp.from_dict(STREETS, capacity=5, refill=["b", "yard"], refill_time=10, deadline={1: 5})
    assert instance.to_dict()["classes"][0]["deadline"] == 5
    assert hdcarp.solve(instance).steps()[2] == hdcarp.Step("0", "refill", 5, 15, "b", "b")


def test_failures_are_exceptions_with_the_librarys_message(town: hdcarp.Instance, tmp_path: Path) -> None:
    with pytest.raises(OSError, match="absent"):
        hdcarp.load(tmp_path / "absent.json")
    with pytest.raises(ValueError, match="colour"):
        hdcarp.load(RIVERSIDE, colour="red")
    with pytest.raises(hdcarp.InputError, match="NUL"):
        hdcarp.load(f"{RIVERSIDE}\0.osm")
    with pytest.raises(hdcarp.InputError, match=r"time.limit"):
        hdcarp.solve(town, time_limit=-1)
    with pytest.raises(hdcarp.InfeasibleError, match="capacity") as raised:
        hdcarp.solve(hdcarp.from_dict(STREETS, capacity=1))
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy)) == (hdcarp.InfeasibleError, str(raised.value))


def test_a_saved_plan_opens_only_with_its_own_instance(plan: hdcarp.Plan, tmp_path: Path) -> None:
    plan.save(tmp_path / "plan.json")
    assert hdcarp.load_plan(tmp_path / "plan.json", plan.instance).completion == plan.completion
    with pytest.raises(hdcarp.InvalidPlanError):
        hdcarp.load_plan(tmp_path / "plan.json", plan.instance.replace(vehicles=5))


def test_a_pickle_holds_the_plan_and_its_instance(plan: hdcarp.Plan) -> None:
    copy = pickle.loads(pickle.dumps(plan))
    gc.collect()
    copy.check()
    assert copy.to_json() == plan.to_json() == hdcarp.solve(copy.instance, seed=1, iterations=2000).to_json()


def test_progress_can_end_a_solve_and_its_exception_comes_through(town: hdcarp.Instance) -> None:
    seen: list[hdcarp.Progress] = []

    def stop_at_a_plan(progress: hdcarp.Progress) -> bool:
        seen.append(progress)
        return bool(progress.completion)

    hdcarp.solve(town, time_limit=600, progress=stop_at_a_plan).check()
    assert len(seen[-1].completion) == 3
    assert seen[-1].fraction < 0.5
    with pytest.raises(ZeroDivisionError):
        hdcarp.solve(town, time_limit=600, progress=lambda _: 1 / 0 > 0)


def test_python_runs_during_a_solve_and_ctrl_c_gives_the_best_plan(town: hdcarp.Instance, plan: hdcarp.Plan) -> None:
    # With no callback, the timer can only fire if the solve has released the GIL.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.monotonic()
    with pytest.raises(hdcarp.Interrupted) as raised:
        hdcarp.solve(town, time_limit=120, initial=plan)
    signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - began < 60
    assert raised.value.plan is not None
    assert not plan.is_better_than(raised.value.plan)
