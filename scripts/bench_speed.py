#!/usr/bin/env python3
"""Time zenwet beside RTKLIB's rnx2rtkp on ESBC 2020-177, and on a network day of renamed copies.

Needs GNU time, rnx2rtkp (Debian's rtklib) and crx2rnx (hatanaka on PyPI). Whole processes are
timed in turn, with the files in the page cache. Exits 1 if a target is missed.
"""

import argparse
import gzip
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

DAY = "days/2020-177/"
OBSERVATIONS = DAY + "ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"
NAVIGATION = DAY + "ESBC00DNK_R_20201770000_01D_MN.rnx.gz"
# rnx2rtkp tells a file's kind from its extension.
PRODUCTS = {
    "before.sp3": DAY + "GRG0MGXFIN_20201760000_01D_15M_ORB.SP3.gz",
    "day.sp3": DAY + "GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz",
    "day.clk": DAY + "GRG0MGXFIN_20201770000_01D_30S_CLK.CLK.gz",
    "igs14.atx": "antex/igs14_2134.atx.gz",
    "sites.blq": "tides/fes2004_3247_sites.blq.gz",
}
# Static PPP with GPS, GLONASS and Galileo, gradients and tides; forward filter only.
PEER_SETTINGS = {
    "pos1-posmode": "ppp-static",
    "pos1-frequency": "l1+l2",
    "pos1-soltype": "forward",
    "pos1-elmask": "7",
    "pos1-tidecorr": "otl",
    "pos1-ionoopt": "dual-freq",
    "pos1-tropopt": "est-ztdgrad",
    "pos1-sateph": "precise",
    **{f"pos1-posopt{number}": "on" for number in range(1, 5)},
    "pos1-navsys": "13",
    "pos2-armode": "off",
    "pos2-slipthres": "0.05",
    "pos2-rejionno": "30",
    "stats-prntrop": "0.00005",
    "out-outstat": "state",
    "ant1-anttype": "*",
    "file-satantfile": "igs14.atx",
    "file-rcvantfile": "igs14.atx",
    "file-blqfile": "sites.blq",
}


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s ({self.cpu_seconds:.2f} s of CPU), {self.megabytes:.0f} MB"


