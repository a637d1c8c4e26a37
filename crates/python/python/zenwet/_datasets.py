"""Datasets from and to the library's merged netCDF file.

xarray is imported late, as the `zenwet` command must start without the second that it takes.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xarray import Dataset


def read(file: Path) -> Dataset:
    """The file in memory, with the stations' names as an index."""
    import xarray

    data = xarray.load_dataset(file, engine="netcdf4")
    for encoding in [data.encoding, *(one.encoding for one in data.variables.values())]:
        encoding.pop("source", None)
    return data.assign_coords(station=data["station_name"].values.astype(str))


def empty() -> Dataset:
    """What a shard gives that has no station-day."""
    import xarray

    return xarray.Dataset(coords={"station": [], "time": []})


def write(data: Dataset, file: Path) -> None:
    """Undoes what selecting, resampling and transposing do to the file's form."""
    import numpy
    import xarray

    if "station" not in data.coords or "time" not in data.dims or "ztd" not in data:
        raise TypeError("a dataset needs ztd by time, and the coordinate station")
    if "station" not in data.dims:
        data = xarray.concat([data], "station", data_vars="all", coords="all")
    names = data["station"].values.astype(str)
    data = data.drop_vars("station").assign_coords(station_name=("station", names))
    data["station_name"].encoding = {"char_dim_name": "station_name_strlen"}
    for name in {"time", "day"} & set(data.dims):
        since = data[name].values - numpy.datetime64("1970-01-01")
        units = {"units": "seconds since 1970-01-01 00:00:00"}
        data[name] = name, since / numpy.timedelta64(1, "s"), units
    data.transpose("station", ...).to_netcdf(file, format="NETCDF3_64BIT")
