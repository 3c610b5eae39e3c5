"""Prioritised arc routing: which plough, gritter or sweeper serves which street.

instance = hdcarp.load("town.osm", vehicles=4, skip_unreachable=True)
plan = hdcarp.solve(instance, time_limit=1)
plan.save("report.html")
"""

from ._errors import (
    Error,
    FileError,
    InfeasibleError,
    InputError,
    InvalidPlanError,
    NoPlanError,
    TooLargeError,
    UnsupportedError,
)
from ._geo import from_geodataframe, from_osmnx
from ._instance import Instance, from_dict, load
from ._library import version as _version
from ._plan import Plan, Step, load_plan
from ._solve import Interrupted, Progress, solve
from ._spread import spread

__version__ = _version()
__all__ = [
    "Error",
    "FileError",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "InvalidPlanError",
    "NoPlanError",
    "Plan",
    "Progress",
    "Step",
    "TooLargeError",
    "UnsupportedError",
    "from_dict",
    "from_geodataframe",
    "from_osmnx",
    "load",
    "load_plan",
    "solve",
    "spread",
]
