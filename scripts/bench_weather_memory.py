#!/usr/bin/env python3
"""Show that memory follows the job, with ten years of 1-minute weather in one file.

Exits 1 if one day takes over 200 MB, or the ten years over 500 MB.
"""

import argparse
import datetime
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from bench_batch_memory import measure

FIRST_DAY = datetime.date(2015, 1, 1)
DAYS = 3653
DAY_MB, DECADE_MB = 200, 500


def write_table(
    path: Path, header: str, step_min: int, days: range, values: Callable[[int], str]
) -> None:
    """Every day has the same values, which are made from the minute of the day."""
    rests = [
        f"T{minute // 60:02}:{minute % 60:02}Z,{values(minute)}\n"
        for minute in range(0, 1440, step_min)
    ]
    with path.open("w") as file:
        file.write(header + "\n")
        for day in days:
            date = str(FIRST_DAY + datetime.timedelta(day))
            file.write(date + date.join(rests))


def weather(minute: int) -> str:
    wave = math.sin(math.tau * minute / 1440)
    return f"{1010 + wave:.2f},{15 + 4 * wave:.1f},{60 - 10 * wave:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the program, built with --release")
    zenwet = str(parser.parse_args().zenwet.resolve())
    with tempfile.TemporaryDirectory() as name:
        log = Path(name, "SIMU.csv")
        header = "time,station_pressure_hpa,temperature_c,humidity"
        write_table(log, header, 1, range(DAYS), weather)
        for series, days in [("day", range(2000, 2001)), ("decade", range(DAYS))]:
            path = Path(name, f"SIMU_{series}.csv")
            write_table(path, "time,ztd_mm", 10, days, lambda _: "2450.0")
        simulate = [zenwet, "simulate", f"--out={name}", "--interval=300"]
        subprocess.run(simulate, check=True, capture_output=True)

        process = ["process", f"{name}/observations", f"--products={name}/products"]
        pwv = ["pwv", "--site=36.1,140.1,30", f"--out={name}/pwv.csv"]
        jobs = [
            ("process, one day", [*process, f"--out={name}/results"], DAY_MB),
            ("pwv, one day", [*pwv, f"{name}/SIMU_day.csv"], DAY_MB),
            ("pwv, ten years at 10 min", [*pwv, f"{name}/SIMU_decade.csv"], DECADE_MB),
        ]
        print(f"The weather file has {log.stat().st_size / 1e6:.0f} MB.\n")
        print("| Job | Peak memory (MB) | Processor time (s) |\n|---|---|---|")
        is_within = True
        for job, words, limit_mb in jobs:
            peak_mb, time_s = measure([zenwet, *words, "--offline", f"--met={log}"])
            print(f"| {job} | {peak_mb:.0f} | {time_s:.1f} |", flush=True)
            is_within &= peak_mb <= limit_mb
    sys.exit(0 if is_within else 1)


if __name__ == "__main__":
    main()
