"""A plugin's typed fields as validated options. pydantic is imported only if an option is given."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cache
from inspect import get_annotations
from typing import Any, ClassVar, NamedTuple, cast, dataclass_transform, get_origin, get_type_hints

from shelfspace.clock import off_the_clock
from shelfspace.errors import InputError, unknown_name
from shelfspace.extending.spelling import readings, value_text

_SETTINGS = {"name", "features", "deterministic", "requires", "budget"}


@dataclass_transform(kw_only_default=True)
class Configurable:
    """A base for plugins that are chosen by `name`, and whose typed fields are their options."""

    name: ClassVar[str]

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        resolve_types(cls)

    def __init__(self, /, **given: Any) -> None:
        vars(self).update(validate(type(self), given))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {spec_text(self)}>"


class Option(NamedTuple):
    annotation: Any
    #: Ellipsis if the option must be given.
    default: Any


def resolve_types(plugin: type[Configurable]) -> None:
    """Keep the options' types on the class, as a script's class reaches a worker without its imports."""
    with suppress(Exception):  # A name may be defined further down; `declared` tries again, and reports.
        if names := _annotated(plugin):
            hints = get_type_hints(plugin, include_extras=True)
            plugin._option_types = {name: hints[name] for name in names}  # type: ignore[attr-defined]


def _annotated(plugin: type[Configurable]) -> list[str]:
    names = [name for base in reversed(plugin.__mro__) for name in get_annotations(base)]
    return [name for name in names if name not in _SETTINGS and not name.startswith("_")]


def declared(plugin: type[Configurable]) -> dict[str, Option]:
    return _declared(cast(Hashable, plugin))  # mypy does not see that a class is hashable.


@cache
def _declared(plugin: type[Configurable]) -> dict[str, Option]:
    if not (names := _annotated(plugin)):
        return {}
    hints = vars(plugin).get("_option_types", {})
    if not hints.keys() >= set(names):
        hints = get_type_hints(plugin, include_extras=True)
    return {
        name: Option(hints[name], getattr(plugin, name, ...))
        for name in names
        if ClassVar not in (hints[name], get_origin(hints[name]))
    }


def defaults(plugin: type[Configurable]) -> dict[str, Any]:
    """The default of each option that has one."""
    found = {name: option.default for name, option in declared(plugin).items() if option.default is not ...}
    for name, default in list(found.items()):
        if type(default).__name__ == "FieldInfo":
            found[name] = default.get_default(call_default_factory=True)
            if default.is_required():
                del found[name]
    return found


def validate(plugin: type[Configurable], given: Mapping[str, Any]) -> dict[str, Any]:
    values = deepcopy(defaults(plugin)) | converted(plugin, given)
    for name in declared(plugin).keys() - values.keys():
        raise InputError(f"{plugin.name}: the option {name} has no default: write {plugin.name}:{name}=VALUE")
    return values


def converted(plugin: type[Configurable], given: Mapping[str, Any]) -> dict[str, Any]:
    for name in given:
        if name not in declared(plugin):
            raise InputError(f"{plugin.name}: {unknown_name('option', name, declared(plugin))}")
    return {name: _convert(plugin, name, value) for name, value in given.items()}


def _convert(plugin: type[Configurable], name: str, value: Any) -> Any:
    with off_the_clock():  # One solver may set up another in the middle of a run.
        from pydantic import ValidationError

        model = _model(cast(Hashable, plugin), name)
    problems = []
    for reading in readings(value):
        try:
            return model(option=reading).option
        except ValidationError as error:
            fault = error.errors()[0]
            # A reading of the wrong shape says less than a fault within one of the right shape.
            problems.append((fault["type"].endswith("_type"), fault["msg"].replace("Input", "it", 1)))
    cause = next((text for is_shape, text in reversed(problems) if not is_shape), problems[0][1])
    raise InputError(f'{plugin.name}: {name} cannot be "{value}": {cause}')


@cache
def _model(plugin: type[Configurable], name: str) -> Any:
    from pydantic import ConfigDict, create_model

    config = ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)
    return create_model(plugin.__name__, __config__=config, option=tuple(declared(plugin)[name]))


def spec_text(plugin: Configurable) -> str:
    """The SPEC of a solver: its name, and the options that differ from their defaults."""
    usual = defaults(type(plugin))
    texts = {name: value_text(getattr(plugin, name)) for name in declared(type(plugin))}
    changed = [f"{name}={text}" for name, text in texts.items() if text != value_text(usual.get(name, ...))]
    return f"{plugin.name}:{','.join(changed)}" if changed else plugin.name
