"""Each function gives what its command does."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy
import pytest
import xarray
import zenwet
from support import command, solve


def column(folder: Path, name: str) -> list[float]:
    files = sorted(folder.glob("*_????-???.csv"))
    rows = [
        row for file in files for row in csv.DictReader(file.read_text().splitlines())
    ]
    return [float(row[name]) for row in rows]


def test_process_equals_the_command(
    days: zenwet.Simulation, solved: xarray.Dataset, folder: Path
) -> None:
    inputs = [*days.observations, "--products", *days.products, "--met", *days.met]
    command("process", *map(str, inputs), "--offline", "--out=results")
    assert solved.ztd.dims == ("station", "time")
    for name in ["ztd", "ztd_sigma", "pwv"]:
        printed = numpy.array(column(folder / "results", f"{name}_mm"), numpy.float32)
        assert numpy.array_equal(solved[name][0], printed)
    xarray.testing.assert_equal(zenwet.open("results"), solved)

    # The command's days are up to date for Python.
    written = {file: file.stat().st_mtime_ns for file in folder.glob("results/*.csv")}
    xarray.testing.assert_equal(solve(days, met=days.met, out="results"), solved)
    assert written == {file: file.stat().st_mtime_ns for file in written}


def test_the_dataset_is_described_as_the_daily_files_are(
    days: zenwet.Simulation,
) -> None:
    data = solve(days, to="2024-05-01", format="netcdf", out="results")
    daily = xarray.load_dataset(next(Path("results").glob("*.nc")))
    for name in ["ztd", "pwv", "pwv_sigma", "gradient_east_sigma", "flag"]:
        numpy.testing.assert_equal(data[name].attrs, daily[name].attrs)
        numpy.testing.assert_array_equal(data[name][0], daily[name].squeeze())


def test_without_out_nothing_is_left(
    days: zenwet.Simulation, folder: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    data = solve(days, to="2024-05-01", trace="G05")
    assert "elevation" in data.attrs["trace"].splitlines()[0]
    assert [file.name for file in folder.iterdir() if file.name != "cache"] == []


def test_compare_equals_the_command(
    days: zenwet.Simulation, solved: xarray.Dataset
) -> None:
    merged = zenwet.merge(solved, "all.nc")
    printed = json.loads(
        command("compare", merged, "--json", "--sonde", *days.soundings)
    )
    assert zenwet.compare(merged, sonde=days.soundings, json=True) == printed

    pairs = zenwet.compare(solved, sonde=days.soundings)
    assert pairs.n.item() == pairs.attrs["n"] == pairs.gnss.count() == printed["n"]
    assert pairs.difference.mean() == pytest.approx(printed["bias_mm"])
    assert pairs.rms.item() == printed["rms_mm"]


def test_datasets_stand_in_for_files(
    days: zenwet.Simulation, solved: xarray.Dataset
) -> None:
    day = solved.sel(time="2024-05-02")
    against_truth = zenwet.compare(day, reference=days.truth)
    assert against_truth.n.item() == 144
    assert against_truth.rms.item() < 1
    assert zenwet.compare(day.isel(station=0), reference=days.truth).n.item() == 144

    warmer = zenwet.pwv(day, met=days.met, tm_coefficients=(90.2, 0.72), out="warm.csv")
    assert (warmer.pwv / day.pwv).mean() == pytest.approx(1.07, abs=0.01)
    assert abs(zenwet.open("warm.csv").pwv - warmer.pwv).max() < 0.006

    page = zenwet.report(day, out="page.html").read_text()
    assert "<svg" in page
    assert day.station.item() in page


def test_means(solved: xarray.Dataset) -> None:
    daily = zenwet.open(solved, mean="daily")
    expected = solved.ztd.resample(time="1D").mean()
    numpy.testing.assert_allclose(daily.ztd, expected, atol=0.01)


def test_fetch_offline_says_what_is_missing() -> None:
    with (
        pytest.warns(zenwet.FailureWarning),
        pytest.raises(zenwet.InputError, match="no orbits cover 2024-01-15"),
    ):
        zenwet.fetch("2024-01-15", offline=True)
    table = zenwet.fetch(show_archives=True)
    assert table.strip() == command("fetch", "--show-archives").strip()


def test_the_command_has_its_exit_statuses_and_starts_without_xarray() -> None:
    assert command("--version").split() == ["zenwet", zenwet.__version__]
    command("inspect", "absent.rnx", status=1)
    command("process", "--cutoff", status=2)
    check = "import sys, zenwet.__main__; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
