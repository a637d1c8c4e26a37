#!/usr/bin/env python3
"""Check zenwet's reading of GRIB and netCDF against that of ecCodes and xarray.

Every real sample is held to them through `zenwet inspect`. Random fields, in the layouts and
packings that no real sample has, are held to xarray's interpolation through `zenwet pwv`.
"""

import argparse
import csv
import io
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import eccodes  # type: ignore[import-untyped, import-not-found, unused-ignore]
import numpy as np
import xarray as xr
from make_model_samples import GRAVITY, axis, dataset, grib
from PIL import Image

# By short name: what zenwet calls it, and the factor to its unit.
SINGLE = {
    "z": ("height of the ground", 1 / GRAVITY),
    "orog": ("height of the ground", 1),
    "sp": ("surface pressure", 0.01),
    "prmsl": ("sea-level pressure", 0.01),
    "t2m": ("2 m temperature", 1),
    "2t": ("2 m temperature", 1),
    "d2m": ("2 m dew point", 1),
    "2sh": ("2 m specific humidity", 1),
    "tcwv": ("total column water vapour", 1),
    "pwat": ("total column water vapour", 1),
}
ON_LEVELS = {
    "z": ("geopotential height", 1 / GRAVITY),
    "gh": ("geopotential height", 1),
    "t": ("temperature", 1),
    "q": ("specific humidity", 1),
    "r": ("relative humidity", 1),
}
HIGHEST_HPA = 100
Samples = dict[str, list[float]]


def run(*words: str | Path) -> str:
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"failed: {' '.join(map(str, words))}\n{done.stderr}")
    return done.stdout


def by_xarray(path: Path, north: float, east: float) -> Samples:
    samples: Samples = {}
    with xr.open_dataset(path) as data:
        node = data.sel(latitude=north, longitude=east, method="nearest")
        for name, values in node.items():
            level = next((dim for dim in values.dims if "level" in str(dim)), None)
            if known := (ON_LEVELS if level else SINGLE).get(str(name)):
                used = (
                    values.sel({level: values[level] >= HIGHEST_HPA})
                    if level
                    else values
                )
                samples[known[0]] = list(known[1] * used.values.astype(float).ravel())
    return samples


def by_eccodes(path: Path, north: float, east: float) -> Samples:
    samples: Samples = defaultdict(list)
    eccodes.codes_grib_multi_support_on()
    with path.open("rb") as file:
        while message := eccodes.codes_grib_new_from_file(file):
            name, kind, level = (
                eccodes.codes_get(message, key)
                for key in ("shortName", "typeOfLevel", "level")
            )
            known = SINGLE.get(name)
            if kind == "isobaricInhPa":
                known = ON_LEVELS.get(name) if level >= HIGHEST_HPA else None
            is_member = eccodes.codes_is_defined(message, "number")
            if known and not (is_member and eccodes.codes_get(message, "number")):
                nearest = eccodes.codes_grib_find_nearest(message, north, east)[0]
                samples[known[0]].append(known[1] * nearest.value)
            eccodes.codes_release(message)
    eccodes.codes_grib_multi_support_off()
    return samples


def by_others(path: Path, north: float, east: float, scratch: Path) -> Samples:
    if path.suffix != ".nc":
        samples = by_eccodes(path, north, east)
    elif zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            members = [
                Path(archive.extract(name, scratch)) for name in archive.namelist()
            ]
        samples = {}
        for member in members:
            samples |= by_xarray(member, north, east)
    else:
        samples = by_xarray(path, north, east)
    if "specific humidity" in samples:
        samples.pop("relative humidity", None)
    return samples


def check_sample(zenwet: Path, path: Path, scratch: Path) -> Iterator[str]:
    text = run(zenwet, "inspect", path)
    ((north, east),) = re.findall(r"sample +at (\S+)° N, (\S+)° E", text)
    lines = re.findall(r"holds +(.+): (\S+) to (\S+) \S+, mean (\S+)", text)
    ours = {name: figures for name, *figures in lines}
    theirs = by_others(path, float(north), float(east), scratch)
    if not ours or set(ours) != set(theirs):
        yield f"{path.name}: zenwet has {sorted(ours)}, the others {sorted(theirs)}"
    for name in sorted(set(ours) & set(theirs)):
        expected = [pick(theirs[name]) for pick in (np.min, np.max, np.mean)]
        last_digit = 10.0 ** -len(ours[name][0].partition(".")[2])
        if not np.allclose(np.array(ours[name], float), expected, 0, last_digit):
            yield f"{path.name}: {name} is {ours[name]}, not {expected}"
    print(f"{path.name}: {len(ours)} variables")


