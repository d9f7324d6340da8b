"""The base of a declaration of options, and how a function takes them as keywords."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, cast, get_args

from shelfspace.errors import InputError, unknown_name
from shelfspace.options.kinds import Flag, Source

_Keywords = ParamSpec("_Keywords")
_Returned = TypeVar("_Returned")
_Function = TypeVar("_Function", bound=Callable[..., object])


@dataclass(frozen=True, kw_only=True)
class Options:
    """A field declared as `name: Annotated[type, Flag(...)] = default` is a keyword, a flag and a key."""

    @classmethod
    def flags(cls) -> dict[str, Flag]:
        return {
            field.name: note
            for field in fields(cls)
            for note in get_args(field.type)
            if isinstance(note, Flag)
        }

    @classmethod
    def spelling(cls, name: str) -> str:
        return cls.flags()[name].spelt or f"--{name.replace('_', '-')}"

    @classmethod
    def of(cls, keywords: Mapping[str, Any], beside: Iterable[str] = ()) -> Self:
        """`beside` names the caller's own keywords, which a misspelt one may have meant."""
        known = {field.name for field in fields(cls)}
        for name in keywords.keys() - known:
            raise InputError(unknown_name("option", name, known.union(beside)))
        return cls(**keywords)

    def __post_init__(self) -> None:
        flags = self.flags()
        for field in fields(self):
            given = getattr(self, field.name)
            if field.name in flags and given is not field.default:
                vars(self)[field.name] = flags[field.name].checked(self.spelling(field.name), given)


def showing_keywords(options: type[Options], without: Iterable[str] = ()) -> Callable[[_Function], _Function]:
    """Spell out a function's `**keywords` in its signature, for `help` and a notebook's completion."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        shared = [
            inspect.Parameter(
                field.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=field.default if field.default_factory is MISSING else field.default_factory(),
                annotation=getattr(field.type, "__origin__", field.type),
            )
            for field in fields(options)
            if field.name not in (*signature.parameters, *without)
        ]
        vars(function)["__signature__"] = signature.replace(parameters=own + shared)
        return function

    return decorate


def taking_keywords(
    options: Callable[_Keywords, Options],
) -> Callable[[Callable[..., _Returned]], Callable[Concatenate[Source, _Keywords], _Returned]]:
    """As `showing_keywords`, and for type checkers too, where a function takes only a table and these."""
    return showing_keywords(cast(type[Options], options))
