#!/usr/bin/env python3
"""Writes the report's coastlines and borders from Natural Earth's 1:50m countries.

The input is countries-50m.json of the npm package world-atlas 2.0.2, which holds
version 4.1.0 of that public-domain data as TopoJSON.
"""

import argparse
import json
import math
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any

OUT = Path(__file__).parents[1] / "crates/output/src/report/page/data/coastlines.txt"
HEADER = (
    "# Made with Natural Earth 4.1.0, 1:50m (public domain, naturalearthdata.com),"
    " by scripts/make_coastlines.py.\n"
    "# Each line has a kind, longitudes and latitudes, coded as in column.rs.\n"
)
LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
DECIMALS = 2
TOLERANCE_DEG = 0.015

Point = tuple[float, float]


def decoded_arcs(topology: Any) -> list[list[Point]]:
    scale, origin = (topology["transform"][key] for key in ("scale", "translate"))

    def axis(arc: list[list[int]], index: int) -> list[float]:
        steps = accumulate(step[index] for step in arc)
        return [origin[index] + scale[index] * step for step in steps]

    return [list(zip(axis(arc, 0), axis(arc, 1))) for arc in topology["arcs"]]


def rings(collection: Any) -> Iterator[list[int]]:
    for shape in collection["geometries"]:
        is_single = shape["type"] == "Polygon"
        for polygon in [shape["arcs"]] if is_single else shape["arcs"]:
            yield from polygon


def unwrapped(points: list[Point]) -> list[Point]:
    """Continues across 180°. A ring around the south pole is closed through it."""
    line = points[:1]
    for east, north in points[1:]:
        line.append((east - 360 * round((east - line[-1][0]) / 360), north))
    if points[0] == points[-1] and abs(line[-1][0] - line[0][0]) > 180:
        line += [(line[-1][0], -90), (line[0][0], -90), line[0]]
    return line


def simplified(points: list[Point]) -> list[Point]:
    """Douglas and Peucker (1973)."""
    (x0, y0), (x1, y1) = points[0], points[-1]
    length = math.hypot(x1 - x0, y1 - y0)
    offsets = [
        abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / length
        if length
        else math.hypot(x - x0, y - y0)
        for x, y in points
    ]
    furthest = offsets.index(max(offsets))
    if offsets[furthest] <= TOLERANCE_DEG:
        return [points[0], points[-1]]
    return simplified(points[: furthest + 1])[:-1] + simplified(points[furthest:])


def column(values: list[float]) -> str:
    text, latest = str(DECIMALS), 0
    for value in values:
        whole = round(value * 10**DECIMALS)
        step, latest = whole - latest, whole
        number = 2 * step if step >= 0 else -2 * step - 1
        while number >= 32:
            text += LETTERS[32 + number % 32]
            number //= 32
        text += LETTERS[number]
    return text


def line_of(kind: str, points: list[Point]) -> str:
    whole = unwrapped(points)
    kept = simplified(whole)
    # An islet keeps its outline, since a station may stand on it.
    east, north = zip(*(whole if kind == "land" and len(kept) < 5 else kept))
    return f"{kind} {column(list(east))} {column(list(north))}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("countries", type=Path)
    topology = json.loads(parser.parse_args().countries.read_text())
    arcs, objects, lines = decoded_arcs(topology), topology["objects"], [HEADER]
    for ring in rings(objects["land"]):
        parts = (arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring)
        lines.append(line_of("land", [point for part in parts for point in part]))
    uses = Counter(
        max(arc, ~arc) for ring in rings(objects["countries"]) for arc in ring
    )
    lines += [line_of("border", arcs[arc]) for arc, count in uses.items() if count > 1]
    OUT.write_text("".join(lines))


if __name__ == "__main__":
    main()
