"""A solver with its options: `name` or `name:option=value,option=value`."""

from dataclasses import dataclass
from typing import Any

from shelfspace.errors import InputError
from shelfspace.extending.options import declared
from shelfspace.extending.solver import Solver

DEFAULT_SOLVER = "auto"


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


def split_spec(text: str) -> tuple[str, dict[str, str]]:
    name, _, rest = text.partition(":")
    options: dict[str, str] = {}
    for pair in filter(str.strip, rest.split(",")):
        option, equals, value = (part.strip() for part in pair.partition("="))
        option = option.replace("-", "_")
        if not (option and equals and value):
            raise InputError(f'solver "{text}": "{pair}" is not option=value, as in sa-linear:t0=0.05')
        if option in options:
            raise InputError(f'solver "{text}": the option {option} is given twice')
        options[option] = value
    return name.strip(), options
