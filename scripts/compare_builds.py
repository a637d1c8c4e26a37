#!/usr/bin/env python3
"""Show that tuning moved no result: run two builds on every real day, in several modes.

Exits 1 if a delay or its sigma moved by more than 0.1 mm, or if the builds differ in what they
dropped, fixed or warned of.
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

FIXTURES = Path(__file__).resolve().parent.parent / "fixtures"
LIMIT_MM = 0.1
MODES = [
    "",
    "--sampling 30",
    "--zwd-noise 3",
    "--estimator piecewise",
    "--ambiguities float --cutoff 3",
]

Result = tuple[list[float], object]


def process(zenwet: Path, arguments: list[str]) -> Result:
    """The delays with their sigmas, and the decisions that led to them."""
    with tempfile.TemporaryDirectory() as out:
        fixed = ["--offline", "--cache", f"{out}/cache", "--out", out]
        command = [str(zenwet), "process", *arguments, *fixed]
        subprocess.run(command, check=True, capture_output=True)
        values_mm: list[float] = []
        decisions = []
        for path in sorted(Path(out).glob("*_????-???.csv")):
            rows = list(csv.DictReader(path.read_text().splitlines()))
            cells = [row[name] for row in rows for name in ("ztd_mm", "ztd_sigma_mm")]
            values_mm += [float(cell or 0) for cell in cells]
            summary = json.loads(path.with_suffix(".json").read_text())
            rates = summary["ambiguities"]["by_system"].values()
            decisions += [
                [(row["satellites"], row["flag"]) for row in rows],
                summary["dropped"],
                [rate["fixed_arcs"] for rate in rates],
                [warning["code"] for warning in summary["warnings"]],
            ]
    return values_mm, decisions


def change_mm(before: Result, after: Result) -> float:
    if before[1] != after[1]:
        return math.inf
    return max(abs(old - new) for old, new in zip(before[0], after[0], strict=True))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builds", type=Path, nargs=2, metavar="ZENWET")
    parser.add_argument("data", type=Path, help="the folder of real data")
    given = parser.parse_args()
    cases = tomllib.loads((FIXTURES / "cases.toml").read_text())["case"]
    largest_mm = 0.0
    for mode in MODES:
        changes = []
        for case in cases:
            arguments = [str(given.data / case["observations"]), *mode.split()]
            arguments += [f"--products={given.data / one}" for one in case["products"]]
            results = [process(build.resolve(), arguments) for build in given.builds]
            changes.append((change_mm(*results), case["name"]))
        worst_mm, name = max(changes)
        print(f"{mode or 'default'}: {len(cases)} days, {worst_mm:.2f} mm ({name})")
        largest_mm = max(largest_mm, worst_mm)
    return 0 if largest_mm <= LIMIT_MM else 1


if __name__ == "__main__":
    sys.exit(main())
