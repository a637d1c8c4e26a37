#!/usr/bin/env python3
"""Fetch the third-party files that the tests read, and check their unpacked content.

Files that are already right are left alone, and a broken-off download is resumed. Exits 1 if a file
is wrong, or if one that has an address could not be had.
"""

import argparse
import csv
import gzip
import hashlib
import os
import shutil
import sys
import zlib
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

CHECKOUT = Path(__file__).resolve().parent.parent
MANIFEST = CHECKOUT / "fixtures" / "real-files.tsv"
GZIP_MAGIC = b"\x1f\x8b"
TIMEOUT_S = 60


def unpacked(content: bytes) -> bytes:
    while content.startswith(GZIP_MAGIC):
        content = gzip.decompress(content)
    return content


def checksum(content: bytes) -> str:
    """SHA-256 without any gzip around the content; empty if the gzip is damaged."""
    try:
        return hashlib.sha256(unpacked(content)).hexdigest()
    except (OSError, EOFError, zlib.error):
        return ""


def store(content: bytes, path: Path) -> None:
    """Write atomically, gzipped if the name says so."""
    plain = unpacked(content)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.write_bytes(
        gzip.compress(plain, 6, mtime=0) if path.suffix == ".gz" else plain
    )
    draft.replace(path)


def download(address: str, partial: Path) -> None:
    """Complete the partial file. If the transfer fails, what has arrived stays."""
    had = partial.stat().st_size if partial.exists() else 0
    request = Request(address, headers={"Range": f"bytes={had}-"} if had else {})
    try:
        with urlopen(request, timeout=TIMEOUT_S) as reply:
            resumes = reply.status == HTTPStatus.PARTIAL_CONTENT
            with partial.open("ab" if resumes else "wb") as file:
                shutil.copyfileobj(reply, file)
            if reply.length:
                raise OSError("the transfer broke off; run this again to resume it")
    except HTTPError as error:
        if not had or error.code != HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            raise


def fetch(address: str, sha256: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.part")
    download(address, partial)
    content = partial.read_bytes()
    partial.unlink()
    if checksum(content) != sha256:
        raise OSError("its content is not that of the manifest")
    store(content, path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    usual = CHECKOUT / os.environ.get("ZENWET_DATA", "../shared/data")
    parser.add_argument("--data", type=Path, default=usual, help="default: %(default)s")
    parser.add_argument("--manifest", type=Path, default=MANIFEST)
    parser.add_argument("--check", action="store_true", help="download nothing")
    parser.add_argument(
        "--add",
        type=Path,
        nargs="+",
        default=[],
        metavar="FILE",
        help="files that you got yourself; they are known by their content",
    )
    given = parser.parse_args()
    with given.manifest.open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))

    failures, unaddressed, right = [], [], 0
    for file in given.add:
        content = file.read_bytes() if file.is_file() else b""
        sha256 = checksum(content)
        names = [row["file"] for row in rows if row["sha256"] == sha256]
        if not names:
            failures.append(f"{file} is none of the manifest's files")
        for name in names:
            store(content, given.data / name)
    for row in rows:
        name, address, path = row["file"], row["address"], given.data / row["file"]
        if path.is_file() and checksum(path.read_bytes()) == row["sha256"]:
            right += 1
        elif address and not given.check:
            try:
                fetch(address, row["sha256"], path)
                print(f"fetched {name}", flush=True)
                right += 1
            except (OSError, HTTPException) as error:
                failures.append(f"{name}, from {address}: {error}")
        elif path.exists():
            failures.append(f"{name} differs from the manifest; remove it")
        elif address:
            failures.append(f"{name} is absent; fetch it by leaving out --check")
        else:
            unaddressed.append(f"no address for {name} ({row['producer']})")

    print(*unaddressed, f"{right} of {len(rows)} files are in {given.data}", sep="\n")
    for failure in failures:
        print(f"error: {failure}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
