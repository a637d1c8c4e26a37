#!/usr/bin/env python3
"""Show that a batch's peak memory does not grow with its size: 100 station-days against 1,000.

Exits 1 if ten times the stations, or ten times the days, take over a quarter more memory.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from simulated_network import simulate_network

STATIONS_AND_DAYS = [(10, 10), (100, 10), (10, 100)]
LARGEST_GROWTH = 1.25


def measure(words: list[str]) -> tuple[float, float]:
    """A command's peak resident memory in MB, and its processor time in seconds."""
    child = subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(words)}")
    return usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the program, built with --release")
    zenwet = parser.parse_args().zenwet.resolve()
    print(
        "| Stations | Days | Peak memory (MB) | Processor time (s) | Rerun, all up to date (s) |"
    )
    print("|---|---|---|---|---|")
    peaks_mb = []
    for stations, days in STATIONS_AND_DAYS:
        with tempfile.TemporaryDirectory() as name:
            inputs = simulate_network(zenwet, Path(name), stations, days)
            words = [
                str(zenwet),
                "process",
                *inputs,
                "--jobs=2",
                f"--out={name}/results",
            ]
            (peak_mb, time_s), (_, rerun_s) = measure(words), measure(words)
            if len(list(Path(name).glob("results/*.csv"))) != stations * days:
                sys.exit("some results are missing")
        peaks_mb.append(peak_mb)
        print(
            f"| {stations} | {days} | {peak_mb:.1f} | {time_s:.1f} | {rerun_s:.2f} |",
            flush=True,
        )
    sys.exit(0 if max(peaks_mb) <= LARGEST_GROWTH * peaks_mb[0] else 1)


if __name__ == "__main__":
    main()
