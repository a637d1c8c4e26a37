"""What the keywords take."""

import datetime
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

if TYPE_CHECKING:
    import numpy
    import xarray

OnePath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = OnePath | Iterable[OnePath]
"""Files, folders or patterns such as `rinex/*.gz`."""
Series: TypeAlias = "Paths | xarray.Dataset"
Day: TypeAlias = "str | datetime.date | numpy.datetime64[Any]"
Value: TypeAlias = (
    str | SupportsFloat | Iterable[str | SupportsFloat] | Mapping[str, str | int]
)
"""What follows the flag. A sequence is its parts, and a mapping its `name=value` parts."""
Progress: TypeAlias = bool | Callable[[int, int, str], object] | None
