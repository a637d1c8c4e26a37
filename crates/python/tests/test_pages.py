"""The examples of the manual run as they are printed."""

import functools
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy
import pytest
import xarray
import zenwet
from support import CHECKOUT, PROGRAM


def blocks(page: str, language: str) -> list[str]:
    text = (CHECKOUT / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def plotted(code: str) -> tuple[xarray.Dataset, list[int]]:
    """Runs an example. Returns its dataset, and how many values each line of its figure has."""
    names: dict[str, Any] = {}
    plt.close("all")
    exec(code, names)  # noqa: S102
    (data,) = [value for value in names.values() if isinstance(value, xarray.Dataset)]
    assert len(list(Path().glob("*.png"))) == 1
    return data, [numpy.isfinite(line.get_ydata()).sum() for line in plt.gca().lines]


def test_getting_started(days: zenwet.Simulation) -> None:
    page = "docs/getting-started.md"
    shutil.copytree(days.observations[0].parent, "rinex")
    shutil.copytree(days.products[0].parent, "products")
    truth = days.truth.isel(station=0)
    clocks = (truth.time + numpy.timedelta64(9, "h")).dt.strftime("%Y-%m-%d %H:%M")
    readings = zip(
        clocks.values, truth.pressure.values, truth.temperature.values, strict=True
    )
    rows = [
        f"{clock},{hpa:.1f},{kelvin - 273.15:.1f}" for clock, hpa, kelvin in readings
    ]
    header = blocks(page, "text")[0].splitlines()[0]
    Path("logger.csv").write_text("\n".join([header, *rows, ""]))
    Path("site.toml").write_text(blocks(page, "toml")[0])

    path = f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"
    for script in blocks(page, "sh"):
        subprocess.run(
            ["sh", "-ec", script], env=os.environ | {"PATH": path}, check=True
        )
    assert "<svg" in Path("report.html").read_text()
    assert "<svg" in Path("figures/pwv.svg").read_text()

    data, lines = plotted(*blocks(page, "python"))
    assert lines == [3 * 144]
    assert numpy.sqrt(((data.pwv - truth.pwv) ** 2).mean()) < 1
    assert abs(data.pressure - truth.pressure).max() < 0.2
    xarray.testing.assert_equal(
        xarray.load_dataset("all.nc").pwv.variable, data.pwv.variable
    )
    assert abs(zenwet.open("again.csv").pwv - data.pwv).max() < 0.02


def test_the_readme(days: zenwet.Simulation, monkeypatch: pytest.MonkeyPatch) -> None:
    """A simulated day and its products stand in for what would be downloaded."""
    Path("data").mkdir()
    shutil.copy(days.observations[0], "data")
    offline = functools.partial(zenwet.process, products=days.products, offline=True)
    monkeypatch.setattr(zenwet, "process", offline)
    (code,) = blocks("README.md", "python")
    assert len(code.splitlines()) == 5
    assert plotted(code)[1] == [144]


@pytest.mark.usefixtures("real_data")
def test_six_days_of_brussels() -> None:
    code = blocks("docs/python.md", "python")[0]
    assert len(code.splitlines()) == 5
    data, lines = plotted(code)
    assert data.station.values.tolist() == ["BRUS"]
    assert lines == [6 * 144]
    assert 0 < data.pwv.min() < data.pwv.max() < 50


@pytest.mark.usefixtures("real_data")
def test_the_iberian_network() -> None:
    code = blocks("docs/python.md", "python")[1]
    assert len(code.splitlines()) == 5
    data, lines = plotted(code)
    assert data.station.values.tolist() == ["ACOR", "MADR", "SCOA", "SFER", "TLSE"]
    assert len(lines) == 5
    assert min(lines) >= 140
    assert 0 < data.pwv.min() < data.pwv.max() < 50
