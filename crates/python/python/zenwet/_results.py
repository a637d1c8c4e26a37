"""What the calls return, other than the rows of stations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import ZenwetError

if TYPE_CHECKING:
    import xarray

# For each variable: the library's name, its long name and its units.
PAIRS = {
    "gnss": ("gnss_mm", "GNSS", "mm"),
    "other": ("other_mm", "the other, at the antenna's height", "mm"),
    "other_uncorrected": ("other_uncorrected_mm", "the other, at its own height", "mm"),
}
FIGURES = {
    "n": ("n", "number of pairs", "1"),
    "bias": ("bias_mm", "mean of GNSS minus the other", "mm"),
    "sd": ("sd_mm", "standard deviation of GNSS minus the other", "mm"),
    "rms": ("rms_mm", "root mean square of GNSS minus the other", "mm"),
    "correlation": ("correlation", "correlation of GNSS with the other", "1"),
    "distance": ("distance_km", "distance to the other station", "km"),
    "height_difference": ("height_difference_m", "height above the other station", "m"),
}


@dataclass(frozen=True)
class Fetched:
    """The files that `fetch` got."""

    products: list[Path]
    """Orbits, clocks and the other products, in the cache."""
    observations: list[Path]
    weather: list[Path]
    delays: list[Path]
    """Other people's series."""
    soundings: list[Path]
    failures: list[ZenwetError]
    """One for each thing that could not be had."""


@dataclass(frozen=True)
class Simulation:
    """The files that `simulate` wrote, and what a perfect analysis would find in them."""

    observations: list[Path]
    products: list[Path]
    met: list[Path]
    soundings: list[Path]
    truth: xarray.Dataset
    """The true atmosphere, by station and time."""


def paths(names: list[str]) -> list[Path]:
    return [Path(name) for name in names]


def comparison(
    figures: Mapping[str, Any], pairs: Mapping[str, list[dict[str, Any]]]
) -> xarray.Dataset:
    """The pairs by station and time, with each station's figures and those of all."""
    import numpy
    import xarray

    stations = list(pairs)
    texts = sorted({pair["time"] for own in pairs.values() for pair in own})
    column = {text: index for index, text in enumerate(texts)}
    times = numpy.array([text.removesuffix("Z") for text in texts], "datetime64[ns]")
    data = xarray.Dataset(coords={"station": stations, "time": times})
    for name, (key, long_name, units) in PAIRS.items():
        values = numpy.full((len(stations), len(times)), numpy.nan)
        for row, own in zip(values, pairs.values(), strict=True):
            row[[column[pair["time"]] for pair in own]] = [pair[key] for pair in own]
        data[name] = ("station", "time"), values, _described(long_name, units)
    difference = (data["gnss"] - data["other"]).values
    data["difference"] = (
        data["gnss"].dims,
        difference,
        _described("GNSS minus the other", "mm"),
    )

    by_station = [figures["by_station"][station] for station in stations]
    data["other_station"] = "station", [own["other"] for own in by_station]
    for name, (key, long_name, units) in FIGURES.items():
        numbers = [numpy.nan if own[key] is None else own[key] for own in by_station]
        data[name] = "station", numbers, _described(long_name, units)
    overall = {k: v for k, v in figures.items() if isinstance(v, str | int | float)}
    return data.assign_attrs(overall)


def _described(long_name: str, units: str) -> dict[str, str]:
    return {"long_name": long_name, "units": units}
