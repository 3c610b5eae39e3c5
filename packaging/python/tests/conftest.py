"""These tests run against the installed package. HDCARP names the command that it is compared with."""

import os
import subprocess
from pathlib import Path

import pytest

import hdcarp

ROOT = Path(__file__).resolve().parents[3]
RIVERSIDE = ROOT / "examples" / "riverside.json"


def command(*words: object) -> str:
    line = [os.environ["HDCARP"], *map(str, words)]
    return subprocess.run(line, check=True, capture_output=True, encoding="utf-8").stdout


@pytest.fixture(scope="session")
def town() -> hdcarp.Instance:
    return hdcarp.load(RIVERSIDE)


@pytest.fixture(scope="session")
def plan(town: hdcarp.Instance) -> hdcarp.Plan:
    return hdcarp.solve(town, seed=1, iterations=2000)
