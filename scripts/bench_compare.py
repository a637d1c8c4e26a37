#!/usr/bin/env python3
"""Time `zenwet pwv` and `zenwet compare` on a year of Tucson's delays and soundings."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SITE = "32.229838,-110.953928,762.2"
LIMIT_S = 1.0


def timed(command: list[str], runs: int) -> tuple[float, str]:
    """The median wall time in seconds, and the last run's output."""
    seconds: list[float] = []
    output = ""
    for _ in range(runs):
        start = time.perf_counter()
        done = subprocess.run(command, check=True, capture_output=True, text=True)
        seconds.append(time.perf_counter() - start)
        output = done.stdout
    return statistics.median(seconds), output


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the binary")
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--runs", type=int, default=9)
    arguments = parser.parse_args()
    zenwet = str(arguments.zenwet.resolve())
    tucson = arguments.data / "met" / "tucson"

    with tempfile.TemporaryDirectory() as folder:
        table = str(Path(folder) / "pwv.csv")
        delays = str(tucson / "SA46hr_2017.plt.gz")
        pwv = [zenwet, "pwv", delays, "--site", SITE, "--out", table]
        compare = [zenwet, "compare", table, "--sonde", str(tucson), "--json"]
        pwv_s, _ = timed(pwv, arguments.runs)
        compare_s, output = timed(compare, arguments.runs)

    found = json.loads(output)
    print(f"pwv      {pwv_s:.3f} s")
    print(
        f"compare  {compare_s:.3f} s, {found['n']} pairs, RMS {found['rms_mm']:.2f} mm"
    )
    print(f"together {pwv_s + compare_s:.3f} s (limit {LIMIT_S} s)")
    return int(pwv_s + compare_s >= LIMIT_S)


if __name__ == "__main__":
    sys.exit(main())
