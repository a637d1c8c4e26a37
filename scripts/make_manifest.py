#!/usr/bin/env python3
"""Write fixtures/real-files.tsv, the list of the real files that tests read."""

import argparse
import csv
from pathlib import Path
from urllib.parse import quote

from fetch_data import MANIFEST, checksum

NOT_DATA = {"README.md", "days/sources.tsv"}
# These were rewritten as CSV, so their origin does not serve the same content.
REWRITTEN = ("reference/published/", "met/grids/spain_ztd")
# For files that days/sources.tsv does not list. The first prefix that fits counts.
PRODUCERS = {
    "antex/igs20_composite": "a composite of IGS models, not an IGS release",
    "antex/": "IGS",
    "earth/igs_": "IGS",
    "earth/": "IERS",
    "formats/ztd/": "IGS, NGL, CODE, GOP, E-GVAP or BME (see its header)",
    "formats/": "IGS, EUREF and others (see its header), gathered in nav-solutions/data",
    "met/conversion/GOPE": "NCAR, doi:10.5065/047C-HV45",
    "met/conversion/": "UCAR SuomiNet",
    "met/grids/gfs": "NOAA GFS",
    "met/grids/spain_ztd": "L. Retegui-Schiettekatte, CC BY-SA",
    "met/grids/": "ECMWF ERA5, Copernicus",
    "met/soundings/igra/": "NOAA IGRA 2",
    "met/soundings/": "University of Wyoming",
    "met/surface/isd/": "NOAA ISD",
    "met/surface/jma/": "Japan Meteorological Agency",
    "met/surface/metar/": "Iowa State University",
    "met/surface/": "station operator (see its header)",
    "met/tucson/sounding": "University of Wyoming",
    "met/tucson/": "UCAR SuomiNet",
    "tides/fes2004_Cnm": "IERS",
    "tides/": "Onsala Space Observatory",
    "troposphere/": "TU Wien, from ECMWF data",
    "vectors/gpt3": "xanthospap/iers2010, from TU Wien's routines",
    "vectors/": "Orekit",
}
# The producers' own addresses, as in zenwet's table of archives. They pin no version, but the checksum does.
ARCHIVED = {
    "antex/igs14_2134.atx.gz": "https://files.igs.org/pub/station/general/pcv_archive/igs14_2134.atx.gz",
    "troposphere/gpt3_5.grd.gz": "https://vmf.geo.tuwien.ac.at/codes/gpt3_5.grd",
    "tides/fes2004_Cnm-Snm.dat.gz": "https://iers-conventions.obspm.fr/content/chapter6/additional_info/tidemodels/fes2004_Cnm-Snm.dat",
}


def origins(data: Path) -> dict[str, tuple[str, str]]:
    """The producer and public address of each file that days/sources.tsv lists."""
    with (data / "days" / "sources.tsv").open(encoding="utf-8") as table:
        return {
            row["file"]: (row["producer"], address(row))
            for row in csv.DictReader(table, delimiter="\t")
        }


def address(row: dict[str, str]) -> str:
    if not row["commit"] or row["file"].startswith(REWRITTEN):
        return ""
    return f"https://github.com/{row['public repository']}/raw/{row['commit']}/{quote(row['path there'])}"


def producer(name: str) -> str:
    return next(
        (who for prefix, who in PRODUCERS.items() if name.startswith(prefix)),
        "see its header",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real data")
    data: Path = parser.parse_args().data
    known = origins(data)
    names = {
        path.relative_to(data).as_posix() for path in data.rglob("*") if path.is_file()
    }
    rows = ["file\tsha256\tproducer\taddress"]
    for name in sorted(names - NOT_DATA):
        if (MANIFEST.parent / name).exists():
            continue
        rows.append(
            "\t".join(
                [
                    name,
                    checksum((data / name).read_bytes()),
                    *known.get(name, (producer(name), ARCHIVED.get(name, ""))),
                ]
            )
        )
    MANIFEST.write_text("\n".join(rows) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
