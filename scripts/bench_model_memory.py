#!/usr/bin/env python3
"""Show that a weather-model file of 5 GB costs under 300 MB, and exit 1 if not.

Each file is a day of z, t and q on 37 levels of ERA5's global grid. The classic netCDF and the
GRIB are sparse, with values only where they are needed; every chunk of the netCDF-4 is the same.
"""

import argparse
import csv
import multiprocessing
import sys
import tempfile
import zlib
from pathlib import Path

from bench_batch_memory import measure

LEVELS_HPA = [1, 2, 3, 5, 7, 10, 20, 30, 50, 70, *range(100, 250, 25)]
LEVELS_HPA += [*range(250, 750, 50), *range(750, 1001, 25)]
HOURS, ROWS, COLUMNS = 24, 721, 1440
STATIONS = 100
MOST_MB = 300


def value(name: str, hpa: float) -> float:
    """The standard atmosphere, with some vapour."""
    kelvin = 288.15 * float((hpa / 1013.25) ** 0.190263)
    geopotential = 9.80665 * (288.15 - kelvin) / 0.0065
    return {"z": geopotential, "t": kelvin, "q": 0.005 * (hpa / 1000) ** 3}[name]


def write_files(folder: Path) -> None:
    # They are imported in the process that writes, lest their memory be counted as zenwet's.
    import h5py  # type: ignore[import-untyped, import-not-found, unused-ignore]
    import netCDF4
    import numpy as np
    from make_model_samples import UNITS, axis, dataset, grib

    axes = {
        "valid_time": np.arange(HOURS),
        "pressure_level": np.array(LEVELS_HPA),
        "latitude": np.linspace(90, -90, ROWS),
        "longitude": np.arange(COLUMNS) / 4,
    }
    units = UNITS | {"valid_time": "hours since 2019-03-04"}
    for path, is_classic in [("classic.nc", True), ("chunked.nc", False)]:
        with netCDF4.Dataset(
            folder / path, "w", format="NETCDF3_64BIT_DATA" if is_classic else "NETCDF4"
        ) as file:
            file.set_fill_off()
            for name, values in axes.items():
                is_record = is_classic and name == "valid_time"
                file.createDimension(name, None if is_record else len(values))
                file.createVariable(name, "f8", (name,)).units = units[name]
            for name in "ztq":
                file.createVariable(
                    name,
                    "f4",
                    tuple(axes),
                    zlib=not is_classic,
                    shuffle=False,
                    chunksizes=None if is_classic else (1, 1, ROWS, COLUMNS),
                ).units = units[name]
            for name, values in axes.items():
                file[name][:] = values
            for name in "ztq" if is_classic else "":
                column = np.array([value(name, hpa) for hpa in LEVELS_HPA])
                for hour in range(HOURS):
                    file[name][hour, :, 160:166, :] = column[:, None, None]

    flat = 0.0 * axis("valid_time", [0]) * axis("latitude", axes["latitude"])
    flat = flat * axis("longitude", axes["longitude"])
    flat[0, 0, 0] = 1e-3
    with (
        h5py.File(folder / "chunked.nc", "r+") as chunked,
        (folder / "simple.grib").open("wb") as simple,
    ):
        for name in "ztq":
            for level, hpa in enumerate(LEVELS_HPA):
                field = dataset({name: value(name, hpa) * (1 + flat)})[name][0]
                chunk = zlib.compress(field.values.astype("f4").tobytes(), 1)
                message = bytearray(grib(field.assign_coords(pressure_level=hpa), 1))
                for hour in range(HOURS):
                    chunked[name].id.write_direct_chunk((hour, level, 0, 0), chunk)
                    # Octet 16 of section 1 is the hour. All values but the first are zero.
                    message[23] = hour
                    simple.write(message[:256])
                    simple.seek(len(message) - 260, 1)
                    simple.write(message[-4:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the program, built with --release")
    zenwet = str(parser.parse_args().zenwet.resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        writer = multiprocessing.Process(target=write_files, args=(folder,))
        writer.start()
        writer.join()
        rows = [
            f"S{index:03},2019-03-04T{hour:02}:00Z,49.1,{3.5 * index - 175},300,2400\n"
            for index in range(STATIONS)
            for hour in range(HOURS)
        ]
        header = "station,time,latitude_deg,longitude_deg,sea_level_height_m,ztd_mm\n"
        (folder / "ztd.csv").write_text(header + "".join(rows))
        print(
            "| File | Size (GB) | Peak memory (MB) | Processor time (s) |\n|---|---|---|---|"
        )
        is_within = True
        for model in (
            folder / one for one in ["simple.grib", "classic.nc", "chunked.nc"]
        ):
            words = [
                "pwv",
                f"{name}/ztd.csv",
                f"--met={model}",
                f"--out={name}/pwv.csv",
            ]
            peak_mb, time_s = measure([zenwet, *words, "--offline"])
            with (folder / "pwv.csv").open() as file:
                found_hpa = [float(row["pressure_hpa"]) for row in csv.DictReader(file)]
            if len(found_hpa) != len(rows) or any(
                abs(hpa - 977.7) > 0.1 for hpa in found_hpa
            ):
                sys.exit(f"{model.name} gave a wrong pressure")
            size_gb = model.stat().st_size / 1e9
            print(
                f"| {model.name} | {size_gb:.2f} | {peak_mb:.0f} | {time_s:.1f} |",
                flush=True,
            )
            is_within &= peak_mb <= MOST_MB
    sys.exit(0 if is_within else 1)


if __name__ == "__main__":
    main()
