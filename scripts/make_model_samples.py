#!/usr/bin/env python3
"""Write the invented weather-model files of fixtures/samples.

Their virtual temperature is the standard atmosphere's, and their sea-level pressure is
1013.25 hPa + 2 (latitude - 47) + longitude + hour / 2, from 4 March 2019. Specific humidity is
0.005 (p / 1000 hPa)^3. The tests in crates/zenwet/tests/vapour/models.rs rest on that.
"""

import argparse
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import eccodes  # type: ignore[import-untyped, import-not-found, unused-ignore]
import numpy as np
import xarray as xr

GRAVITY = 9.80665
EXPONENT = 5.25588
HOURS = [0, 12, 24]
LEVELS_HPA = [1000, 925, 850, 775, 700, 600, 500, 400, 300]
PARAMETERS = {"z": 129, "t": 130, "q": 133, "sp": 134, "tcwv": 137, "t2m": 167}
UNITS = {
    "z": "m**2 s**-2",
    "t": "K",
    "q": "kg kg**-1",
    "sp": "Pa",
    "tcwv": "kg m**-2",
    "t2m": "K",
    "latitude": "degrees_north",
    "longitude": "degrees_east",
    "pressure_level": "hPa",
}


def axis(name: str, values: Any) -> xr.DataArray:
    return xr.DataArray(values, {name: values}, name)


def dataset(variables: Mapping[str, xr.DataArray]) -> xr.Dataset:
    """The variables as the Copernicus service names, orders and labels them."""
    data = xr.Dataset(dict(variables)).broadcast_like(xr.Dataset(dict(variables)))
    hours = data["valid_time"].values.astype("timedelta64[h]")
    data["valid_time"] = np.datetime64("2019-03-04", "s") + hours
    for name in set(UNITS) & set(data.variables):
        data[name].attrs["units"] = UNITS[name]
    return data.transpose("valid_time", ..., "latitude", "longitude")


def atmosphere() -> tuple[xr.Dataset, xr.Dataset]:
    """The single levels and the pressure levels."""
    north = axis("latitude", [48.0, 47.0, 46.0])
    east = axis("longitude", [-1.0, 0.0, 1.0])
    sea_hpa = 1013.25 + 2 * (north - 47) + east + axis("valid_time", HOURS) / 2

    def air(hpa: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray, xr.DataArray]:
        virtual_k = 288.15 * (hpa / sea_hpa) ** (1 / EXPONENT)
        humidity = 0.005 * (hpa / 1000) ** 3
        geopotential = GRAVITY * (288.15 - virtual_k) / 0.0065
        return geopotential, virtual_k / (1 + 0.608 * humidity), humidity

    ground_m = 600 + 200 * east + 100 * (north - 47)
    ground_hpa = sea_hpa * (1 - 0.0065 * ground_m / 288.15) ** EXPONENT
    z, t, q = air(ground_hpa)
    water_mm = q * 100 * ground_hpa / (4 * GRAVITY)
    surface = {"z": z, "sp": 100 * ground_hpa, "t2m": t, "tcwv": water_mm}
    z, t, q = air(axis("pressure_level", np.array(LEVELS_HPA, float)))
    return dataset(surface), dataset({"z": z, "t": t, "q": q})


def grib(field: xr.DataArray, edition: int, **keys: int | str) -> bytes:
    """One field as a message, with its longitudes from 0 to 360. NaN is missing."""
    kind = "pl" if "pressure_level" in field.coords else "sfc"
    message = eccodes.codes_grib_new_from_samples(f"regular_ll_{kind}_grib{edition}")
    north, east = field["latitude"].values, field["longitude"].values
    time = field["valid_time"].values.astype("datetime64[h]")
    start = (time - np.timedelta64(int(keys.get("step", 0)), "h")).item()
    settings = {
        "paramId": PARAMETERS[str(field.name)],
        "dataDate": int(f"{start:%Y%m%d}"),
        "dataTime": 100 * start.hour,
        "Ni": len(east),
        "Nj": len(north),
        "jScansPositively": int(north[1] > north[0]),
        "latitudeOfFirstGridPointInDegrees": north[0],
        "latitudeOfLastGridPointInDegrees": north[-1],
        "longitudeOfFirstGridPointInDegrees": east[0] % 360,
        "longitudeOfLastGridPointInDegrees": east[-1] % 360,
        "iDirectionIncrementInDegrees": east[1] - east[0],
        "jDirectionIncrementInDegrees": abs(north[1] - north[0]),
        "missingValue": 1e9,
        "bitmapPresent": int(field.isnull().any()),
        "bitsPerValue": 16,
    }
    if kind == "pl":
        settings["level"] = int(field["pressure_level"])
    # Another packing can be chosen only once the values fit the grid.
    for stage in (settings, keys):
        for key, value in stage.items():
            eccodes.codes_set(message, key, value)
        eccodes.codes_set_values(message, field.fillna(1e9).values.ravel())
    content: bytes = eccodes.codes_get_message(message)
    eccodes.codes_release(message)
    return content


def write_packed(data: xr.Dataset, path: Path) -> None:
    """As the former service wrote it: in 16 bits, with the last time in an early release."""
    is_early = xr.DataArray([False, False, True], dims="valid_time")
    data = xr.concat([data.where(~is_early), data.where(is_early)], "expver")
    data = data.assign_coords(expver=[1, 5]).rename(valid_time="time")
    encoding: dict[str, dict[str, Any]] = {
        "time": {"units": "hours since 1900-01-01", "dtype": "int32"}
    }
    for name, values in data.items():
        least, most = float(values.min()), float(values.max())
        encoding[str(name)] = {
            "dtype": "int16",
            "scale_factor": (most - least) / 65000,
            "add_offset": (most + least) / 2,
            "_FillValue": -32767,
        }
    data.transpose("time", ...).to_netcdf(
        path, format="NETCDF3_64BIT", encoding=encoding
    )


def write_zip(members: Mapping[str, xr.Dataset], path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            data.to_netcdf(Path(folder, name), format="NETCDF3_CLASSIC")
            content = Path(folder, name).read_bytes()
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    folder = Path(__file__).parent.parent / "fixtures" / "samples"
    surface, levels = atmosphere()
    write_packed(surface, folder / "fields-surface.nc")
    chunked = {"dtype": "float32", "zlib": True, "chunksizes": (2, 5, 2, 3)}
    levels.to_netcdf(
        folder / "fields-levels.nc", encoding=dict.fromkeys("ztq", chunked)
    )
    ground = surface[["z"]].isel(valid_time=[0])
    write_zip(
        {"instant.nc": surface[["sp", "t2m"]], "invariant.nc": ground},
        folder / "fields.zip",
    )
    (folder / "fields-levels.grib").write_bytes(
        b"".join(
            grib(levels[name][time, level], 1)
            for time in range(len(HOURS))
            for level in range(len(LEVELS_HPA))
            for name in "ztq"
        )
    )
    packings = {
        "sp": "grid_ccsds",
        "z": "grid_simple",
        "t2m": "grid_complex_spatial_differencing",
        "tcwv": "grid_simple",
    }
    (folder / "fields-forecast.grib2").write_bytes(
        b"".join(
            grib(surface[name][time], 2, step=48 + hour, packingType=packing)
            for time, hour in enumerate(HOURS)
            for name, packing in packings.items()
        )
    )


if __name__ == "__main__":
    main()