class Bench:
    def __init__(self, zenwet: Path, data: Path, folder: Path, runs: int) -> None:
        self.zenwet, self.data, self.folder, self.runs = zenwet, data, folder, runs
        self.packed_products = [str(data / path) for path in PRODUCTS.values()]
        self.misses = 0

    def measure(self, command: list[str]) -> Cost:
        shutil.rmtree(self.folder / "out", ignore_errors=True)
        timed = ["/usr/bin/time", "-f", "%U %S %M", "-o", "cost", *command]
        start = time.perf_counter()
        subprocess.run(
            timed,
            cwd=self.folder,
            check=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        seconds = time.perf_counter() - start
        user, system, kilobytes = map(float, (self.folder / "cost").read_text().split())
        return Cost(seconds, user + system, kilobytes * 1024 / 1e6)

    def in_turn(self, *commands: list[str]) -> list[Cost]:
        """Each command's median time and largest memory."""
        rounds = [[self.measure(one) for one in commands] for _ in range(self.runs)]
        return [
            Cost(
                statistics.median(cost.seconds for cost in costs),
                statistics.median(cost.cpu_seconds for cost in costs),
                max(cost.megabytes for cost in costs),
            )
            for costs in zip(*rounds, strict=True)
        ]

    def process(self, observations: str, products: list[str], *flags: str) -> list[str]:
        named = [word for path in products for word in ("--products", path)]
        fixed = ["--offline", "--cache", "cache", "--out", "out"]
        return [str(self.zenwet), "process", observations, *fixed, *named, *flags]

    def judge(self, text: str, is_met: bool) -> None:
        print(f"  {text}{'' if is_met else '  <- missed'}", flush=True)
        self.misses += not is_met

    def day(self) -> None:
        plain = {**PRODUCTS, "day.crx": OBSERVATIONS, "day.20p": NAVIGATION}
        for name, path in plain.items():
            text = gzip.decompress((self.data / path).read_bytes())
            (self.folder / name).write_bytes(text)
        subprocess.run(["crx2rnx", "-f", "day.crx"], cwd=self.folder, check=True)
        lines = [f"{key}={value}\n" for key, value in PEER_SETTINGS.items()]
        (self.folder / "peer.conf").write_text("".join(lines))
        archived = str(self.data / OBSERVATIONS)
        for sampling, least, limit_mb in (("300", 15, 100), ("30", 25, 150)):
            flags = ["--sampling", sampling]
            peer, ours, packed, one_thread = self.in_turn(
                ["rnx2rtkp", "-k", "peer.conf", "-ti", sampling, "-o", "peer.pos"]
                + ["day.rnx", "day.20p", "day.sp3", "day.clk"],
                self.process("day.rnx", list(PRODUCTS), *flags),
                self.process(archived, self.packed_products, *flags),
                self.process("day.rnx", list(PRODUCTS), *flags, "--jobs", "1"),
            )
            solved = (self.folder / "peer.pos.stat").read_text().count("$TROP")
            print(f"ESBC at {sampling} s\n  rnx2rtkp: {peer}, {solved} epochs")
            ratio = peer.seconds / ours.seconds
            self.judge(
                f"zenwet: {ours}; {ratio:.1f} times as fast",
                ratio >= least and ours.megabytes < limit_mb,
            )
            ratio = packed.seconds / ours.seconds
            self.judge(f"as archived: {packed}; {ratio:.2f} times as long", ratio <= 2)
            ratio = peer.seconds / one_thread.seconds
            print(f"  one thread: {one_thread}; {ratio:.1f} times as fast")
        clocks = str(self.data / PRODUCTS["day.clk"])
        (floor,) = self.in_turn(["gzip", "-t", archived, clocks])
        print(f"gzip, only unpacking the observations and clocks: {floor}")

    def stations(self, count: int) -> str:
        """A folder of copies of ESBC, each with its own name in its header."""
        text = gzip.decompress((self.data / OBSERVATIONS).read_bytes())
        header, mark, body = text.partition(b"END OF HEADER")
        packed_body = gzip.compress(mark + body, 6)
        folder = self.folder / f"stations-{count}"
        folder.mkdir()
        for number in range(count):
            renamed = header.replace(b"ESBC00DNK", b"%04d00DNK" % number)
            path = folder / f"{number:04d}.crx.gz"
            path.write_bytes(gzip.compress(renamed) + packed_body)
        return folder.name

    def network(self, count: int) -> None:
        few, many = self.stations(count // 10), self.stations(count)
        runs = [
            self.process(folder, self.packed_products, "--jobs", jobs)
            for folder, jobs in ((few, "2"), (few, "1"), (many, "2"))
        ]
        # A shared machine's speed drifts within minutes, so jobs are compared in short turns.
        two, one = self.in_turn(*runs[:2])
        print(f"{count // 10} stations\n  two jobs: {two}\n  one job: {one}")
        ratio = one.seconds / two.seconds
        self.judge(f"two jobs are {ratio:.2f} times as fast as one", ratio >= 1.8)
        whole = self.measure(runs[2])
        results = len(list((self.folder / "out").glob("*.csv")))
        print(f"{results} stations, two jobs: {whole}")
        scaled_s = whole.seconds * 1300 / count
        self.judge(
            f"{scaled_s:.0f} s for 1300", scaled_s <= 90 and whole.megabytes < 1000
        )
        ratio = whole.seconds / two.seconds
        self.judge(f"ten times the stations take {ratio:.1f} times as long", ratio < 11)

    def epochs(self) -> None:
        commands = []
        for interval in ("300", "30", "3"):
            name = f"simulated-{interval}"
            simulate = ["simulate", "--out", name, "--interval", interval]
            self.measure([str(self.zenwet), *simulate])
            inputs = f"{name}/observations", [f"{name}/products"]
            commands.append(self.process(*inputs, "--sampling", interval, "--jobs=1"))
        costs = self.in_turn(*commands)
        print(f"simulated day, every epoch filtered, one thread\n  288: {costs[0]}")
        for epochs, (few, many) in zip((2880, 28800), pairwise(costs), strict=True):
            ratio = many.seconds / few.seconds
            self.judge(f"{epochs}: {many}; {ratio:.1f} times as long", ratio < 11)


def main() -> int:
    parts = ["day", "network", "epochs"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="a release build")
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--stations", type=int, default=1300, help="4 MB of disk each")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = given.zenwet.resolve(), given.data.resolve(), Path(folder)
        bench = Bench(*paths, given.runs)
        if "day" in given.only:
            bench.day()
        if "epochs" in given.only:
            bench.epochs()
        if "network" in given.only:
            bench.network(given.stations)
    return 1 if bench.misses else 0


if __name__ == "__main__":
    sys.exit(main())
