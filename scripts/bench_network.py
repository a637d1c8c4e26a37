#!/usr/bin/env python3
"""Time `zenwet process --network` on five real stations, and on simulated days of 130 and 1,300.

Whole processes are timed on two threads, with the files in the page cache. The simulated files
are made first, in a temporary folder. Exits 1 if a target is missed.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

IBERIA = "days/2008-148"
MODELS = ["antex/igs05_1525.atx.gz", "tides/fes2004_3247_sites.blq.gz"]
LONGEST_FIVE_S = 2.0
LONGEST_LARGE_S = 300.0
MOST_MEMORY_MB = 2000.0
# Ten times the stations may take "about" ten times as long.
LARGEST_RATIO = 12.0


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(words: list[str]) -> Cost:
    with tempfile.TemporaryFile("w+") as said:
        start = time.perf_counter()
        child = subprocess.Popen(words, stdout=said, stderr=said)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            said.seek(0)
            sys.exit(f"failed: {' '.join(words)}\n{said.read()[-2000:]}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


class Bench:
    def __init__(self, zenwet: Path, folder: Path) -> None:
        self.zenwet, self.folder = zenwet, folder
        self.misses: list[str] = []

    def row(self, name: str, stations: int, inputs: list[str], runs: int) -> Cost:
        """Prints the median time and the largest memory, and the time of a rerun."""
        out, cache = self.folder / "out", self.folder / "cache"
        fixed = ["--network", "--jobs=2", "--offline", f"--cache={cache}"]
        words = [str(self.zenwet), "process", *inputs, *fixed, f"--out={out}"]
        costs = []
        for _ in range(runs):
            shutil.rmtree(out, ignore_errors=True)
            costs.append(measure(words))
        if len(list(out.glob("*.csv"))) != stations:
            sys.exit(f"{name}: some results are missing")
        cost = Cost(
            statistics.median(one.seconds for one in costs),
            statistics.median(one.cpu_seconds for one in costs),
            max(one.megabytes for one in costs),
        )
        print(
            f"| {name} | {stations} | {cost.seconds:.2f} | {cost.cpu_seconds:.2f} "
            f"| {cost.megabytes:.0f} | {measure(words).seconds:.2f} |",
            flush=True,
        )
        return cost

    def judge(self, target: str, is_met: bool) -> None:
        if not is_met:
            self.misses.append(target)

    def iberia(self, data: Path, runs: int) -> None:
        products = [f"--products={data / path}" for path in [IBERIA, *MODELS]]
        for clocks in ["auto", "free"]:
            inputs = [str(data / IBERIA), *products, f"--satellite-clocks={clocks}"]
            cost = self.row(f"Iberia 2008-148, {clocks} clocks", 5, inputs, runs)
            self.judge(
                f"five stations with {clocks} clocks in under {LONGEST_FIVE_S} s",
                cost.seconds < LONGEST_FIVE_S,
            )

    def simulated(self, stations: int, systems: str, interval_s: int) -> Cost:
        files = self.folder / "simulated"
        flags = [
            f"--out={files}",
            f"--stations={stations}",
            f"--systems={systems}",
            f"--interval={interval_s}",
        ]
        measure([str(self.zenwet), "simulate", *flags])
        inputs = [str(files / "observations"), f"--products={files / 'products'}"]
        cost = self.row(f"Simulated, {systems} at {interval_s} s", stations, inputs, 1)
        shutil.rmtree(files)
        return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the program, built with --release")
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--runs", type=int, default=5, help="of the five stations")
    parser.add_argument("--stations", type=int, default=1300, help="of the large day")
    parser.add_argument("--systems", default="G", help="of the simulated days")
    parser.add_argument(
        "--interval", type=int, default=300, help="of the simulated observations, in s"
    )
    given = parser.parse_args()
    print(
        "| Day | Stations | Time, s | Processor time, s | Peak memory, MB | Rerun, s |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(given.zenwet.resolve(), Path(name))
        bench.iberia(given.data, given.runs)
        small, large = (
            bench.simulated(count, given.systems, given.interval)
            for count in [given.stations // 10, given.stations]
        )
    ratio = large.seconds / small.seconds
    print(f"\nTen times the stations take {ratio:.1f} times as long.")
    bench.judge(
        f"the day in under {LONGEST_LARGE_S} s", large.seconds < LONGEST_LARGE_S
    )
    bench.judge(
        f"the day in under {MOST_MEMORY_MB} MB", large.megabytes < MOST_MEMORY_MB
    )
    bench.judge(f"at most {LARGEST_RATIO} times as long", ratio <= LARGEST_RATIO)
    for target in bench.misses:
        print(f"missed: {target}")
    sys.exit(1 if bench.misses else 0)


if __name__ == "__main__":
    main()
