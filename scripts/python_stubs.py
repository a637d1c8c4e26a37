#!/usr/bin/env python3
"""Write the types of the Python package's keywords, from the flags of the installed package.

After adding a flag: `maturin develop && scripts/python_stubs.py`.
"""

import argparse
import json
import sys
from pathlib import Path

from zenwet._keywords import Keyword, keywords_of

STUB = Path(__file__).resolve().parent.parent / "crates/python/python/zenwet/_flags.pyi"
HEAD = """\
# Written by scripts/python_stubs.py.
# fmt: off
from typing import Literal, TypedDict

from ._types import Day, OnePath, Paths, Series, Value
"""
# For each command, the flags that are parameters in _commands.py.
PARAMETERS = {
    "process": ["out"],
    "merge": ["out"],
    "pwv": ["out"],
    "compare": ["json"],
    "report": [],
    "fetch": ["show_archives", "check"],
    "simulate": ["out"],
}


def type_of(keyword: Keyword) -> str:
    names = f"Literal{json.dumps(keyword.choices)}"
    if keyword.name == "reference":
        return "Series"
    if keyword.choices and keyword.takes == "value":
        return names
    if keyword.value_name == "DATE":
        return "Day"
    usual = {"switch": "bool", "path": "OnePath", "paths": "Paths"}
    return usual.get(keyword.takes, "Value")


def stub() -> str:
    lines = [HEAD]
    for command, parameters in PARAMETERS.items():
        lines.append(f"class {command.title()}Flags(TypedDict, total=False):")
        for name, keyword in sorted(keywords_of(command).items()):
            if keyword.flag and name not in parameters:
                lines.append(f"    {name}: {type_of(keyword)} | None")
        lines.append("")
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="only compare")
    if not parser.parse_args().check:
        STUB.write_text(stub(), encoding="utf-8")
    elif STUB.read_text(encoding="utf-8") != stub():
        print(f"{STUB.name} is out of date: maturin develop && scripts/python_stubs.py")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
