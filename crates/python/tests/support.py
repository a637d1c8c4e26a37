"""Running the package and its command."""

import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import xarray
import zenwet

CHECKOUT = Path(__file__).resolve().parents[3]
PROGRAM = Path(sysconfig.get_path("scripts")) / "zenwet"


def solve(days: zenwet.Simulation, **flags: Any) -> xarray.Dataset:
    observations = flags.pop("observations", days.observations)
    return zenwet.process(observations, products=days.products, offline=True, **flags)


def command(*words: str | Path, status: int = 0) -> str:
    """Runs the `zenwet` that the wheel installed, and returns its standard output."""
    done = subprocess.run(
        [PROGRAM, *words], capture_output=True, text=True, check=False
    )
    assert done.returncode == status, done.stderr
    return done.stdout
