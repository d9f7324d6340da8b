"""A solver with its options: `name` or `name:option=value,option=value`."""

from dataclasses import dataclass
from typing import Any

from shelfspace.errors import InputError
from shelfspace.extending.options import declared
from shelfspace.extending.solver import Solver
from shelfspace.extending.spelling import split

DEFAULT_SOLVER = "auto"
_EXAMPLES = {"solver": "sa-linear:t0=0.05", "constraint": "share:value=Own,least=0.4", "cost term": "a:b=1"}


@dataclass(frozen=True, eq=False)
class Spec:
    text: str
    #: The original, which never runs: each run gets a copy.
    solver: Solver
    package: str
    version: str | None

    @property
    def options(self) -> dict[str, Any]:
        return {name: getattr(self.solver, name) for name in declared(type(self.solver))}

    @property
    def is_bundled(self) -> bool:
        return self.package == "shelfspace"


def split_spec(text: str, kind: str = "solver") -> tuple[str, dict[str, str]]:
    name, _, rest = text.partition(":")
    options: dict[str, str] = {}
    for pair in filter(None, split(rest, ",")):
        option, equals, value = (part.strip() for part in pair.partition("="))
        option = option.replace("-", "_")
        if not (option and equals and value):
            raise InputError(f'{kind} "{text}": "{pair}" is not option=value, as in {_EXAMPLES[kind]}')
        if option in options:
            raise InputError(f'{kind} "{text}": the option {option} is given twice')
        options[option] = value
    return name.strip(), options
