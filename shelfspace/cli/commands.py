"""Click's commands, made from the signatures of plain functions."""

from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from enum import Enum
from importlib import import_module
from inspect import Parameter, getdoc, signature
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin

import click

from shelfspace.cli.flags import SharedFlags
from shelfspace.errors import unknown_name


class Commands(click.Group):
    """A command is the function of its name in the module of its name, which is imported when needed."""

    def __init__(self, names: tuple[str, ...], module: str | None = None, **settings: Any) -> None:
        super().__init__(no_args_is_help=True, **settings)
        self._names, self._module = names, module

    def list_commands(self, _: click.Context) -> list[str]:
        return list(self._names)

    def get_command(self, context: click.Context, name: str) -> click.Command:
        if name not in self._names:
            context.fail(unknown_name("command", name, self._names))
        found = getattr(import_module(self._module or f"shelfspace.cli.{name}"), name)
        return found if isinstance(found, click.Command) else Command(found)


class Command(click.Command):
    """Each parameter is annotated with a `flag` or an `argument`, or is a group of flags."""

    def __init__(self, function: Callable[..., object]) -> None:
        call, parameters = _flattened(function)
        super().__init__(function.__name__, callback=call, help=getdoc(function))
        self.params = [_declared(parameter) for parameter in parameters]
        self._arguments = [
            (note.metavar, note.help)
            for parameter in parameters
            if not (note := parameter.annotation.__metadata__[0]).names
        ]

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        if self._arguments:
            with formatter.section("Arguments"):
                formatter.write_dl(self._arguments)
        super().format_options(context, formatter)

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except KeyboardInterrupt:  # Click would exit with 1, which says that a plan is missing.
            context.exit(130)


def _flattened(function: Callable[..., object]) -> tuple[Callable[..., object], list[Parameter]]:
    """A way to call `function` with single flags in the place of each group, and all those flags.

    A group is a dataclass, or shared flags. A parameter of the function hides a shared flag of its name.
    """
    own = signature(function).parameters
    flags: list[Parameter] = []
    groups: dict[str, tuple[Callable[..., object], list[Parameter]]] = {}
    for name, parameter in own.items():
        kind = parameter.annotation
        if isinstance(kind, type) and issubclass(kind, SharedFlags):
            groups[name] = kind, [shared for shared in kind.parameters() if shared.name not in own]
        elif isinstance(kind, type) and is_dataclass(kind):
            groups[name] = _flattened(kind)
        flags += groups[name][1] if name in groups else [parameter]

    def call(**typed: object) -> object:
        given = {
            name: list(value) or None if isinstance(value, tuple) else value for name, value in typed.items()
        }
        for name, (group, members) in groups.items():
            given[name] = group(**{member.name: given.pop(member.name) for member in members})
        return function(**given)

    return call, flags


def _declared(parameter: Parameter) -> click.Parameter:
    kind, note = get_args(parameter.annotation)
    kind = get_args(kind)[0] if isinstance(kind, UnionType) else kind
    is_list = get_origin(kind) is list
    settings = dict(_settings(get_args(kind)[0] if is_list else kind), metavar=note.metavar)
    settings["required"] = parameter.default is parameter.empty
    if not settings["required"] and (parameter.default is not None or kind is bool):
        settings["default"] = getattr(parameter.default, "value", parameter.default)
    if not note.names:
        return click.Argument([parameter.name], nargs=-1 if is_list else 1, **settings)
    return click.Option(
        [*note.names, parameter.name], multiple=is_list, help=note.help, show_default=True, **settings
    )


def _settings(kind: type) -> Iterator[tuple[str, Any]]:
    if kind is bool:
        yield "is_flag", True
    elif issubclass(kind, Enum):
        yield "type", click.Choice([member.value for member in kind])
        yield "callback", lambda _context, _flag, value: kind(value)
    else:
        yield "type", click.Path(path_type=Path) if kind is Path else kind
