"""Reading a TOML file that a person wrote, with errors that name the key."""

import os
import tomllib
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from shelfspace.errors import InputError, unknown_name


class Table(BaseModel):
    """The keys of a TOML table. Any other is refused, and no value changes its type."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


_Table = TypeVar("_Table", bound=Table)


def read_toml(path: str | os.PathLike[str], table: type[_Table], newest: int) -> _Table:
    try:
        content = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: is not UTF-8 text: save it as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: is not valid TOML: {error}") from None
    if isinstance(version := content.get("format_version"), int) and version > newest:
        raise InputError(
            f"{path}: has format_version {version}, and this shelfspace reads up to {newest}: "
            "upgrade shelfspace"
        )
    try:
        return table.model_validate(content)
    except ValidationError as error:
        # A misspelt key also makes the right one missing; the misspelling is the one to tell.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError(_explained(str(path), table, fault)) from None


def _explained(path: str, table: Any, fault: Any) -> str:
    place, steps = [path], list(fault["loc"])
    last = steps.pop() if fault["type"] in ("extra_forbidden", "missing") else None
    for step in steps:
        if isinstance(step, int):
            place[-1] += f" number {step + 1}"
        elif table and step in table.model_fields:
            place.append(step)
            inner = get_args(table.model_fields[step].annotation)
            table = next((kind for kind in inner if hasattr(kind, "model_fields")), None)
    if fault["type"] == "extra_forbidden":
        cause = unknown_name("key", str(last), table.model_fields)
    elif fault["type"] == "missing":
        cause = f"the key {last} is missing"
    elif fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    else:
        rule = (
            "it should be a table"
            if fault["type"] == "model_type"
            else fault["msg"].replace("Input", "it", 1)
        )
        quotes = ", in quotes" if fault["type"] == "string_type" else ""
        cause = f"cannot be {fault['input']!r:.60}: {rule}{quotes}"
    return f"{', '.join(place)}: {cause}"
