"""What the planner has given and said about the files."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple, Self

#: A new number for each thing that happens, so that the later of two can win.
stamp = count(1).__next__


class Choice(NamedTuple):
    """That a table is the one of its `kind`, or for None is not used. No `sheet` is whichever suits."""

    file: str
    sheet: str | None
    kind: str | None
    stamp: int


class TypedShelf(NamedTuple):
    """As the cells of a spreadsheet."""

    shelf: str = ""
    width: str = ""
    height: str = ""
    depth: str = ""


@dataclass(frozen=True)
class Setup:
    """Two are equal only if they have one stamp, which is what the back room keeps its work by."""

    #: Each file's name in the folder, and its stamp.
    files: Mapping[str, int] = field(default_factory=dict, compare=False)
    choices: tuple[Choice, ...] = field(default=(), compare=False)
    #: From the top down. They count where no file is the shelves.
    shelves: tuple[TypedShelf, ...] = field(default=(), compare=False)
    #: The keywords of `read_problems`, but for the tables.
    options: Mapping[str, Any] = field(default_factory=dict, compare=False)
    is_example: bool = field(default=False, compare=False)
    stamp: int = field(default_factory=stamp)

    def but(self, **changes: Any) -> Self:
        return replace(self, stamp=stamp(), **changes)

    def saying(self, **options: Any) -> Self:
        """None takes an option back."""
        return self.but(
            options={name: it for name, it in {**self.options, **options}.items() if it is not None}
        )

    def without(self, file: str) -> Self:
        files = {name: at for name, at in self.files.items() if name != file}
        return self.but(files=files, choices=tuple(choice for choice in self.choices if choice.file != file))

    def emptied(self) -> Self:
        """Only the command line can name a plugin, so those stay."""
        return type(self)(options={"plugins": self.options.get("plugins", ())})
