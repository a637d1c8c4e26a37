"""A small simulated network for the batch scripts: GPS at 300 s, for any number of days."""

import datetime
import subprocess
from pathlib import Path

FIRST_DAY = datetime.date(2024, 5, 1)
DAYS_AT_ONCE = 25


def simulate_network(zenwet: Path, folder: Path, stations: int, days: int) -> list[str]:
    """Writes the files, and gives the arguments that make `zenwet process` take them."""
    for start in range(0, days, DAYS_AT_ONCE):
        date, count = (
            FIRST_DAY + datetime.timedelta(start),
            min(DAYS_AT_ONCE, days - start),
        )
        flags = [
            f"--out={folder}",
            f"--date={date}",
            f"--days={count}",
            f"--stations={stations}",
            "--systems=G",
            "--interval=300",
        ]
        subprocess.run([zenwet, "simulate", *flags], check=True, capture_output=True)
    return [
        str(folder / "observations"),
        f"--products={folder / 'products'}",
        "--offline",
        f"--cache={folder / 'cache'}",
    ]
