"""Shows what a call tells while it runs."""

import inspect
import shutil
import sys
import time
import warnings

from ._errors import FailureWarning, ZenwetError, ZenwetWarning, warning_of
from ._types import Progress

REDRAW_S = 0.2


class Listener:
    """Turns diagnostics into warnings, and counts into a line on standard error."""

    def __init__(self, progress: Progress, is_quiet: bool) -> None:
        self._progress = (
            _is_watched() and not is_quiet if progress is None else progress
        )
        self._drawn_at = -REDRAW_S
        self._width = 0

    def progress(self, done: int, total: int, things: str) -> None:
        """So many things are done. The total is 0 if it is unknown."""
        if callable(self._progress):
            self._progress(done, total, things)
        elif self._progress and done == total:
            self.clear()
        elif self._progress and time.monotonic() >= self._drawn_at + REDRAW_S:
            self._drawn_at = time.monotonic()
            self._draw(f"{done}/{total or '?'} {things}")

    def tell(
        self, message: str, bearing: str | None = None, code: str | None = None
    ) -> None:
        """Prints a note, or gives a warning."""
        self.clear()
        if bearing == "note":
            print(f"note: {_printable(message)}", file=sys.stderr)
        else:
            _warn(warning_of(_printable(message), bearing, code))

    def fail(self, error: ZenwetError) -> None:
        """Warns of a failure after which the call goes on."""
        self.clear()
        warning = FailureWarning(_printable(str(error)))
        warning.error = error
        _warn(warning)

    def clear(self) -> None:
        """Removes the line of progress."""
        if self._width:
            self._draw("")

    def _draw(self, text: str) -> None:
        text = _printable(text)[: shutil.get_terminal_size().columns - 1]
        print(f"\r{text:{self._width}}", end="" if text else "\r", file=sys.stderr)
        sys.stderr.flush()
        self._width = len(text)


def _is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook."""
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


def _printable(text: str) -> str:
    """Messages quote input files, which must not send the terminal commands."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def _warn(warning: ZenwetWarning) -> None:
    """Warns at the caller's line, however deep in the package the call is."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)
