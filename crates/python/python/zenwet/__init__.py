"""Zenith total delay and precipitable water vapour from GNSS, as xarray datasets.

Each function is the command of the same name, and takes its flags as keywords::

    data = zenwet.process("rinex", met="logger.csv", met_timezone="+01:00")
    data.pwv.plot.line(x="time")

`open` reads results that are on disk.
"""

from ._commands import compare, fetch, merge, open, process, pwv, report, simulate
from ._errors import (
    BadInputWarning,
    DoubtfulWarning,
    FailureWarning,
    InputError,
    OutputError,
    UsageError,
    ZenwetError,
    ZenwetWarning,
)
from ._native import VERSION
from ._results import Fetched, Simulation

__version__ = VERSION
__all__ = [
    "BadInputWarning",
    "DoubtfulWarning",
    "FailureWarning",
    "Fetched",
    "InputError",
    "OutputError",
    "Simulation",
    "UsageError",
    "ZenwetError",
    "ZenwetWarning",
    "compare",
    "fetch",
    "merge",
    "open",
    "process",
    "pwv",
    "report",
    "simulate",
]
