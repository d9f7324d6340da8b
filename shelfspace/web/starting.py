"""The files and options that the command line gave."""

import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from shelfspace.errors import InputError
from shelfspace.extending.registry import load_registry
from shelfspace.files import cause_of
from shelfspace.options.files import TABLES
from shelfspace.options.problems import ProblemOptions
from shelfspace.tables import Reading
from shelfspace.web.setup import Choice, Setup, TypedShelf, stamp
from shelfspace.web.state import State
from shelfspace.web.uploads import plain_name


def first_state(
    folder: Path, products: str | None, options: Mapping[str, Any], plugins: Iterable[Path]
) -> State:
    """The files are copied, so nothing on the page reads or writes outside `folder`."""
    options = {**options, "plugins": [str(path.resolve()) for path in plugins]}
    Reading.within(ProblemOptions.of(options))
    load_registry(options["plugins"])
    if "shelves" in options and "shelf_width" in options:
        raise InputError("Give either --shelf-width or --shelves, not both")
    options["products"], sheet = products, options.pop("sheet", None)
    names: dict[Path, str] = {}
    choices = []
    for kind in TABLES:
        if (given := options.pop(kind, None)) is not None:
            if (path := Path(given).expanduser().resolve()) not in names:
                name = plain_name(Path(given).name, any_ending=True)
                names[path] = (
                    f"{kind}-{name}" if name.casefold() in map(str.casefold, names.values()) else name
                )
                _copy(given, folder / names[path])
            choices.append(
                Choice(names[path], sheet.get(kind) if isinstance(sheet, Mapping) else sheet, kind, stamp())
            )
    shelves = (TypedShelf("1", options.pop("shelf_width")),) if "shelf_width" in options else ()
    return State(Setup(dict.fromkeys(names.values(), 0), tuple(choices), shelves, options))


def _copy(given: str, target: Path) -> None:
    try:
        with Path(given).expanduser().open("rb") as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
    except FileNotFoundError:
        raise InputError(f"{given}: no such file") from None
    except OSError as error:
        raise InputError(f"{given}: cannot be read: {cause_of(error, given)}") from None
