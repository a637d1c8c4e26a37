"""Python's values as the words that the library's flags take."""

import datetime
import difflib
import functools
import glob
import json
import os
import sys
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from . import _datasets, _native


@dataclass(frozen=True)
class Keyword:
    """A flag or an argument of a command."""

    name: str
    flag: str | None
    takes: Literal["switch", "value", "values", "path", "paths"]
    choices: list[str]
    value_name: str
    help: str

    def documentation(self) -> str:
        """Its entry in a docstring."""
        form = self.value_name
        if self.takes == "switch":
            form = "bool"
        elif self.choices:
            form = "{" + ", ".join(map(repr, self.choices)) + "}"
        text = textwrap.fill(self.help, 84, subsequent_indent="    ")
        return f"{self.name} : {form}\n    {text}"


@functools.cache
def keywords_of(command: str) -> dict[str, Keyword]:
    """A command's keywords by name, from the definitions of its flags."""
    described = json.loads(_native.describe(command))
    return {fields["name"]: Keyword(**fields) for fields in described}


def words_of(
    command: str, values: Mapping[str, object], scratch: Path
) -> list[tuple[str, bool | list[str]]]:
    """Leaves out the values that are None. A dataset becomes a file in `scratch`."""
    known = keywords_of(command)
    for name in values.keys() - known:
        nearest = difflib.get_close_matches(name, known, n=1)
        hint = f"; did you mean '{nearest[0]}'?" if nearest else ""
        raise TypeError(f"unexpected keyword argument '{name}'{hint}")
    return [
        (name, _words(known[name], value, scratch))
        for name, value in values.items()
        if value is not None
    ]


def _words(keyword: Keyword, value: Any, scratch: Path) -> bool | list[str]:
    if _is(value, "xarray", "Dataset"):
        if keyword.takes != "paths":
            raise TypeError(f"'{keyword.name}' takes no dataset")
        _datasets.write(value, file := scratch / f"{keyword.name}.nc")
        return [str(file)]
    value = _plain(value)
    if isinstance(value, bool):
        return value
    if isinstance(value, Mapping):
        value = [f"{name}={part}" for name, part in value.items()]
    is_single = isinstance(value, str | bytes) or not isinstance(value, Iterable)
    items = [value] if is_single else list(value)
    if keyword.takes not in ("path", "paths"):
        return [_word(_plain(item)) for item in items]
    if not all(isinstance(item, str | bytes | os.PathLike) for item in items):
        raise TypeError(f"'{keyword.name}' takes paths, not {value!r}")
    paths = [os.path.expanduser(os.fsdecode(item)) for item in items]
    if keyword.takes == "path":
        return paths
    return [match for path in paths for match in _matches(path)]


def _matches(path: str) -> list[str]:
    """As in a shell, a pattern that matches nothing stays as it is, and is then missed."""
    if os.path.lexists(path):
        return [path]
    return sorted(glob.glob(path, recursive=True)) or [path]


def _plain(value: Any) -> Any:
    """NumPy's and xarray's values as Python's own."""
    if _is(value, "xarray", "DataArray"):
        value = value.values[()]
    if _is(value, "numpy", "datetime64"):
        value = value.astype("datetime64[s]")
    return value.item() if _is(value, "numpy", "generic") else value


def _word(value: object) -> str:
    if isinstance(value, datetime.datetime):
        value = value.astimezone(datetime.UTC) if value.tzinfo else value
        if value.time() == datetime.time():
            return value.date().isoformat()
        return value.strftime("%Y-%m-%dT%H:%M:%SZ")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _is(value: object, module: str, name: str) -> bool:
    """Like `isinstance`, without the second that importing the module may take."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
