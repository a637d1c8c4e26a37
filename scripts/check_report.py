#!/usr/bin/env python3
"""Opens reports in headless Chromium, from local files and with the network off.

Needs Debian's chromium and fonts-liberation, and requirements-outputs.txt.
"""

import argparse
import csv
import math
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from importlib import import_module
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import made_up_results

ODD_NAME = "<script>alert(1)</script>&\"'"

# Texts that leave their figure or lie on one another.
MISPLACED_TEXT = """() => [...document.querySelectorAll("svg")].flatMap(svg => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")]
    .map(text => ({words: text.textContent, box: text.getBoundingClientRect()}));
  const overlap = (a, b) => a.left < b.right && b.left < a.right
    && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  return texts.filter(({box}, index) =>
    box.left < frame.left || box.right > frame.right
    || box.top < frame.top || box.bottom > frame.bottom
    || texts.slice(0, index).some(other => overlap(box, other.box))
  ).map(text => text.words);
})"""


def expect(found: object, wanted: object, what: str) -> None:
    if found != wanted:
        sys.exit(f"{what}: found {found!r}, wanted {wanted!r}")


@contextmanager
def opened(browser: Any, path: Path, screenshots: Path | None) -> Iterator[Any]:
    """The page, with the checks that every report must pass."""
    page = browser.new_page(offline=True, viewport={"width": 1000, "height": 900})
    requests: list[str] = []
    complaints: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    for event in ["console", "pageerror"]:
        page.on(event, lambda message: complaints.append(str(message)))
    page.on("dialog", lambda dialog: complaints.append(dialog.message))
    page.on("dialog", lambda dialog: dialog.dismiss())
    page.goto(path.as_uri())
    if screenshots:
        page.screenshot(path=screenshots / f"{path.stem}.png", full_page=True)
    expect(page.evaluate(MISPLACED_TEXT), [], f"misplaced text in {path.name}")
    expect(requests, [path.as_uri()], "requests")
    yield page
    page.set_viewport_size({"width": 380, "height": 700})
    width = page.evaluate("document.documentElement.scrollWidth")
    expect(width, 380, "width on a telephone")
    expect(complaints, [], f"the browser's complaints about {path.name}")
    page.close()


def expect_saved_figures(page: Any, folder: Path) -> None:
    """What each button saves is the figure that --svg wrote."""
    names = []
    for button in page.get_by_role("button", name="Save SVG").all():
        with page.expect_download() as event:
            button.click()
        download = event.value
        names.append(download.suggested_filename)
        saved = ElementTree.canonicalize(from_file=download.path())
        written = ElementTree.canonicalize(from_file=folder / names[-1])
        expect(saved == written, True, f"{names[-1]} as saved and as written")
    expect(sorted(names), sorted(path.name for path in folder.iterdir()), "figures")


def write_series(path: Path, stations: list[str], days: int) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["station", "time", "ztd_mm", "pwv_mm", "pwv_sigma_mm", "flag"])
        for number, station in enumerate(stations):
            for step in range(144 * days):
                time = datetime.fromisoformat("2023-01-01") + timedelta(
                    minutes=10 * step
                )
                pwv = 25 - 12 * math.cos(step / 8400) + 6 * math.sin(step / 90 + number)
                flag = "few_satellites" if step % 9000 in range(50, 56) else ""
                cells = [f"{2300 + 6.4 * pwv:.2f}", f"{pwv:.2f}", "0.8", flag]
                rows.writerow([station, f"{time.isoformat()}Z", *cells])


def point(page: Any, canvas: str, x: float, y: float) -> str:
    """Moves the pointer to a place on a canvas, and gives what the page says there."""
    page.locator(canvas).hover(position={"x": x, "y": y})
    return " ".join(page.locator("#tip").inner_text().split())


def drag(page: Any, canvas: str, start: float, end: float, y: float) -> None:
    point(page, canvas, start, y)
    page.mouse.down()
    point(page, canvas, end, y)
    page.mouse.up()


def colour_at(page: Any, canvas: str, x: float, y: float) -> list[int]:
    read = "(c, [x, y]) => [...c.getContext('2d').getImageData(x, y, 1, 1).data]"
    return list(page.locator(canvas).evaluate(read, [x, y])[:3])