def packed(field: xr.DataArray, edition: int, packing: str) -> bytes:
    """ecCodes' wheel writes no PNG, so that is made from simple packing in 16 bits."""
    if packing == "simple":
        return grib(field, edition, bitsPerValue=13)
    if packing != "png":
        return grib(field, edition, packingType=f"grid_{packing}", bitsPerValue=16)
    rest, sections = grib(field, edition), {}
    start, rest = rest[:8], rest[16:]
    while rest != b"7777":
        length = int.from_bytes(rest[:4])
        sections[rest[4]], rest = rest[5:length], rest[length:]
    values = np.frombuffer(sections[7], ">u2").astype("uint16")
    if values.size:
        picture = io.BytesIO()
        Image.fromarray(values[None, :]).save(picture, "PNG")
        sections[7] = picture.getvalue()
        sections[5] = sections[5][:4] + (41).to_bytes(2) + sections[5][6:]
    body = b"".join(
        (len(content) + 5).to_bytes(4) + bytes([number]) + content
        for number, content in sections.items()
    )
    return start + (len(body) + 20).to_bytes(8) + body + b"7777"


def variants(data: xr.Dataset, scratch: Path) -> Iterator[Path]:
    """The same fields in other layouts and packings."""
    centred = data.assign_coords(longitude=(data["longitude"] + 180) % 360 - 180)
    centred["longitude"].attrs = data["longitude"].attrs
    layouts = {
        "descending": data,
        "ascending": centred.sortby(["latitude", "longitude"]),
        "transposed": centred.transpose("longitude", "latitude", "valid_time"),
    }
    for name, layout in layouts.items():
        chunked = {"sp": {"zlib": True, "chunksizes": (2, 7, 3)}}
        layout.to_netcdf(scratch / f"{name}-chunked.nc", encoding=chunked)
        layout.to_netcdf(scratch / f"{name}-plain.nc")
        layout.to_netcdf(scratch / f"{name}-classic.nc", format="NETCDF3_CLASSIC")
        yield from sorted(scratch.glob(f"{name}-*.nc"))
    holed = data.where((data["latitude"] != 80) | (data["longitude"] != 100))
    packings = [
        "simple",
        "ccsds",
        "png",
        "complex",
        "complex_spatial_differencing",
        "ieee",
    ]
    for name, layout in [
        ("whole", data),
        ("holed", holed),
        ("ascending", layouts["ascending"]),
    ]:
        for edition, packing in [(1, "simple"), *((2, one) for one in packings)]:
            path = scratch / f"{name}-{packing}.grib{edition}"
            fields = [layout["z"][0], *layout["sp"]]
            path.write_bytes(b"".join(packed(one, edition, packing) for one in fields))
            yield path


def check_variants(zenwet: Path, scratch: Path) -> Iterator[str]:
    """With the ground and the antennas at sea level, their pressure is the surface pressure."""
    random = np.random.default_rng(1997)
    flat = 0.0 * (
        axis("valid_time", [0, 1, 2, 3, 4])
        * axis("latitude", np.arange(90.0, -91, -10))
        * axis("longitude", np.arange(0.0, 360, 10))
    )
    data = dataset({"z": flat, "sp": flat + random.uniform(98e3, 103e3, flat.shape)})
    # Beside both seams, on a node, and anywhere.
    places = [(51.5, -0.1), (-16.8, 179.3), (-43.9, -176.6), (40.0, -100.0)]
    places += zip(random.uniform(-85, 60, 12), random.uniform(-180, 180, 12))
    rows = [
        f"S{index:03},2019-03-04T0{hour}:00Z,{north},{east},0,2400\n"
        for index, (north, east) in enumerate(places)
        for hour in range(5)
    ]
    series, out = scratch / "series.csv", scratch / "out.csv"
    header = "station,time,latitude_deg,longitude_deg,sea_level_height_m,ztd_mm\n"
    series.write_text(header + "".join(rows))
    closed = data["sp"].pad(longitude=(0, 1), mode="wrap")
    closed["longitude"] = np.arange(0.0, 361, 10)
    expected_hpa = np.ravel(
        [
            closed.interp(latitude=north, longitude=east % 360) / 100
            for north, east in places
        ]
    )
    count = 0
    for count, path in enumerate(variants(data, scratch), 1):
        run(zenwet, "pwv", series, "--met", path, "--out", out, "--offline")
        with out.open() as file:
            found_hpa = np.array(
                [row["pressure_hpa"] for row in csv.DictReader(file)], float
            )
        if not (worst_hpa := np.abs(found_hpa - expected_hpa).max()) <= 0.015:
            yield f"{path.name}: pressure is up to {worst_hpa:.3f} hPa from xarray's"
    print(f"{count} layouts and packings, at {len(places)} places")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", type=Path, help="the program")
    zenwet = parser.parse_args().zenwet.resolve()
    beside = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("ZENWET_DATA", beside), "met", "grids")
    samples = [path for path in sorted(folder.glob("*")) if path.suffix != ".csv"]
    if not samples:
        sys.exit(f"there are no samples in {folder}; see docs/contributing.md")
    with tempfile.TemporaryDirectory() as name:
        faults = [
            fault
            for path in samples
            for fault in check_sample(zenwet, path, Path(name))
        ]
        faults += check_variants(zenwet, Path(name))
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
