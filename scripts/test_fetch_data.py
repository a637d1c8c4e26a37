#!/usr/bin/env python3
"""Test fetch_data.py against a server on loopback."""

import gzip
import hashlib
import subprocess
import sys
import tempfile
import threading
import unittest
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

TEXT = b"an invented file\n" * 100


class Archive(HTTPServer):
    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.files = {
            "/plain": TEXT,
            "/packed": gzip.compress(TEXT),
            "/other": b"<html>",
        }
        self.starts: list[int] = []
        self.breaks_off = False
        self.resumes = True


class Handler(BaseHTTPRequestHandler):
    server: Archive

    def do_GET(self) -> None:
        start = int(self.headers.get("Range", "0").strip("bytes=-"))
        self.server.starts.append(start)
        start *= self.server.resumes
        body = self.server.files.get(self.path, b"")[start:]
        self.send_response((206 if body else 416) if start else (200 if body else 404))
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:700] if self.server.breaks_off else body)

    def log_message(self, format: str, *args: object) -> None:
        """Requests are not worth printing."""


class Fetching(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.data = self.folder / "data"
        self.archive = Archive()
        threading.Thread(target=self.archive.serve_forever, args=[0.01]).start()
        self.addCleanup(self.archive.server_close)
        self.addCleanup(self.archive.shutdown)

    def fetch(self, files: dict[str, str], status: int, *flags: str) -> str:
        host = f"http://127.0.0.1:{self.archive.server_port}"
        sha256 = hashlib.sha256(TEXT).hexdigest()
        rows = [
            f"{name}\t{sha256}\tus\t{path and host + path}\n"
            for name, path in files.items()
        ]
        manifest = self.folder / "manifest.tsv"
        manifest.write_text("file\tsha256\tproducer\taddress\n" + "".join(rows))
        script = Path(__file__).with_name("fetch_data.py")
        done = subprocess.run(
            [sys.executable, script, f"--manifest={manifest}", *flags],
            env={"ZENWET_DATA": str(self.data)},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotIn("Traceback", done.stderr)
        return done.stdout + done.stderr

    def test_files_are_packed_as_named_and_fetched_once(self) -> None:
        files = {"day/a.gz": "/plain", "day/b": "/packed", "c": ""}
        self.assertIn("no address for c", self.fetch(files, 0))
        self.assertEqual(gzip.decompress((self.data / "day/a.gz").read_bytes()), TEXT)
        self.assertEqual((self.data / "day/b").read_bytes(), TEXT)
        self.assertIn("2 of 3", self.fetch(files, 0))
        self.assertEqual(self.archive.starts, [0, 0])

    def test_a_wrong_or_missing_file_fails_alone_and_leaves_nothing(self) -> None:
        said = self.fetch({"a": "/other", "b": "/absent", "c": "/plain"}, 1)
        self.assertRegex(said, "(?s)error: a, .*content.*error: b, .*404")
        self.assertEqual([path.name for path in self.data.iterdir()], ["c"])

    def test_a_broken_transfer_is_resumed_or_begun_again(self) -> None:
        for name, self.archive.resumes in [("a", True), ("b", False)]:
            self.archive.breaks_off = True
            self.fetch({name: "/plain"}, 1)
            self.assertFalse((self.data / name).exists())
            self.archive.breaks_off = False
            self.fetch({name: "/plain"}, 0)
            self.assertEqual((self.data / name).read_bytes(), TEXT)
        self.assertEqual(self.archive.starts, [0, 700, 0, 700])

    def test_a_whole_download_that_was_not_yet_stored_is_used(self) -> None:
        self.data.mkdir()
        (self.data / ".a.part").write_bytes(TEXT)
        self.fetch({"a": "/plain"}, 0)
        self.assertEqual((self.data / "a").read_bytes(), TEXT)

    def test_damage_is_found_without_the_network_and_mended_with_it(self) -> None:
        self.data.mkdir()
        (self.data / "a.gz").write_bytes(gzip.compress(TEXT)[:-9])
        self.assertIn("differs", self.fetch({"a.gz": "/plain"}, 1, "--check"))
        self.assertEqual(self.archive.starts, [])
        self.assertIn("1 of 1", self.fetch({"a.gz": "/plain"}, 0))

    def test_a_file_got_by_hand_is_known_by_its_content(self) -> None:
        own = self.folder / "own"
        own.write_bytes(TEXT[1:])
        self.fetch({"a.gz": ""}, 1, "--add", str(own))
        own.write_bytes(TEXT)
        self.assertIn("1 of 1", self.fetch({"a.gz": ""}, 0, "--add", str(own)))


if __name__ == "__main__":
    unittest.main()
