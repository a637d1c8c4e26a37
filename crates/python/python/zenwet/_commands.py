"""One function for each command."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from json import loads
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar, Unpack, overload

from ._call import Call, failure_attributes, failures_of, total_failure
from ._errors import UsageError
from ._keywords import keywords_of
from ._results import Fetched, Simulation, comparison, paths
from ._types import Day, OnePath, Paths, Progress, Series

if TYPE_CHECKING:
    from xarray import Dataset

    from ._flags import (
        CompareFlags,
        FetchFlags,
        MergeFlags,
        ProcessFlags,
        PwvFlags,
        ReportFlags,
        SimulateFlags,
    )

Function = TypeVar("Function", bound=Callable[..., Any])

PROGRESS = """\
progress : bool or callable
    Whether to show progress; by default on a terminal and in a notebook. A function is
    called with the count, the total and what is counted."""


def _with_flags(command: str, *, but: str = "") -> Callable[[Function], Function]:
    """Adds the flags to the docstring and the signature, for `help` and completion."""

    def add(function: Function) -> Function:
        keywords = [one for one in keywords_of(command).values() if one.name != but]
        entries = [keyword.documentation() for keyword in keywords]
        heading = f"{inspect.getdoc(function)}\n\nParameters\n----------"
        function.__doc__ = "\n".join([heading, *entries, PROGRESS])

        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        flags = [
            inspect.Parameter(one.name, inspect.Parameter.KEYWORD_ONLY, default=None)
            for one in keywords
            if one.name not in signature.parameters
        ]
        vars(function)["__signature__"] = signature.replace(parameters=own + flags)
        return function

    return add


@_with_flags("process")
def process(
    observations: Paths,
    *,
    out: OnePath | None = None,
    progress: Progress = None,
    **flags: Unpack[ProcessFlags],
) -> Dataset:
    """Estimates zenith delay and water vapour from RINEX observations.

    Returns the station-days by `station` and `time`. With `out` they are also kept in that
    folder, and a rerun solves only what has changed. A station-day that fails gives a
    `FailureWarning`; it is an error if all fail.
    """
    if out is None and flags.get("slants"):
        raise UsageError("slant delays are only written to files; give out=")
    with Call.begin() as call:
        out = call.scratch / "results" if out is None else out
        outcome = call.run(
            "process", progress, flags, observations=observations, out=out
        )
        data = call.dataset(outcome)
    return data.assign_attrs(trace=outcome["trace"]) if outcome["trace"] else data


@_with_flags("merge", but="out")
def open(
    results: Series, *, progress: Progress = None, **flags: Unpack[MergeFlags]
) -> Dataset:
    """Reads results, or other programs' series, into one dataset of `station` by `time`."""
    if "out" in flags:
        raise TypeError("unexpected keyword argument 'out'; merge() writes a file")
    with Call.begin() as call:
        out = call.dataset_file
        return call.dataset(
            call.run("merge", progress, flags, results=results, out=out)
        )


@_with_flags("merge")
def merge(
    results: Series,
    out: OnePath,
    *,
    progress: Progress = None,
    **flags: Unpack[MergeFlags],
) -> Path:
    """Writes results as one netCDF or CSV file, and returns its path."""
    with Call.begin() as call:
        outcome = call.run("merge", progress, flags, results=results, out=out)
    return Path(outcome["files"][0])


@_with_flags("pwv")
def pwv(
    series: Series,
    *,
    out: OnePath | None = None,
    progress: Progress = None,
    **flags: Unpack[PwvFlags],
) -> Dataset:
    """Converts zenith total delays to precipitable water vapour.

    Returns them by `station` and `time`. With `out` they are also written as CSV.
    """
    with Call.begin() as call:
        out = call.scratch / "pwv.csv" if out is None else out
        return call.dataset(call.run("pwv", progress, flags, series=series, out=out))


@overload
def compare(
    series: Series,
    *,
    json: Literal[False] = False,
    progress: Progress = None,
    **flags: Unpack[CompareFlags],
) -> Dataset: ...
@overload
def compare(
    series: Series,
    *,
    json: Literal[True],
    progress: Progress = None,
    **flags: Unpack[CompareFlags],
) -> dict[str, Any]: ...
@_with_flags("compare")
def compare(
    series: Series,
    *,
    json: bool = False,
    progress: Progress = None,
    **flags: Unpack[CompareFlags],
) -> Dataset | dict[str, Any]:
    """Compares series with radiosondes (`sonde`) or with other series (`reference`).

    Returns the pairs by `station` and `time`, and `n`, `bias`, `sd` and `rms` by `station`.
    The figures of all the pairs are attributes. Differences are GNSS minus the other. With
    `json` it returns the dictionary that `zenwet compare --json` prints.
    """
    with Call.begin() as call:
        outcome = call.run("compare", progress, flags, series=series)
    figures: dict[str, Any] = loads(outcome["figures"])
    if json:
        return figures
    data = comparison(figures, outcome["pairs"])
    return data.assign_attrs(failure_attributes(outcome))


@_with_flags("report")
def report(
    results: Series, *, progress: Progress = None, **flags: Unpack[ReportFlags]
) -> Path:
    """Draws results as one HTML page that works offline, and returns its path."""
    with Call.begin() as call:
        return Path(call.run("report", progress, flags, results=results)["page"])


@overload
def fetch(
    first: Day | None = None,
    last: Day | None = None,
    *,
    progress: Progress = None,
    **flags: Unpack[FetchFlags],
) -> Fetched: ...
@overload
def fetch(*, show_archives: Literal[True]) -> str: ...
@overload
def fetch(
    *, check: Literal[True], progress: Progress = None, **flags: Unpack[FetchFlags]
) -> list[dict[str, Any]]: ...
@_with_flags("fetch")
def fetch(
    first: Day | None = None,
    last: Day | None = None,
    *,
    progress: Progress = None,
    **flags: Any,
) -> Fetched | str | list[dict[str, Any]]:
    """Downloads products into the cache, and stations' observations and soundings.

    Returns the files. What cannot be had gives a `FailureWarning`; it is an error if nothing
    can. With `show_archives` it returns the table of addresses, and with `check` each
    archive's answer.
    """
    with Call.begin() as call:
        outcome = call.run("fetch", progress, flags, first=first, last=last)
    if isinstance(outcome, str | list):
        return outcome
    kinds = "observations", "weather", "delays", "soundings"
    files = {kind: paths(outcome[kind]) for kind in kinds}
    products = sorted({name for day in outcome["days"] for name in day["files"]})
    if outcome["failures"] and not (products or any(files.values())):
        raise total_failure(outcome)
    return Fetched(products=paths(products), failures=failures_of(outcome), **files)


@_with_flags("simulate")
def simulate(
    out: OnePath, *, progress: Progress = None, **flags: Unpack[SimulateFlags]
) -> Simulation:
    """Writes the files of simulated stations, and returns them with the true atmosphere."""
    with Call.begin() as call:
        outcome = call.run("simulate", progress, flags, out=out)
        truth = call.dataset(outcome)
    kinds = "observations", "products", "met", "soundings"
    return Simulation(truth=truth, **{kind: paths(outcome[kind]) for kind in kinds})
