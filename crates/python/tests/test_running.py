"""Errors, warnings, progress, Ctrl-C and threads."""

import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import zenwet
from support import solve

Captured = pytest.CaptureFixture[str]


def test_errors_have_their_kind_file_and_line(
    days: zenwet.Simulation, folder: Path
) -> None:
    (folder / "site.toml").write_text("cutoff = 10\ncutof = 5\n")
    with pytest.raises(ValueError, match="did you mean `cutoff`") as raised:
        solve(days, config="site.toml")
    # A pool of processes pickles what it raises.
    error = pickle.loads(pickle.dumps(raised.value))
    assert (type(error), error.file, error.line) == (
        zenwet.UsageError,
        Path("site.toml"),
        2,
    )
    with pytest.raises(zenwet.InputError, match="absent.rnx"):
        solve(days, observations="absent.rnx")
    with pytest.raises(zenwet.OutputError, match="site.toml"):
        solve(days, observations=days.observations[0], out="site.toml/results")


def test_a_failure_costs_only_its_own_file(
    days: zenwet.Simulation, folder: Path
) -> None:
    (folder / "none1220.24o").touch()
    with pytest.warns(zenwet.FailureWarning, match="none1220.24o") as told:
        data = solve(
            days, observations=[days.observations[0], "none1220.24o"], quiet=True
        )
    assert data.ztd.count() == 144
    assert "none1220.24o" in data.attrs["failures"]
    assert isinstance(told[0].message, zenwet.FailureWarning)
    assert told[0].message.error.file == Path("none1220.24o")

    with warnings.catch_warnings(), pytest.raises(zenwet.FailureWarning):
        warnings.simplefilter("error", zenwet.BadInputWarning)
        solve(days, observations=[days.observations[0], "none1220.24o"])


def test_it_is_an_error_if_all_fail(days: zenwet.Simulation) -> None:
    with (
        pytest.warns(zenwet.FailureWarning),
        pytest.raises(zenwet.InputError, match="orbits"),
    ):
        zenwet.process(days.observations, offline=True)


def test_warnings_have_codes_and_point_at_the_caller(
    days: zenwet.Simulation, capsys: Captured
) -> None:
    with pytest.warns(zenwet.ZenwetWarning, match="2024-122: .*climatolog") as told:
        solve(days, to="2024-05-01")
    assert {Path(one.filename).name for one in told} == {"support.py"}
    assert all(
        isinstance(one.message, zenwet.ZenwetWarning) and one.message.code
        for one in told
    )

    capsys.readouterr()
    with warnings.catch_warnings():
        warnings.simplefilter("error", zenwet.ZenwetWarning)
        solve(days, to="2024-05-01", quiet=True)
    assert capsys.readouterr().err == ""


def test_progress(days: zenwet.Simulation, capsys: Captured) -> None:
    counts: list[tuple[int, int, str]] = []
    solve(days, progress=lambda *count: counts.append(count), quiet=True)
    assert counts[:4] == [(done, 3, "station-days") for done in range(4)]
    solve(days, to="2024-05-01", progress=True, quiet=True)
    assert "\r0/1 station-days" in capsys.readouterr().err


def test_ctrl_c_stops_a_batch_and_leaves_whole_days(days: zenwet.Simulation) -> None:
    def press(done: int, total: int, things: str) -> None:
        signal.raise_signal(signal.SIGINT)

    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        solve(days, out="results", jobs=1, progress=press)
    assert len(list(Path("results").glob("*.json"))) < 3
    assert solve(days, out="results").ztd.count() == 3 * 144


class Mirror(HTTPServer):
    """A server on loopback that answers each request with `answer()`."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Reply)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.answer: Callable[[], bytes] = bytes


class Reply(BaseHTTPRequestHandler):
    server: Mirror

    def do_GET(self) -> None:
        body = self.server.answer()
        self.send_response(200 if body else 404)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


@pytest.fixture
def mirror() -> Iterator[Mirror]:
    with Mirror() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def test_other_threads_run_during_a_call(
    days: zenwet.Simulation, mirror: Mirror
) -> None:
    """The server is a thread of this process, so it answers only if the GIL is free."""
    mirror.answer = days.soundings[0].read_bytes
    got = zenwet.fetch(sonde="JAM00047646", mirror=mirror.address, timeout=5, retries=0)
    assert [file.read_bytes() for file in got.soundings] == [mirror.answer()]


def test_ctrl_c_is_heard_while_the_library_is_silent(mirror: Mirror) -> None:
    is_heard = threading.Event()

    def interrupt(*_: object) -> None:
        is_heard.set()
        raise KeyboardInterrupt

    def press_and_wait() -> bytes:
        signal.raise_signal(signal.SIGINT)
        answers.append(is_heard.wait(10))
        return b""

    answers: list[bool] = []
    mirror.answer = press_and_wait
    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            zenwet.fetch("2024-01-15", mirror=mirror.address)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert answers == [True]
