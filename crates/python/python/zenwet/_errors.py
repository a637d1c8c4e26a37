"""The exceptions and warnings."""

from pathlib import Path


class ZenwetError(Exception):
    """A call failed. The text names the problem and the remedy."""

    file: Path | None = None
    """The file at fault, if there is a single one."""
    line: int | None = None
    """The line of that file's unpacked text, counted from 1."""


class UsageError(ZenwetError, ValueError):
    """A setting is out of range or contradicts another."""


class InputError(ZenwetError):
    """An input is missing, unreadable or unfit."""


class OutputError(ZenwetError, OSError):
    """A result could not be written."""


class ZenwetWarning(UserWarning):
    """Something was dropped, assumed or left unmodelled."""

    code: str | None = None
    """The warning's fixed name, as in the JSON summaries."""
    bearing: str | None = None
    """`dropped`, `assumed`, `unmodelled`, `doubtful` or `bad_input`."""


class DoubtfulWarning(ZenwetWarning):
    """A result should not be trusted."""


class BadInputWarning(ZenwetWarning):
    """An input is damaged and was passed over. The command would exit with status 1."""


class FailureWarning(BadInputWarning):
    """A file or station-day failed, and the call went on with the others."""

    error: ZenwetError
    """Why it failed."""


def error_of(
    kind: str, message: str, file: Path | None, line: int | None
) -> ZenwetError:
    """The exception for an error of the library."""
    classes = {"usage": UsageError, "input": InputError, "output": OutputError}
    error: ZenwetError = classes.get(kind, ZenwetError)(message)
    error.file, error.line = file, line
    return error


def warning_of(message: str, bearing: str | None, code: str | None) -> ZenwetWarning:
    """The warning for a diagnostic of the library."""
    classes = {"doubtful": DoubtfulWarning, "bad_input": BadInputWarning}
    warning: ZenwetWarning = classes.get(bearing or "", ZenwetWarning)(message)
    warning.bearing, warning.code = bearing, code
    return warning
