"""A SPEC whose options are left to a search: `sa-tsa:t0=0.01..100,keep=last|best`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from shelfspace.errors import InputError
from shelfspace.extending.options import converted, declared, defaults
from shelfspace.extending.registry import Registry
from shelfspace.extending.solver import Solver
from shelfspace.extending.spec import split_spec
from shelfspace.extending.spelling import split, value_text

_NUMBER = r"[-+]?(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
_RANGE = re.compile(rf"({_NUMBER})\s*\.\.\s*({_NUMBER})")


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    is_whole: bool

    @property
    def is_log(self) -> bool:
        return self.low > 0 and self.high > 10 * self.low

    def text(self, value: float) -> str:
        """To three digits, of the value on a log scale and else of the range: short enough to quote."""
        digits = 2 - math.floor(math.log10(value if self.is_log else self.high - self.low))
        value = min(max(round(value, digits), self.low), self.high)
        return str(round(value)) if self.is_whole else f"{value:.15g}"


@dataclass(frozen=True)
class Space:
    text: str
    name: str
    #: A range, or the values to choose from, which may be just one.
    options: Mapping[str, Range | tuple[str, ...]]
    #: The solver's default for each option that is searched and has one.
    usual: Mapping[str, str]

    @classmethod
    def of(cls, text: str, registry: Registry) -> Self:
        name, given = split_spec(text)
        solver = registry.find("solver", name).item
        options = {option: _choices(solver, option, values) for option, values in given.items()}
        usual = {option: value_text(value) for option, value in defaults(solver).items() if option in options}
        return cls(text, name, options, usual)

    @property
    def searched(self) -> dict[str, Range | tuple[str, ...]]:
        return {
            option: values
            for option, values in self.options.items()
            if isinstance(values, Range) or values[1:]
        }

    def spec(self, chosen: Mapping[str, str]) -> str:
        """The SPEC with these values. A searched option that has none keeps its default."""
        fixed = {o: v[0] for o, v in self.options.items() if isinstance(v, tuple) and len(v) == 1}
        values = {**fixed, **chosen}
        pairs = [f"{option}={values[option]}" for option in self.options if option in values]
        return f"{self.name}:{','.join(pairs)}" if pairs else self.name


def has_range(text: str, registry: Registry) -> bool:
    """An option of text may hold two dots, and is then no range."""
    if ".." not in text:
        return False
    return any(isinstance(values, Range) for values in Space.of(text, registry).options.values())


def _choices(solver: type[Solver], option: str, text: str) -> Range | tuple[str, ...]:
    values = split(text, "|")
    if option not in declared(solver) or ".." not in text or all(_suits(solver, option, v) for v in values):
        for value in values:
            converted(solver, {option: value})
        return tuple(dict.fromkeys(values))
    if not (ends := _RANGE.fullmatch(text)):
        raise InputError(
            f'{solver.name}: {option} cannot be "{text}": a range is two numbers, as in {option}=0.01..1, '
            "and is not mixed with a list"
        )
    for end in ends.groups():
        converted(solver, {option: end})
    low, high = map(float, ends.groups())
    if not low < high:
        raise InputError(f"{solver.name}: the range {option}={text} must rise: write the lower end first")
    return Range(low, high, not _suits(solver, option, repr(low + min(1, high - low) / math.pi)))


def _suits(solver: type[Solver], option: str, value: str) -> bool:
    try:
        converted(solver, {option: value})
    except InputError:
        return False
    return True
