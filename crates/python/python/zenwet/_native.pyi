from pathlib import Path

from ._listener import Listener

__all__ = ["VERSION", "describe", "main", "run"]

VERSION: str

def describe(command: str) -> str: ...
def run(
    command: str,
    given: list[tuple[str, bool | list[str]]],
    dataset: Path,
    listener: Listener,
) -> str: ...
def main(words: list[str]) -> int: ...
