#!/usr/bin/env python3
"""Print the two tables of docs/accuracy.md: each real day against its reference, and how far each
model and option moves the delay."""

import argparse
import bisect
import csv
import json
import math
import subprocess
import tempfile
import tomllib
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from statistics import fmean, median

# Seconds of UTC to millimetres.
Series = dict[float, float]

GPS_MINUS_UTC_S = {"2017-01": 18, "2015-07": 17, "2012-07": 16}
POLE_AND_BIASES = ("*.erp", "*.ERP*", "*.DCB", "*.BIA*")
FIXTURES = Path(__file__).resolve().parent.parent / "fixtures"
HARMONICS = "tides/fes2004_Cnm-Snm.dat.gz"
GPT3 = "troposphere/gpt3_5.grd.gz"
EFFECTS = [
    "solid-tide",
    "antenna-variations",
    "wind-up",
    "ocean-loading",
    "gradients",
    "correlated-errors",
    "estimated-weights",
    "attitude",
    "shapiro",
]
OPTIONS = [
    "--zwd-noise 3",
    "--estimator piecewise",
    "--cutoff 10",
    "--cutoff 15",
    "--mapping niell",
    "--mapping cfa",
    "--systems G",
    "--ambiguities float",
]


@dataclass(frozen=True)
class Case:
    name: str
    observations: Path
    products: tuple[Path, ...]
    systems: str
    clock_interval_s: int
    reference: Path
    marker_m: tuple[float, ...]


@dataclass
class Result:
    ztd_mm: Series
    marker_m: list[float]


def seconds(text: str) -> float:
    return datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def rms(values: list[float]) -> float:
    return math.sqrt(fmean(value * value for value in values))


def process(zenwet: Path, case: Case, flags: list[str]) -> Result:
    with tempfile.TemporaryDirectory() as out:
        command = [str(zenwet), "process", str(case.observations), "--offline"]
        command += ["--out", out, "--cache", f"{out}/cache", *flags]
        command += [f"--products={path}" for path in case.products]
        subprocess.run(command, check=True, capture_output=True)
        (summary,) = Path(out).glob("*.json")
        filled = [row for row in rows(summary.with_suffix(".csv")) if row["ztd_mm"]]
        return Result(
            {seconds(row["time"]): float(row["ztd_mm"]) for row in filled},
            json.loads(summary.read_text())["marker_xyz_m"],
        )


def minus(ours: Result, other: Result) -> list[float]:
    common = ours.ztd_mm.keys() & other.ztd_mm.keys()
    return [ours.ztd_mm[time] - other.ztd_mm[time] for time in sorted(common)]


def minus_reference(ours: Result, path: Path) -> list[float]:
    table = rows(path)
    first = table[0]["gps_time"]
    leap_s = next(leap for since, leap in GPS_MINUS_UTC_S.items() if first >= since)
    times = [seconds(row["gps_time"]) - leap_s for row in table]
    values = [float(row["ztd_mm"]) for row in table]
    found = []
    for time, ztd_mm in ours.ztd_mm.items():
        if times[0] <= time <= times[-1]:
            k = max(1, bisect.bisect_left(times, time))
            share = (time - times[k - 1]) / (times[k] - times[k - 1])
            found.append(ztd_mm - (1 - share) * values[k - 1] - share * values[k])
    return found


def print_row(*cells: object) -> None:
    texts = [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("| " + " | ".join(texts) + " |", flush=True)


def print_heading(*names: str) -> None:
    print_row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def print_references(zenwet: Path, cases: list[Case]) -> None:
    print_heading("Station-day", "Systems", "Clocks, s", "Bias", "RMS", "Marker")
    all_mm = []
    for case in cases:
        result = process(zenwet, case, ["--systems", case.systems])
        found_mm = minus_reference(result, case.reference)
        all_mm.append(rms(found_mm))
        marker_mm = f"{1000 * math.dist(result.marker_m, case.marker_m):.1f}"
        labels = case.name, case.systems, case.clock_interval_s
        print_row(*labels, fmean(found_mm), all_mm[-1], marker_mm)
    print_row("Median", "", "", "", median(all_mm), "")


def print_contributions(zenwet: Path, cases: list[Case], data: Path) -> None:
    def with_all_files(case: Case) -> Case:
        folder = case.observations.parent
        more = [path for pattern in POLE_AND_BIASES for path in folder.glob(pattern)]
        return replace(case, products=(*case.products, *more, data / HARMONICS))

    by_name = {case.name: with_all_files(case) for case in cases}
    usual = {name: process(zenwet, case, []) for name, case in by_name.items()}

    def print_variant(label: str, flags: list[str]) -> None:
        results = {name: process(zenwet, case, flags) for name, case in by_name.items()}
        changes = [rms(minus(results[name], usual[name])) for name in by_name]
        changes = [change for change in changes if change > 0]
        print_row(label, len(changes), median(changes), max(changes))

    print_heading("Change", "Days moved", "Median", "Most")
    for text in [f"--without {effect}" for effect in EFFECTS] + OPTIONS:
        print_variant(f"`{text}`", text.split())
    gpt3 = f"--products={data / GPT3}"
    print_variant("`--mapping vmf3`, from GPT3", [gpt3, "--mapping", "vmf3"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the binary")
    parser.add_argument("data", type=Path, help="the folder of real data")
    given = parser.parse_args()
    zenwet, data = given.zenwet.resolve(), given.data.resolve()
    cases = [
        Case(
            case["name"],
            data / case["observations"],
            tuple(data / path for path in case["products"]),
            case["systems"],
            case["clock_interval_s"],
            FIXTURES / case["reference"],
            tuple(case["marker_xyz_m"]),
        )
        for case in tomllib.loads((FIXTURES / "cases.toml").read_text())["case"]
    ]
    print_references(zenwet, cases)
    print()
    print_contributions(zenwet, cases, data)


if __name__ == "__main__":
    main()
