"""The command line, which is read before anything is installed so that a mistake costs no time."""

import argparse
import math
import os
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILT_COMMAND = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "hdcarp"
RELEASE = (ROOT / "packaging" / "last-release").read_text(encoding="utf-8").strip()


@dataclass(frozen=True)
class Settings:
    groups: dict[str, list[Path]]
    output: Path
    command: Path
    must_build: bool
    peer: str
    release_command: Path | None
    venv: Path | None
    variants: list[str]
    seeds: int
    jobs: int
    peer_limits: list[float]
    # Ours; None for a ladder that goes on until the peer's quality is reached.
    limits: list[float] | None
    curve_limit: float


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("it must be a number of seconds above 0")
    return float(text)


def limits(text: str) -> list[float]:
    return sorted({seconds(part) for part in text.split(",")})


def instances(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    return sorted(file for file in path.rglob("*") if file.suffix.lower() in (".npz", ".json") and file.is_file())


def parse() -> Settings:
    parser = argparse.ArgumentParser(
        prog="run.py", description="Compare hdcarp with another solver, or its last release."
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="an instance (.npz or JSON) or a folder; each is a group")
    add("--output", "-o", type=Path, required=True, metavar="FOLDER", help="where the tables and the plot go")
    add("--peer", choices=["ortools", "pyvrp", "release"], default="ortools", help="default: ortools")
    add("--every", type=count, default=1, metavar="N", help="take every Nth file of a folder")
    add("--variants", choices=["P", "U", "P,U"], metavar="P,U", help="default: both; U for PyVRP")
    add("--seeds", type=count, default=3, metavar="N", help="runs per file and variant (default: 3)")
    add("--jobs", type=count, default=1, metavar="N", help="runs at once, each on one thread")
    add("--peer-limits", type=limits, default="0.1,1,10", metavar="S,...", help="the peer's limits (default: 0.1,1,10)")
    add("--limits", type=limits, metavar="S,...", help="our limits (default: 0.001,0.002,0.005 and so on)")
    add("--curve-limit", type=seconds, default=1, metavar="S", help="our longest limit in the plot (default: 1)")
    add("--command", type=Path, metavar="FILE", help="the hdcarp to run (default: a fresh release build)")
    add("--release-command", type=Path, metavar="FILE", help="the last release (default: built in a temporary folder)")
    add("--venv", type=Path, metavar="FOLDER", help="keep the environment here, and use it again")
    args = parser.parse_args()

    groups = {}
    for path in dict.fromkeys(args.paths):
        shares_name = any(other != path and other.name == path.name for other in args.paths)
        files = groups[str(path) if shares_name or not path.name else path.name] = instances(path)[:: args.every]
        if not files:
            parser.error(f"{path} is neither a file nor a folder with .npz or .json files")
    for command in filter(None, (args.command, args.release_command)):
        if not (command.is_file() and os.access(command, os.X_OK)):
            parser.error(f"{command} is not a program")
    try:
        args.output.mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        parser.error(f"cannot write {args.output}: {cause}")
    return Settings(
        groups=groups,
        output=args.output,
        command=(args.command or BUILT_COMMAND).resolve(),
        must_build=args.command is None,
        peer=args.peer,
        release_command=args.release_command and args.release_command.resolve(),
        venv=args.venv,
        variants=(args.variants or ("U" if args.peer == "pyvrp" else "P,U")).split(","),
        seeds=args.seeds,
        jobs=args.jobs,
        peer_limits=args.peer_limits,
        limits=args.limits,
        curve_limit=args.limits[-1] if args.limits else args.curve_limit,
    )
