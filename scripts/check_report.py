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
        expect_saved_figures(page, folder / "names")

    with opened(browser, report("year", ["EAST", "WEST"], 365), screenshots) as page:
        expect(page.locator("svg").count(), 1, "figures of a year")

    network = [f"S{number:03}" for number in range(20)]
    with opened(browser, report("network", network, 1), screenshots) as page:
        page.get_by_role("searchbox").fill("s017")
        row = page.locator("#overview tbody tr:visible")
        expect(row.locator("th").all_inner_texts(), ["S017"], "stations found")
        sheet = page.locator(row.get_by_role("link").first.get_attribute("href"))
        expect("S017" in sheet.text_content(), True, "the figure that a name leads to")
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
        check(arguments.zenwet, browser, Path(folder), arguments.screenshots)
    print("The reports work in Chromium")


if __name__ == "__main__":
    main()
