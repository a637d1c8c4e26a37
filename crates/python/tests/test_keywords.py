"""Every flag is a keyword, with a type and a description."""

import ast
import datetime
import inspect
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy
import pytest
import zenwet
from support import CHECKOUT, command, solve

COMMANDS = ["process", "merge", "pwv", "compare", "report", "fetch", "simulate"]


def flags_in_help(name: str) -> list[str]:
    flags = re.findall(
        r"^ {2,6}(?:-\w, )?--([a-z0-9-]+)", command(name, "-h"), re.MULTILINE
    )
    assert len(flags) > 4
    return [flag for flag in flags if flag != "help"]


def keyword_of(flag: str) -> str:
    return flag.replace("-", "_") + ("_" if flag in ("from", "with") else "")


def typed_names(name: str) -> set[str]:
    """The function's parameters and its flags, as a type checker reads them."""
    package = Path(zenwet.__file__).parent
    text = "".join((package / f).read_text() for f in ["_commands.py", "_flags.pyi"])
    names: set[str] = set()
    for node in ast.parse(text).body:
        if isinstance(node, ast.FunctionDef) and node.name == name:
            names |= {one.arg for one in node.args.args + node.args.kwonlyargs}
        if isinstance(node, ast.ClassDef) and node.name == f"{name.title()}Flags":
            names |= {ast.unparse(field).partition(":")[0] for field in node.body}
    return names


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_typed_and_described(name: str) -> None:
    function = getattr(zenwet, name)
    keywords = {keyword_of(flag) for flag in flags_in_help(name)}
    assert keywords <= typed_names(name)
    assert keywords <= inspect.signature(function).parameters.keys()
    assert keywords <= set(re.findall(r"^(\w+) : ", function.__doc__, re.MULTILINE))


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_reaches_the_library(name: str) -> None:
    """A switch refuses a word and any other flag a truth, each under its own name."""
    for keyword in map(keyword_of, flags_in_help(name)):
        if (name, keyword) == ("compare", "json"):
            continue
        is_switch = f"\n{keyword} : bool\n" in getattr(zenwet, name).__doc__
        first = next(iter(inspect.signature(getattr(zenwet, name)).parameters))
        given = (
            {first: "x", "out": "x"} if name in ("merge", "process") else {first: "x"}
        )
        with pytest.raises(zenwet.UsageError, match=f"`{keyword}` takes"):
            getattr(zenwet, name)(**given | {keyword: "x" if is_switch else True})


def test_the_stubs_are_up_to_date() -> None:
    script = CHECKOUT / "scripts/python_stubs.py"
    subprocess.run([sys.executable, script, "--check"], check=True)


@pytest.mark.parametrize(
    "day",
    ["2024-123", datetime.date(2024, 5, 2), numpy.datetime64("2024-05-02T00:00", "ns")],
)
def test_dates_and_numbers(days: zenwet.Simulation, day: Any) -> None:
    data = solve(days, from_=day, to=day, interval=numpy.float64(3600), cutoff=None)
    hours = numpy.arange("2024-05-02", "2024-05-03", dtype="datetime64[h]")
    assert numpy.array_equal(data.time, hours)


def test_patterns_and_names_like_flags(days: zenwet.Simulation, folder: Path) -> None:
    (folder / "--force [1]").symlink_to(days.observations[0])
    assert solve(days, observations="--force [1]", out="-r").sizes["time"] == 144
    assert zenwet.open("-r/*.csv").sizes["time"] == 144
    assert zenwet.open(Path("-r").glob("*.csv")).sizes["time"] == 144


def test_sequences_and_mappings(folder: Path) -> None:
    (folder / "ztd.csv").write_text(
        "a,b\n2019-03-04 00:00,2.2\n2019-03-04 01:00,2.21\n"
    )
    columns: dict[str, str | int] = {"time": 1, "ztd": "b:m"}
    data = zenwet.pwv(
        "ztd.csv", site=(-33.9, 18.5, 900), columns=columns, timezone="-01:00"
    )
    assert data.ztd.values.tolist() == [[2200, 2210]]
    assert data.time[0] == numpy.datetime64("2019-03-04T01:00")
    assert data.latitude.item() == pytest.approx(-33.9)


@pytest.mark.parametrize(
    ("flags", "error", "words"),
    [
        ({"cutof": 10}, TypeError, "did you mean 'cutoff'"),
        ({"met": 3}, TypeError, "'met' takes paths"),
        ({"config": ["a", "b"]}, zenwet.UsageError, "`config` takes one path"),
        ({"cutoff": 95}, zenwet.UsageError, "--cutoff"),
        ({"mapping": "flat"}, zenwet.UsageError, "'flat'.*gmf"),
        ({"slants": True}, zenwet.UsageError, "give out="),
    ],
)
def test_wrong_keywords(
    days: zenwet.Simulation, flags: dict[str, Any], error: type[Exception], words: str
) -> None:
    with pytest.raises(error, match=words):
        solve(days, **flags)


def test_a_last_day_does_not_pass_for_the_first() -> None:
    with pytest.raises(zenwet.UsageError, match="`last` needs `first`"):
        zenwet.fetch(last="2024-01-15", offline=True)
