"""A study written down in TOML. Its keys are the flags' names, and its paths start from its own folder."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PositiveFloat, PositiveInt, create_model

from shelfspace.extending.spelling import value_text
from shelfspace.options.kinds import InputFile
from shelfspace.options.problems import ProblemOptions
from shelfspace.toml_file import Table, read_toml


def _spec(entry: Any) -> Any:
    """`{name = "a", x = [1, 2]}` is the SPEC `a:x=1|2`."""
    if not isinstance(entry, Mapping):
        return entry
    options = dict(entry)
    if "name" not in options:
        raise ValueError('the key name is missing, as in {name = "sa-linear", t0 = [0.05, 0.1]}')
    name = options.pop("name")
    grids = {option: values if isinstance(values, list) else [values] for option, values in options.items()}
    pairs = [f"{option}={'|'.join(map(value_text, values))}" for option, values in grids.items()]
    return f"{name}:{','.join(pairs)}" if pairs else name


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


class _Study(Table):
    format_version: Literal[1] = 1
    products: str
    solvers: list[Annotated[str, BeforeValidator(_spec)]] | None = None

    seeds: PositiveInt | None = None
    iterations: Annotated[PositiveInt | None, BeforeValidator(_whole)] = None
    seconds: PositiveFloat | None = None
    time_limit: PositiveFloat | None = None
    reference: str | None = None
    reference_time_limit: PositiveFloat | None = None
    out: str | None = None
    jobs: PositiveInt | None = None
    cluster: str | None = None
    plugins: list[str] | None = None


_FLAGS = ProblemOptions.flags()
_KEYS: dict[str, Any] = {name: (kind.written, None) for name, kind in _FLAGS.items()}
_StudyFile = create_model("_StudyFile", __base__=_Study, **_KEYS)
_PATHS = ["out", *(name for name, kind in _FLAGS.items() if isinstance(kind, InputFile))]


def read_study_file(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The keys that the file sets."""
    keys = read_toml(path, _StudyFile, 1).model_dump(exclude_none=True, exclude={"format_version"})
    folder = Path(path).parent
    keys |= {name: folder / keys[name] for name in _PATHS if name in keys}
    if Path(keys["products"]).suffix or (folder / keys["products"]).is_file():
        keys["products"] = folder / keys["products"]
    return keys | {"plugins": [folder / plugin for plugin in keys.get("plugins", ())]}