def stored_row(folder: Path, station: str, time: str) -> dict[str, str]:
    """The row of a time that the page gives as `2015-01-02 12:00`."""
    instant = datetime.fromisoformat(time)
    with (folder / f"{station}_{instant:%Y-%j}.csv").open() as file:
        wanted = f"{instant.isoformat()}Z"
        return next(row for row in csv.DictReader(file) if row["time"] == wanted)


def figure_after(words: str, name: str) -> float:
    return float(words.split(f" {name} ")[1].split()[0].replace("−", "-"))


def expect_near(found: float, wanted: str, what: str) -> None:
    expect(abs(found - float(wanted)) < 0.0551, True, f"{what}: {found} for {wanted}")


def check_map(page: Any, results: Path) -> None:
    """Each dot has its station's stored value, at the slider's time."""
    picture = "canvas => canvas.toDataURL()"
    before = page.locator("#map").evaluate(picture)
    page.locator("#moment").fill("7")
    expect(page.locator("#map").evaluate(picture) != before, True, "the map moves on")
    places = ((x, y) for y in range(80, 560, 16) for x in range(300, 640, 16))
    words = next(told for x, y in places if (told := pointed_dot(page, x, y)))
    station, _, day, clock = words.split()[:4]
    expect(f"{day} {clock}", "2015-01-01 07:00", "the map's time")
    stored = stored_row(results, station, f"{day} {clock}")
    expect_near(figure_after(words, "PWV"), stored["pwv_mm"], "a dot")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#series-caption").inner_text()[:4], station, "a dot's click")

    height = page.locator("#stripes").bounding_box()["height"]
    for _ in range(2):
        page.get_by_label("Zoom in on the map").click()
    fewer = page.locator("#stripes").bounding_box()["height"] < height
    expect(fewer, True, "the stripes follow the map")
    page.get_by_role("button", name="All stations").click()


def pointed_dot(page: Any, x: int, y: int) -> str:
    words = point(page, "#map", x, y)
    return words if page.locator("#tip").is_visible() else ""


def check_series(page: Any, results: Path) -> None:
    """Station 0006 has a gap from its 10th day to its 13th, and a new antenna on its 20th."""
    page.locator("#order").select_option("name")
    gap = (84 + 758 * 11.5 / 40, 58 + 18 * 6.5)
    expect(colour_at(page, "#stripes", *gap), [189] * 3, "the colour of a gap")
    expect("0006" in (words := point(page, "#stripes", *gap)), True, words)
    expect("no data" in words, True, words)

    page.locator("#station").select_option("0006")
    words = point(page, "#series", 52 + 790 * 20 / 40, 100)
    for change in ["OLD NONE → NEW NONE", "Jump of"]:
        expect(change in words, True, f"{change} in {words}")
    whole = page.locator("#span").inner_text()
    drag(page, "#series", 600, 700, 100)
    expect(page.locator("#span").inner_text()[:10], "2015-01-28", "the zoomed span")
    words = point(page, "#series", 400, 100)
    stored = stored_row(results, "0006", " ".join(words.split()[1:3]))
    for name, column in [
        ("PWV", "pwv_mm"),
        ("ZTD", "ztd_mm"),
        ("Gradient, east", "gradient_east_mm"),
        ("Pressure", "pressure_hpa"),
    ]:
        expect_near(figure_after(words, name), stored[column], name)
    page.locator("#series").dblclick()
    expect(page.locator("#span").inner_text(), whole, "the span after a double click")

    # The made-up cycle peaks at 17 h with 1.2 mm.
    peak_mm = figure_after(point(page, "#diurnal", 52 + 790 * 16.5 / 24, 100), "PWV")
    expect(abs(peak_mm - 1.2) < 0.2, True, f"the diurnal peak of {peak_mm}")
    months = page.locator("#months tbody th").all_text_contents()
    expect(months, ["2015-01", "2015-02"], "months")
    with page.expect_download() as event:
        page.get_by_role("button", name="Save PNG").first.click()
    expect(Path(event.value.path()).read_bytes()[:4], b"\x89PNG", "a saved picture")


