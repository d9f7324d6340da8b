"""A progress bar on standard error, where that is a terminal; or word of the progress to a listener."""

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")
#: Each hears what is being done, how many are done, and of how many: 0 if unknown. "" says that it has ended.
listeners: list[Callable[[str, int, int], None]] = []


def tell(doing: str, done: int = 0, total: int = 0) -> None:
    for listener in listeners:
        listener(doing, done, total)


def tracked(items: Iterable[_Item], total: int, description: str) -> Iterable[_Item]:
    if description and listeners:
        return _told(items, total, description)
    if total < 2 or not description or not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, description, total, console=Console(stderr=True), transient=True)


def _told(items: Iterable[_Item], total: int, description: str) -> Iterator[_Item]:
    tell(description, 0, total)
    for done, item in enumerate(items, start=1):
        tell(description, done, total)
        yield item
    tell("")
