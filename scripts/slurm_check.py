#!/usr/bin/env python3
"""Run process.sbatch on a real one-node Slurm, kill a task, resubmit it, and compare with a single run.

Needs root and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The daemons live in private
network and process namespaces: nothing outside can reach them, and they end with this script.
"""

import argparse
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from simulated_network import simulate_network

SHARDS = 4
STATIONS = 40
DAYS = 3
PATIENCE_S = 300
NAMESPACES = [
    "unshare",
    "--net",
    "--uts",
    "--pid",
    "--mount-proc",
    "--fork",
    "--kill-child",
]

CONFIGURATION = """\
ClusterName=check
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SlurmctldLogFile={home}/slurmctld.log
SlurmdLogFile={home}/slurmd.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MpiDefault=none
NodeName=localhost CPUs=1 State=UNKNOWN
PartitionName=all Nodes=localhost Default=YES State=UP
"""


def run(*words: str | Path) -> str:
    return subprocess.run(
        words, check=True, stdout=subprocess.PIPE, text=True
    ).stdout.strip()


def wait_until(
    what: str, condition: Callable[[], object], pause_s: float = 0.2
) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"gave up waiting until {what}")
        time.sleep(pause_s)


def start_slurm(home: Path) -> None:
    socket.sethostname("localhost")
    run("ip", "link", "set", "lo", "up")
    # Slurm resolves names only if the machine has some address besides 127.0.0.1.
    run("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    (home / "slurm.conf").write_text(CONFIGURATION.format(home=home))
    os.environ["SLURM_CONF"] = str(home / "slurm.conf")
    run("mungekey", "--create", f"--keyfile={home}/munge.key")
    files = [
        f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "log", "seed")
    ]
    run("munged", "--force", f"--socket={home}/munge.socket", *files)
    run("slurmctld")
    run("slurmd")
    wait_until(
        "the node is idle", lambda: run("sinfo", "--noheader", "--format=%T") == "idle"
    )


def states(job: str) -> list[str]:
    """Waits for a job array to end, and gives its tasks' states in order."""
    wait_until(
        f"job {job} ends", lambda: not run("squeue", "--noheader", "--jobs", job)
    )
    listing = run(
        "squeue",
        "--noheader",
        "--states=all",
        "--array",
        "--jobs",
        job,
        "--format=%K %T",
    )
    return [line.split()[1] for line in sorted(listing.splitlines())]


def results(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def check(zenwet: Path, home: Path) -> bool:
    os.chdir(home)
    inputs = [
        *simulate_network(zenwet, home / "network", STATIONS, DAYS),
        "--format=csv,sinex-tro,cost716,netcdf",
    ]
    run(zenwet, "process", *inputs, "--out", "single")
    expected = results(home / "single")

    start_slurm(home)
    os.environ["ZENWET"] = str(zenwet)
    script = [
        str(Path(__file__).with_name("process.sbatch")),
        *inputs,
        "--out",
        "array",
    ]
    job = run("sbatch", "--parsable", f"--array=1-{SHARDS}", *script)
    # The node has one CPU, so the first result is the first task's.
    wait_until(
        "a result appears", lambda: any(home.glob("array/*.json")), pause_s=0.005
    )
    run("scancel", "--batch", "--signal=KILL", f"{job}_1")
    first_states = states(job)
    done_before = len(list(home.glob("array/*.json")))
    print(
        f"{run('sinfo', '--version')}, task 1 killed: {first_states}, {done_before} of {STATIONS * DAYS} done"
    )

    os.environ["SHARDS"] = str(SHARDS)
    job = run("sbatch", "--parsable", "--array=1", *script)
    second_states = states(job)
    print(
        f"task 1 resubmitted: {second_states}, {(home / f'zenwet-{job}_1.log').read_text().splitlines()[-1]}"
    )

    is_equal = results(home / "array") == expected
    print(
        f"{len(expected)} files {'equal' if is_equal else 'DIFFER from'} those of a single run, byte for byte"
    )
    was_interrupted = done_before < STATIONS * DAYS and first_states[1:] == [
        "COMPLETED"
    ] * (SHARDS - 1)
    return was_interrupted and second_states == ["COMPLETED"] and is_equal


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the program")
    zenwet = parser.parse_args().zenwet.resolve()
    # As the first process of the namespace, this one takes the daemons with it when it ends.
    if os.environ.get("ZENWET_SLURM_CHECK") != "inside":
        with tempfile.TemporaryDirectory() as home:
            inside = {**os.environ, "ZENWET_SLURM_CHECK": "inside"}
            words = [
                *NAMESPACES,
                sys.executable,
                str(Path(__file__).resolve()),
                str(zenwet),
            ]
            sys.exit(
                subprocess.run(words, cwd=home, env=inside, check=False).returncode
            )
    sys.exit(0 if check(zenwet, Path.cwd()) else 1)


if __name__ == "__main__":
    main()
