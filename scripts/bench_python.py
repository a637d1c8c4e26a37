#!/usr/bin/env python3
"""Time a batch from Python beside the same batch on the command line.

Run it with the Python that has the wheel, of the same profile as the program. The batch is
renamed copies of ESBC 2020-177. Python's time is that of a whole new process, with importing
xarray and making the dataset. Exits 1 if it is over 10 % longer. Needs GNU time.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from bench_speed import Bench

IN_PYTHON = """
import sys, zenwet
count, folder, *products = sys.argv[1:]
data = zenwet.process(folder, products=products, offline=True, cache="cache", out="out")
assert data.ztd.notnull().any("time").sum() == int(count)
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="a release build, made by Cargo")
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--stations", type=int, default=300, help="4 MB of disk each")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = given.zenwet.resolve(), given.data.resolve(), Path(folder)
        bench = Bench(*paths, given.runs)
        stations, products = bench.stations(given.stations), bench.packed_products
        command, python, imports = bench.in_turn(
            bench.process(stations, products),
            [sys.executable, "-c", IN_PYTHON, str(given.stations), stations, *products],
            [sys.executable, "-c", "import netCDF4, xarray, zenwet"],
        )
    print(f"{given.stations} stations\n  command line: {command}")
    ratio = python.seconds / command.seconds
    bench.judge(f"Python: {python}; {ratio:.3f} times as long", ratio <= 1.1)
    print(f"  of which starting Python and importing: {imports}")
    return 1 if bench.misses else 0


if __name__ == "__main__":
    sys.exit(main())
