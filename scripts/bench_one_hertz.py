#!/usr/bin/env python3
"""Time `zenwet process` on one simulated multi-system day at 30 s and at 1 s.

Exits 1 if the 1 Hz day takes more than thirty times as long, or 500 MB or more.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LARGEST_RATIO = 30.0
LARGEST_MEGABYTES = 500.0


def run_once(command: list[str]) -> tuple[float, float, float]:
    """Wall seconds, processor seconds and peak megabytes of one process."""
    start = time.perf_counter()
    child = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"this failed: {' '.join(command)}")
    return (
        time.perf_counter() - start,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss * 1024 / 1e6,
    )


def measure(
    zenwet: str, folder: Path, interval_s: int, runs: int
) -> tuple[float, float]:
    """The median wall time and the peak memory at one interval."""
    day = folder / str(interval_s)
    simulate = [
        zenwet,
        "simulate",
        "--out",
        str(day),
        "--systems",
        "GRECJ",
        "--interval",
        str(interval_s),
    ]
    subprocess.run(simulate, check=True, capture_output=True)
    [observations] = (day / "observations").iterdir()
    process = [
        zenwet,
        "process",
        str(observations),
        "--products",
        str(day / "products"),
        "--offline",
    ]
    results = [
        run_once([*process, "--out", str(day / f"out-{run}")]) for run in range(runs)
    ]
    wall_s, processor_s, megabytes = (
        statistics.median(column) for column in zip(*results, strict=True)
    )
    print(
        f"{interval_s:2} s data, {observations.stat().st_size / 1e6:4.0f} MB file: "
        f"{wall_s:.3f} s ({processor_s:.3f} s of processor), {megabytes:.0f} MB"
    )
    return wall_s, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", help="a release build of the program")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        usual_s, _ = measure(arguments.zenwet, Path(folder), 30, arguments.runs)
        dense_s, megabytes = measure(arguments.zenwet, Path(folder), 1, arguments.runs)
    print(f"1 Hz takes {dense_s / usual_s:.1f} times as long")
    return int(dense_s > LARGEST_RATIO * usual_s or megabytes >= LARGEST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
