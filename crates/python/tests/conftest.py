"""Simulated stations and the real data, for tests of the installed package."""

import os
from pathlib import Path

import pytest
import xarray
import zenwet
from support import CHECKOUT, solve


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """Each test works in an empty folder, with an empty cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ZENWET_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("MPLBACKEND", "agg")
    return tmp_path


@pytest.fixture(scope="session")
def days(tmp_path_factory: pytest.TempPathFactory) -> zenwet.Simulation:
    """Three days of one station."""
    out = tmp_path_factory.mktemp("days")
    return zenwet.simulate(out, days=3, interval=300, clock_interval=300, systems="G")


@pytest.fixture(scope="session")
def solved(days: zenwet.Simulation) -> xarray.Dataset:
    return solve(days, met=days.met, quiet=True)


@pytest.fixture
def real_data(folder: Path) -> None:
    """Puts the real station-days and antenna files into the test's folder."""
    data = CHECKOUT / os.environ.get("ZENWET_DATA", "../shared/data")
    for name in ["days", "antex"]:
        (folder / name).symlink_to(data / name)
    needs = ["days/2008-148", "days/2011-282", "antex/igs05_1525", "antex/igs08_1719"]
    for row in (CHECKOUT / "fixtures/real-files.tsv").read_text("utf-8").splitlines():
        name = row.split("\t")[0]
        is_absent = name.startswith(tuple(needs)) and not (data / name).is_file()
        if is_absent and os.environ.get("CI") != "true":
            pytest.skip(f"needs {name}: see docs/contributing.md")
