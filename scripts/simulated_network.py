"""A small simulated network for the batch scripts: renamed copies of one GPS station at 300 s."""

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
            "--systems=G",
            "--interval=300",
        ]
        subprocess.run([zenwet, "simulate", *flags], check=True, capture_output=True)
    copies = folder / "copies"
    copies.mkdir()
    for original in (folder / "observations").iterdir():
        text = original.read_text()
        for name in (f"S{number:03}" for number in range(stations)):
            (copies / original.name.replace("SIMU", name)).write_text(
                text.replace("SIMU ", f"{name} ")
            )
    return [
        str(copies),
        f"--products={folder / 'products'}",
        "--offline",
        f"--cache={folder / 'cache'}",
    ]
