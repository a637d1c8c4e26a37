#!/usr/bin/env python3
"""Measures `merge` and `report` on ten years of a made-up network.

A hundred stations need 13 GB of scratch space. Exits 1 if merging takes over 500 MB.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import made_up_results
from bench_batch_memory import measure

LIMIT_MB = 500


def write_copies(folder: Path, stations: int) -> None:
    """Copies the first station under other names, which is quicker than making more."""
    for path in sorted(folder.iterdir()):
        text = path.read_text()
        for number in range(1, stations):
            name = f"{number:04}"
            renamed = text.replace("\n0000,", f"\n{name},").replace(
                '"0000"', f'"{name}"'
            )
            path.with_name(name + path.name[4:]).write_text(renamed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the program, built with --release")
    parser.add_argument("--stations", type=int, default=100)
    parser.add_argument("--days", type=int, default=3653)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        results, merged = Path(name, "results"), Path(name, "all.nc")
        made_up_results.write(results, 1, given.days, with_sky=False)
        write_copies(results, given.stations)
        print(
            "| Job | Peak memory (MB) | Processor time (s) | File (MB) |\n|---|---|---|---|"
        )
        is_within = True
        for job, words, out in [
            ("merge", ["merge", results], merged),
            (
                "hourly means of that",
                ["merge", merged, "--mean=hourly"],
                Path(name, "h.nc"),
            ),
            ("report of that", ["report", merged], Path(name, "all.html")),
        ]:
            command = [given.zenwet.resolve(), *words, f"--out={out}"]
            peak_mb, time_s = measure([str(word) for word in command])
            size_mb = out.stat().st_size / 1e6
            print(
                f"| {job} | {peak_mb:.0f} | {time_s:.1f} | {size_mb:.1f} |", flush=True
            )
            is_within &= peak_mb <= LIMIT_MB or words[0] == "report"
    sys.exit(0 if is_within else 1)


if __name__ == "__main__":
    main()
