#!/usr/bin/env python3
"""Writes made-up station-days as `zenwet process` does, without the processing.

They are inputs for checks and benchmarks. Moist waves cross a network in Japan. Every
third station changes its antenna halfway, and every seventh has a gap.
"""

import argparse
import json
import math
import random
from datetime import date, timedelta
from pathlib import Path
from typing import Any

FIRST_DAY = date(2015, 1, 1)
HEADER = (
    "station,time,ztd_mm,ztd_sigma_mm,zhd_mm,zwd_mm,pwv_mm,pwv_sigma_mm,"
    "gradient_north_mm,gradient_east_mm,pressure_hpa,temperature_k,tm_k,"
    "met_source,satellites,flag\n"
)
# Latitude and longitude along the islands.
SPINE = [(31.8, 130.8), (34.6, 133.2), (35.6, 138.6), (39.5, 140.9), (43.6, 143.0)]
ANTENNA_STEP_M = 0.03

Site = dict[str, float]


def site_of(number: int) -> Site:
    chance = random.Random(number)
    leg, share = divmod(chance.uniform(0, len(SPINE) - 1), 1)
    start, end = SPINE[int(leg)], SPINE[int(leg) + 1]
    latitude, longitude = (
        a + share * (b - a) + chance.uniform(-0.6, 0.6) for a, b in zip(start, end)
    )
    height = chance.expovariate(1 / 200)
    return {
        "latitude_deg": latitude,
        "longitude_deg": longitude,
        "ellipsoidal_height_m": height + 38,
        "sea_level_height_m": height,
    }


def pwv_mm(site: Site, days: float) -> float:
    """The weather of a place, so many days after the first."""
    north, east = site["latitude_deg"] - 36, site["longitude_deg"] - 137
    season = 28 - 15 * math.cos(math.tau * (days - 20) / 365.25) - 0.8 * north
    waves = 0.3 * math.sin(1.3 * days - 0.35 * east) + 0.15 * math.sin(
        3.1 * days + north
    )
    sun = 1.2 * math.cos(math.tau * (days + site["longitude_deg"] / 360 - 17 / 24))
    return season * (1 + waves) * math.exp(-site["sea_level_height_m"] / 2500) + sun


def table(name: str, site: Site, day: int, step_min: int) -> str:
    chance = random.Random(f"{name} {day}")
    lines, prefix = [HEADER], f"{name},{FIRST_DAY + timedelta(day)}"
    for minute in range(0, 1440, step_min):
        days = day + minute / 1440
        pwv = pwv_mm(site, days) + chance.gauss(0, 0.15)
        pressure = 1013 - site["sea_level_height_m"] / 8.4 - 8 * math.sin(1.3 * days)
        zhd, zwd = 2.277 * pressure, 6.4 * pwv
        is_weak = day % 50 == 3 and 300 <= minute < 420
        sigma, flag = (
            (6.0, "few_satellites") if is_weak else (chance.gauss(0.6, 0.03), "")
        )
        north, east = (0.5 * math.sin(k * days) + chance.gauss(0, 0.05) for k in (5, 7))
        lines.append(
            f"{prefix}T{minute // 60:02}:{minute % 60:02}:00Z,{zhd + zwd:.2f},"
            f"{4 * sigma:.2f},{zhd:.2f},{zwd:.2f},{pwv:.2f},{sigma:.2f},{north:.3f},"
            f"{east:.3f},{pressure:.2f},288.00,277.00,measured,{3 if is_weak else 18},"
            f"{flag}\n"
        )
    return "".join(lines)


def marker_xyz_m(site: Site, east: float, north: float, up: float) -> list[float]:
    """On a sphere, which is enough for differences."""
    radius = 6_371_000 + site["ellipsoidal_height_m"]
    latitude = math.radians(site["latitude_deg"]) + north / radius
    longitude = math.radians(site["longitude_deg"]) + east / radius / math.cos(latitude)
    across = (radius + up) * math.cos(latitude)
    along = (radius + up) * math.sin(latitude)
    return [across * math.cos(longitude), across * math.sin(longitude), along]


def residuals(chance: random.Random, with_sky: bool) -> dict[str, Any]:
    def patch(elevation: int, azimuths: list[int]) -> dict[str, Any]:
        bounds = {"elevation_deg": [elevation, elevation + 10], "azimuth_deg": azimuths}
        mean, rms = chance.gauss(0, 1.5), 4 + 100 / (elevation + 10)
        return bounds | {"n": 60, "mean_mm": mean, "rms_mm": rms}

    rings = range(0, 90 * with_sky, 10)
    return {
        "phase": {"n": 6000, "mean_mm": 0.0, "rms_mm": chance.gauss(8, 0.5)},
        "phase_by_elevation": [patch(ring, [0, 360]) for ring in rings],
        "phase_by_sky": [
            patch(ring, [side, side + 30])
            for ring in rings
            for side in range(0, 360, 30)
        ],
    }


def summary(
    name: str, site: Site, day: int, is_new: bool, with_sky: bool
) -> dict[str, Any]:
    chance = random.Random(f"{day} {name}")
    east, north = (rate * day / 365 + chance.gauss(0, 0.002) for rate in (0.02, -0.01))
    up = ANTENNA_STEP_M * is_new + chance.gauss(0, 0.004)
    message = f"/home/someone/loading/japan.blq has no record of {name}, so ocean loading is left out"
    return {
        "format_version": 1,
        "software": "made_up_results.py",
        "station": name,
        "date": str(FIRST_DAY + timedelta(day)),
        "receiver": "MADE UP",
        "antenna": "NEW NONE" if is_new else "OLD NONE",
        "marker_xyz_m": marker_xyz_m(site, east, north, up),
        "marker_sigma_xyz_m": [0.002] * 3,
        "site": site,
        "frame": "IGS14",
        "settings": {"estimator": "kalman", "cutoff_deg": 7.0, "systems": "GE"},
        "residuals": residuals(chance, with_sky),
        "warnings": [
            {"bearing": "unmodelled", "code": "no_loading", "message": message}
        ],
    }


def write(
    folder: Path, stations: int, days: int, step_min: int = 10, with_sky: bool = True
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(stations):
        name, site = f"{number:04}", site_of(number)
        for day in range(days):
            if number % 7 == 6 and days // 4 <= day < days // 3:
                continue
            path = folder / f"{name}_{FIRST_DAY + timedelta(day):%Y-%j}.csv"
            path.write_text(table(name, site, day, step_min))
            is_new = number % 3 == 0 and day >= days / 2
            record = summary(name, site, day, is_new, with_sky)
            path.with_suffix(".json").write_text(json.dumps(record))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--stations", type=int, default=30)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--step", type=int, default=10, help="minutes between rows")
    parser.add_argument("--no-sky", action="store_true", help="leave out the residuals")
    given = parser.parse_args()
    write(given.folder, given.stations, given.days, given.step, not given.no_sky)


if __name__ == "__main__":
    main()
