"""One call of the library, and the dataset that it leaves."""

from __future__ import annotations

import contextlib
import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _datasets, _native
from ._errors import ZenwetError, error_of
from ._keywords import words_of
from ._listener import Listener
from ._types import Progress

if TYPE_CHECKING:
    import xarray


class Call:
    """A call with a scratch folder, which takes what the caller does not want kept."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.dataset_file = scratch / "dataset.nc"

    @classmethod
    @contextlib.contextmanager
    def begin(cls) -> Iterator[Call]:
        with tempfile.TemporaryDirectory(
            prefix="zenwet-", ignore_cleanup_errors=True
        ) as folder:
            yield cls(Path(folder))

    def run(
        self,
        command: str,
        progress: Progress,
        flags: Mapping[str, object],
        **arguments: object,
    ) -> Any:
        """Runs the command, and returns its outcome."""
        given = words_of(command, {**flags, **arguments}, self.scratch)
        listener = Listener(progress, is_quiet=bool(flags.get("quiet")))
        try:
            return json.loads(_native.run(command, given, self.dataset_file, listener))
        finally:
            listener.clear()

    def dataset(self, outcome: Mapping[str, Any]) -> xarray.Dataset:
        """The rows, in memory. It is an error if there are none because all failed."""
        if not self.dataset_file.exists():
            if outcome.get("failures"):
                raise total_failure(outcome)
            return _datasets.empty()
        data = _datasets.read(self.dataset_file)
        return data.assign_attrs(failure_attributes(outcome))


def failures_of(outcome: Mapping[str, Any]) -> list[ZenwetError]:
    """The inputs that failed while the call went on."""
    return [
        error_of(
            one["kind"], one["message"], one["file"] and Path(one["file"]), one["line"]
        )
        for one in outcome.get("failures", [])
    ]


def failure_attributes(outcome: Mapping[str, Any]) -> dict[str, str]:
    """A dataset names what it lacks, one failure to a line."""
    lines = [" ".join(str(error).split()) for error in failures_of(outcome)]
    return {"failures": "\n".join(lines)} if lines else {}


def total_failure(outcome: Mapping[str, Any]) -> ZenwetError:
    """The first failure stands for all, when nothing succeeded."""
    first, *others = failures_of(outcome)
    if others:
        first.add_note(f"Nothing succeeded; {len(others)} more failed.")
    return first