def check_networks(
    zenwet: str, browser: Any, folder: Path, screenshots: Path | None
) -> None:
    def report(name: str, stations: int, days: int, step_min: int) -> Path:
        page = folder / f"{name}.html"
        made_up_results.write(folder / name, stations, days, step_min, stations < 50)
        subprocess.run([zenwet, "report", folder / name, f"--out={page}"], check=True)
        expect("/home/someone" in page.read_text(), False, "a local path")
        return page

    with opened(browser, report("weeks", 12, 40, 60), screenshots) as page:
        check_map(page, folder / "weeks")
        check_series(page, folder / "weeks")
        expect(page.locator("#warnings .warnings li").count(), 1, "folded warnings")

    far = folder / "far.csv"
    far.write_text("station,time,ztd_mm,pwv_mm\nOLD,2001-02-03T04:00Z,2400,20\n")
    both = [zenwet, "report", str(far), str(folder / "weeks"), f"--out={far}.html"]
    subprocess.run(both, check=True)
    with opened(browser, Path(f"{far}.html"), screenshots) as page:
        expect(page.locator("#span").inner_text()[:4], "2015", "the first campaign")
        page.locator("#station").select_option("OLD")
        expect(page.locator("#span").inner_text()[:4], "2001", "a station's campaign")

    large = report("large", 1300, 1, 10)
    expect(large.stat().st_size < 10e6, True, "1,300 stations in under 10 MB")
    with opened(browser, large, screenshots) as page:
        page.get_by_role("searchbox").fill("1234")
        page.locator("#overview tbody tr:visible th a").click()
        expect(page.locator("#series-caption").inner_text()[:4], "1234", "the station")
    print(f"A day of 1,300 stations takes {large.stat().st_size / 1e6:.1f} MB")


def check(zenwet: str, browser: Any, folder: Path, screenshots: Path | None) -> None:
    def report(name: str, stations: list[str], days: int) -> Path:
        table, page = folder / f"{name}.csv", folder / f"{name}.html"
        write_series(table, stations, days)
        outputs = [f"--out={page}", f"--svg={folder / name}"]
        subprocess.run([zenwet, "report", table, *outputs], check=True)
        return page

    subprocess.run([zenwet, "demo", "--out", folder / "demo"], check=True)
    with opened(browser, folder / "demo" / "report.html", screenshots) as page:
        expect(page.get_by_text("Simulated data.").is_visible(), True, "the banner")
        for figure in page.locator("svg").all():
            expect("(simulated)" in figure.text_content(), True, "a figure's label")
        expect("Truth" in page.locator("#pwv-1 svg").text_content(), True, "the truth")
        expect_saved_figures(page, folder / "demo" / "figures")

    with opened(browser, report("names", [ODD_NAME, "../x"], 7), screenshots) as page:
        names = page.locator("#overview tbody th").all_inner_texts()
        expect(sorted(names), ["../x", ODD_NAME], "station names")
        expect(page.locator("script").count(), 1, "scripts")
        page.locator("#station").select_option(ODD_NAME)
        expect(
            ODD_NAME in point(page, "#series", 400, 100), True, "the name pointed at"
        )
        expect_saved_figures(page, folder / "names")

    with opened(browser, report("year", ["EAST", "WEST"], 365), screenshots) as page:
        expect(page.locator("svg").count(), 1, "figures of a year")

    network = [f"S{number:03}" for number in range(20)]
    with opened(browser, report("network", network, 1), screenshots) as page:
        page.get_by_role("searchbox").fill("s017")
        row = page.locator("#overview tbody tr:visible")
        expect(row.locator("th").all_inner_texts(), ["S017"], "stations found")
        row.get_by_role("link").first.click()
        caption = page.locator("#series-caption").inner_text()
        expect(caption[:4], "S017", "the figure that a name leads to")
        row.get_by_role("link").last.click()
        expect(
            page.locator("details[open]").get_attribute("data-station"),
            "S017",
            "unfolded",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zenwet", help="the binary")
    parser.add_argument(
        "--screenshots", type=Path, help="a folder for pictures of the pages"
    )
    arguments = parser.parse_args()
    chromium = shutil.which("chromium") or sys.exit("install chromium")
    with (
        tempfile.TemporaryDirectory() as folder,
        import_module("playwright.sync_api").sync_playwright() as playwright,
    ):
        # No name resolves, so the browser's own services reach nothing either.
        options = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=chromium, args=options)
        for checks in [check, check_networks]:
            checks(arguments.zenwet, browser, Path(folder), arguments.screenshots)
    print("The reports work in Chromium")


if __name__ == "__main__":
    main()
