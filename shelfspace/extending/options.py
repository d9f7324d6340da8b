"""A solver's typed fields as validated options. pydantic is imported only if an option is given."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from copy import deepcopy
from enum import Enum
from functools import cache
from inspect import get_annotations
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, cast, get_origin, get_type_hints

from shelfspace.clock import off_the_clock
from shelfspace.errors import InputError, unknown_name

if TYPE_CHECKING:
    from shelfspace.extending.solver import Solver

_SETTINGS = {"name", "features", "deterministic", "requires", "budget"}


class Option(NamedTuple):
    annotation: Any
    #: Ellipsis if the option must be given.
    default: Any


def resolve_types(solver: type[Solver]) -> None:
    """Keep the options' types on the class, as a script's class reaches a worker without its imports."""
    with suppress(Exception):  # A name may be defined further down; `declared` tries again, and reports.
        if names := _annotated(solver):
            hints = get_type_hints(solver, include_extras=True)
            solver._option_types = {name: hints[name] for name in names}  # type: ignore[attr-defined]


def _annotated(solver: type[Solver]) -> list[str]:
    names = [name for base in reversed(solver.__mro__) for name in get_annotations(base)]
    return [name for name in names if name not in _SETTINGS and not name.startswith("_")]


def declared(solver: type[Solver]) -> dict[str, Option]:
    return _declared(cast(Hashable, solver))  # mypy does not see that a class is hashable.


@cache
def _declared(solver: type[Solver]) -> dict[str, Option]:
    if not (names := _annotated(solver)):
        return {}
    hints = vars(solver).get("_option_types", {})
    if not hints.keys() >= set(names):
        hints = get_type_hints(solver, include_extras=True)
    return {
        name: Option(hints[name], getattr(solver, name, ...))
        for name in names
        if ClassVar not in (hints[name], get_origin(hints[name]))
    }


def defaults(solver: type[Solver]) -> dict[str, Any]:
    """The default of each option that has one."""
    found = {name: option.default for name, option in declared(solver).items() if option.default is not ...}
    for name, default in list(found.items()):
        if type(default).__name__ == "FieldInfo":
            found[name] = default.get_default(call_default_factory=True)
            if default.is_required():
                del found[name]
    return found


def validate(solver: type[Solver], given: Mapping[str, Any]) -> dict[str, Any]:
    values = deepcopy(defaults(solver)) | converted(solver, given)
    for name in declared(solver).keys() - values.keys():
        raise InputError(f"{solver.name}: the option {name} has no default: write {solver.name}:{name}=VALUE")
    return values


def converted(solver: type[Solver], given: Mapping[str, Any]) -> dict[str, Any]:
    for name in given:
        if name not in declared(solver):
            raise InputError(f"{solver.name}: {unknown_name('option', name, declared(solver))}")
    return {name: _convert(solver, name, value) for name, value in given.items()}


def _convert(solver: type[Solver], name: str, value: Any) -> Any:
    with off_the_clock():  # One solver may set up another in the middle of a run.
        from pydantic import ValidationError

        model = _model(cast(Hashable, solver), name)
    problems = []
    for reading in _readings(value):
        try:
            return model(option=reading).option
        except ValidationError as error:
            problems.append(error.errors()[0]["msg"].replace("Input", "it", 1))
    raise InputError(f'{solver.name}: {name} cannot be "{value}": {problems[-1]}')


def _readings(value: Any) -> list[Any]:
    """What a SPEC's text can stand for, beyond what pydantic makes of it: none, and 1e5 as a count."""
    if isinstance(value, str) and value.lower() == "none":
        return [None, value]
    if isinstance(value, str) and re.fullmatch(r"[-\d.eE+]+", value):
        with suppress(ValueError):
            return [value, float(value)]
    return [value]


@cache
def _model(solver: type[Solver], name: str) -> Any:
    from pydantic import ConfigDict, create_model

    config = ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)
    return create_model(solver.__name__, __config__=config, option=tuple(declared(solver)[name]))


def value_text(value: Any) -> str:
    if isinstance(value, Enum):
        return str(value.value)
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def spec_text(solver: Solver) -> str:
    """The SPEC of a solver: its name, and the options that differ from their defaults."""
    usual = defaults(type(solver))
    texts = {name: value_text(getattr(solver, name)) for name in declared(type(solver))}
    changed = [f"{name}={text}" for name, text in texts.items() if text != value_text(usual.get(name, ...))]
    return f"{solver.name}:{','.join(changed)}" if changed else solver.name
