#!/usr/bin/env python3
"""Record what a release writes, so that tests can hold later versions to it.

FOLDER must hold commands.txt and the hand-written files of given/. The release simulates the other
inputs, fills its cache from a mirror on loopback, and runs the commands. Exits 1 if a command ends
otherwise than listed, or if the list leaves out a flag or a value that the release's help names.
"""

import argparse
import functools
import gzip
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

CODE = "www.aiub.unibe.ch/download/CODE_MGEX/CODE/2024/COD0MGXFIN_20241220000_01D"
MIRRORED = {
    "SIM_2024-122.sp3": f"{CODE}_05M_ORB.SP3.gz",
    "SIM_2024-122.clk": f"{CODE}_30S_CLK.CLK.gz",
    "SIM_2024-122.bia": f"{CODE}_01D_OSB.BIA.gz",
    "SIM_2024-122.erp": f"{CODE}_12H_ERP.ERP.gz",
    "sim20_0001.atx": "files.igs.org/pub/station/general/pcv_archive/igs20_0001.atx.gz",
}
GIVEN = {
    "observations/SIMU_2024-122.rnx": "observations.rnx.gz",
    "met/SIMU_2024-122.met": "weather.met.gz",
    "soundings/SIMU-data.txt": "soundings.txt.gz",
    "truth/SIMU.csv": "truth.csv.gz",
}


def run(zenwet: Path, folder: Path, words: list[str], status: int = 0) -> str:
    environment = {"HOME": str(folder / "scratch"), "ZENWET_CACHE": "cache"}
    done = subprocess.run(
        [zenwet, *words],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != status:
        sys.exit(f"{shlex.join(words)} ended with {done.returncode}:\n{done.stderr}")
    return done.stdout


def pack(text: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode(), mtime=0))


def quarter_hourly(orbits: str) -> str:
    """Every third epoch of five-minute orbits, which keeps the fixture small."""
    header, *epochs = orbits.removesuffix("EOF\n").split("\n*")
    kept = epochs[::3]
    header = f"{header[:32]}{len(kept):7}{header[39:]}".replace(
        " 300.0000", " 900.0000", 1
    )
    return "\n*".join([header, *kept]) + "EOF\n"


def make_inputs(zenwet: Path, folder: Path, work: Path) -> None:
    coarse = ["--systems", "G", "--interval", "900", "--clock-interval", "900"]
    run(zenwet, folder, ["simulate", "--out", str(work), *coarse])
    for simulated, name in GIVEN.items():
        pack((work / simulated).read_text(), folder / "given" / name)
    shutil.copy(work / "products/SIMU.blq", folder / "given")
    table = run(zenwet, folder, ["fetch", "--show-archives"])
    edited = table.replace("https://www.aiub.unibe.ch", "https://products.example")
    (folder / "given/archives.toml").write_text(edited)

    for name, address in MIRRORED.items():
        text = (work / "products" / name).read_text()
        pack(
            quarter_hourly(text) if name.endswith(".sp3") else text,
            work / "mirror" / address,
        )
    handler = functools.partial(SimpleHTTPRequestHandler, directory=work / "mirror")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        mirror = f"http://127.0.0.1:{server.server_port}"
        run(zenwet, folder, ["fetch", "2024-122", "--mirror", mirror])
        server.shutdown()


def run_commands(zenwet: Path, folder: Path) -> list[list[str]]:
    commands = []
    for line in (folder / "commands.txt").read_text().splitlines():
        if not line.startswith("#"):
            command, _, target = line.partition(" > ")
            status, *words = shlex.split(command)
            printed = run(zenwet, folder, words, int(status))
            if target:
                (folder / target).write_text(printed)
            commands.append(words)
    return commands


def left_out(zenwet: Path, folder: Path, commands: list[list[str]]) -> list[str]:
    missing = []
    for name in re.findall(
        r"^  (?!zenwet|help)([a-z]+) ", run(zenwet, folder, ["-h"]), re.MULTILINE
    ):
        text = run(zenwet, folder, [name, "-h"])
        offered = set(
            re.findall(r"^ +(?:-\w, )?(--[a-z-]+) [ <]", text, re.MULTILINE)
        ) - {"--help"}
        for values in re.findall(r"\[possible\s+values:([^]]*)]", text):
            offered.update(value.strip() for value in values.split(","))
        words = [word for command in commands if command[0] == name for word in command]
        used = {part for word in words for part in re.split("[=,]", word)}
        missing += [f"{name} {word}" for word in sorted(offered - used)]
    return missing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the release's program")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    zenwet, folder = arguments.zenwet.resolve(), arguments.folder.resolve()
    for part in ["cache", "written", "scratch"]:
        shutil.rmtree(folder / part, ignore_errors=True)
    with tempfile.TemporaryDirectory() as work:
        make_inputs(zenwet, folder, Path(work))
    missing = left_out(zenwet, folder, run_commands(zenwet, folder))
    shutil.rmtree(folder / "scratch")
    if missing:
        sys.exit(f"commands.txt leaves out {', '.join(missing)}")


if __name__ == "__main__":
    main()
