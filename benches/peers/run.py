#!/usr/bin/env python3
"""Runs a comparison in a throwaway virtual environment. It needs only the standard library."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from settings import HERE, RELEASE, ROOT, parse


def interpreter(folder: Path) -> Path:
    """The Python of an environment in this folder that has the requirements."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", str(HERE / "requirements.txt")]
    subprocess.run([python, *install], check=True)
    return python


def build_release(folder: Path) -> Path:
    """The command of the last release, built in this folder from the repository's history."""
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
    subprocess.run(["git", "-C", folder, "checkout", "--quiet", "--detach", RELEASE], check=True)
    subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", "target"], cwd=folder, check=True)
    return folder / "target" / "release" / "hdcarp"


def main() -> int:
    settings = parse()
    try:
        if settings.must_build:
            subprocess.run(["cargo", "build", "--release", "--bin", "hdcarp"], cwd=ROOT, check=True)
        with tempfile.TemporaryDirectory(prefix="hdcarp-peers-") as scratch:
            python = interpreter(settings.venv or Path(scratch) / "venv")
            arguments = sys.argv[1:]
            if settings.peer == "release" and not settings.release_command:
                arguments.insert(0, f"--release-command={build_release(Path(scratch) / 'release')}")
            one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
            return subprocess.call([python, "-B", HERE / "compare.py", *arguments], env=one_thread)
    except (OSError, subprocess.CalledProcessError) as cause:
        print(f"cannot set up the comparison: {cause}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
