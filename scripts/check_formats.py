#!/usr/bin/env python3
"""Has other people's programs read a simulated day's files, and compares with its CSV.

Usage: check_formats.py ZENWET    (after pip install -r requirements-outputs.txt)
"""

import contextlib
import csv
import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import made_up_results
import numpy as np

Table = dict[str, list[str]]


def process_simulated_day(zenwet: str, folder: Path) -> Path:
    """Gives the CSV; the other formats lie beside it."""
    day, results = folder / "day", folder / "results"
    # Midgard takes COST-716's hexadecimal header flags for decimal, and GLONASS's bit
    # would put a letter in them.
    subprocess.run([zenwet, "simulate", "--systems", "GE", "--out", day], check=True)
    inputs = [
        day / "observations",
        "--products",
        day / "products",
        "--met",
        day / "met",
    ]
    outputs = ["--format", "csv,sinex-tro,cost716,netcdf", "--slants", "--out", results]
    command = [zenwet, "process", "--offline", *map(str, inputs + outputs)]
    subprocess.run(command, check=True)
    (table,) = results.glob("*_????-???.csv")
    return table


def read_table(path: Path) -> Table:
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    np.testing.assert_equal(len(rows), 144)
    return {name: [row[name] for row in rows] for name in rows[0]}


def expect_column(table: Table, name: str, found: Any, last_digit: float) -> None:
    """Each file rounds to its own last digit, and the CSV to 0.01 or finer."""
    expected = np.array(table[name], dtype=float)
    np.testing.assert_allclose(
        found, expected, rtol=0, atol=last_digit / 2 + 0.0053, err_msg=name
    )


def expect_times(table: Table, found: Any) -> None:
    expected = np.array([time[:-1] for time in table["time"]], dtype="datetime64[s]")
    np.testing.assert_array_equal(np.array(found, dtype="datetime64[s]"), expected)


def check_sinex_tro(path: Path, table: Table) -> None:
    reader = import_module("gnssanalysis.gn_io.trop")
    with warnings.catch_warnings():
        # It takes the six columns of the IGS's files and says that it leaves the rest.
        warnings.filterwarnings("ignore", "Length of header")
        solution = reader.read_tro_solution(str(path), trop_mode="Bernese")
    np.testing.assert_equal(list(solution.index.get_level_values(0)), table["station"])
    expect_times(table, solution.index.get_level_values(1))
    expect_column(table, "ztd_mm", solution["TROTOT", "VAL"], 0.1)
    expect_column(table, "ztd_sigma_mm", solution["TROTOT", "STD"], 0.1)
    expect_column(table, "gradient_north_mm", solution["TGNTOT", "VAL"], 0.001)
    expect_column(table, "gradient_east_mm", solution["TGETOT", "VAL"], 0.001)


def check_cost716(path: Path, table: Table, site: dict[str, float]) -> None:
    parser = import_module("midgard.parsers").parse_file("cost", path)
    ((name, samples),) = parser.as_dict().items()
    np.testing.assert_equal(name.upper(), table["station"][0][:4])
    expect_times(table, samples["time"])
    for column, key, scale, last_digit in [
        ("ztd_mm", "trop_zenith_total", 1000, 0.1),
        ("ztd_sigma_mm", "trop_zenith_total_sigma", 1000, 0.1),
        ("zwd_mm", "trop_zenith_wet", 1000, 0.1),
        ("pwv_mm", "iwv", 1, 0.1),
        ("pressure_hpa", "pressure", 0.01, 0.1),
        ("temperature_k", "temperature", 1, 0.1),
        ("gradient_north_mm", "trop_gradient_north", 1000, 0.01),
        ("gradient_east_mm", "trop_gradient_east", 1000, 0.01),
    ]:
        expect_column(table, column, np.array(samples[key]) * scale, last_digit)
    header = parser.meta[name]
    np.testing.assert_allclose(
        [header["height_ellipsoid"], header["height_geoid"]],
        [site["ellipsoidal_height_m"], site["sea_level_height_m"]],
        atol=0.001,
    )


def check_netcdf(path: Path, table: Table, site: dict[str, float]) -> None:
    units = {"mm": "mm", "hpa": "hPa", "k": "K"}
    with import_module("xarray").open_dataset(path, engine="netcdf4") as data:
        expect_times(table, data.time)
        for column in table:
            name, _, unit = column.rpartition("_")
            if unit in units:
                expect_column(table, column, data[name], 0)
                np.testing.assert_equal(data[name].units, units[unit])
        expect_column(table, "satellites", data.satellites, 0)
        meanings = data.met_source.flag_meanings.split()
        sources = [meanings[int(code)] for code in data.met_source.values]
        np.testing.assert_equal(sources, table["met_source"])
        np.testing.assert_equal(data.station.item(), table["station"][0])
        np.testing.assert_equal(
            [data[name].item() for name in ["latitude", "longitude", "altitude"]],
            [site["latitude_deg"], site["longitude_deg"], site["sea_level_height_m"]],
        )


def check_cf_conventions(path: Path) -> None:
    """The checker carries its own table of standard names, so it needs no network."""
    runner = import_module("compliance_checker.runner")
    runner.CheckSuite.load_all_available_checkers()
    passed, crashed = runner.ComplianceChecker.run_checker(
        str(path), ["cf:1.8"], verbose=0, criteria="strict"
    )
    if crashed or not passed:
        sys.exit(f"{path.name} does not follow CF 1.8")


def documented_example(heading: str) -> str:
    page = (Path(__file__).parents[1] / "docs" / "outputs.md").read_text("utf-8")
    return page.split(heading)[1].split("```python")[1].split("```")[0]


def check_merged_days(zenwet: str, folder: Path) -> None:
    """A made-up network with a gap, against each day's CSV and JSON."""
    results, merged, means = folder / "made-up", folder / "all.nc", folder / "means.nc"
    made_up_results.write(results, 7, 6, with_sky=False)
    subprocess.run([zenwet, "merge", results, "--out", merged], check=True)
    subprocess.run(
        [zenwet, "merge", merged, "--mean=hourly", "--out", means], check=True
    )
    xarray = import_module("xarray")
    data = xarray.load_dataset(merged).set_index(station="station_name")
    paths = sorted(results.glob("*.csv"))
    np.testing.assert_equal(int(data.pwv.count()), 144 * len(paths))
    for path in paths:
        table, summary = (
            read_table(path),
            json.loads(path.with_suffix(".json").read_bytes()),
        )
        day = data.sel(
            station=summary["station"], time=summary["date"], day=summary["date"]
        )
        expect_times(table, day.time)
        for column in table:
            name, _, unit = column.rpartition("_")
            if unit in ("mm", "hpa", "k"):
                np.testing.assert_array_equal(day[name], np.array(table[column], "f4"))
        masks = dict(zip(day.flag.flag_meanings.split(), day.flag.flag_masks))
        np.testing.assert_array_equal(
            day.flag, [masks.get(flag, 0) for flag in table["flag"]]
        )
        np.testing.assert_equal(
            [
                day[name].item()
                for name in ["marker_x", "marker_y", "marker_z", "antenna"]
            ],
            [*summary["marker_xyz_m"], summary["antenna"]],
        )
    hourly = data.pwv.resample(time="1h").mean()
    np.testing.assert_allclose(xarray.load_dataset(means).pwv, hourly, atol=1e-4)
    check_cf_conventions(merged)
    check_cf_conventions(means)


def check_daily_files_combine(zenwet: str, folder: Path, daily: Path) -> None:
    """The manual's example gives what `merge` does, though one station lacks a day."""
    results = folder / "network" / "results"
    results.mkdir(parents=True)
    for number, (name, day) in enumerate([("AAAA", 0), ("AAAA", 1), ("BBBB", 1)]):
        path = shutil.copy(daily, results / f"{name}_2024-{122 + day}.nc")
        with import_module("netCDF4").Dataset(path, "a") as file:
            file["station"][:] = np.array(name, "U60")
            file["time"][:] += 86_400 * day
            file["pwv"][:] += number
            file["latitude"][:] += number / 1e7
    command = [zenwet, "merge", "results", "--out", "network.nc"]
    subprocess.run(command, check=True, cwd=results.parent)
    combined: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    with contextlib.chdir(results.parent), warnings.catch_warnings():
        warnings.simplefilter("error", FutureWarning)
        exec(documented_example("### Many daily files"), combined)  # noqa: S102
        exec(documented_example("## Merged files"), merged)  # noqa: S102
    for name in ["station", "time", "pwv", "ztd", "gradient_north_sigma"]:
        np.testing.assert_array_equal(
            combined["network"][name], merged["network"][name]
        )
    np.testing.assert_equal(merged["network"].pwv.shape, (2, 288))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        path = process_simulated_day(sys.argv[1], Path(folder))
        table = read_table(path)
        site = json.loads(path.with_suffix(".json").read_bytes())["site"]
        check_sinex_tro(path.with_suffix(".tro"), table)
        check_cost716(path.with_suffix(".cost"), table, site)
        check_netcdf(path.with_suffix(".nc"), table, site)
        check_cf_conventions(path.with_suffix(".nc"))
        check_merged_days(sys.argv[1], Path(folder))
        check_daily_files_combine(
            str(Path(sys.argv[1]).resolve()), Path(folder), path.with_suffix(".nc")
        )
    print("SINEX_TRO, COST-716, netCDF and the merged files agree with the CSV")


if __name__ == "__main__":
    main()
