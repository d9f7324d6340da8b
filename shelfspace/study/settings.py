"""How a study is run."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf
from numbers import Integral, Real
from typing import Any, Self, TypedDict

from shelfspace.errors import InputError, unknown_name
from shelfspace.extending.registry import Plugin, SolverLike

DEFAULT_REFERENCE = "auto"
#: Seconds for a run where the user sets no limit, so that a hang cannot hold up a study for good.
DEFAULT_TIME_LIMIT = 60.0
#: The same where no solver is named: a first look at all of them should not wait for the slowest proof.
SURVEY_TIME_LIMIT = 10.0


class StudyOptions(TypedDict, total=False):
    """The keyword arguments that `compare` and `select` share. Each is a flag's twin."""

    seeds: int
    iterations: int | None
    seconds: float | None
    time_limit: float | None
    reference: SolverLike | None
    reference_time_limit: float
    out: str | os.PathLike[str] | None
    jobs: int | None
    cluster: str | None
    plugins: Iterable[Plugin]


@dataclass(frozen=True)
class Settings:
    seeds: int = 10
    iterations: int | None = None
    seconds: float | None = None
    time_limit: float | None = None
    reference: SolverLike | None = DEFAULT_REFERENCE
    reference_time_limit: float = 20.0
    out: str | os.PathLike[str] | None = None
    jobs: int | None = None
    cluster: str | None = None
    plugins: Iterable[Plugin] = ()
    #: Whether the study is of all solvers, as it names none.
    is_survey: bool = False

    @classmethod
    def of(cls, options: Mapping[str, Any], is_survey: bool) -> Self:
        for name in options.keys() - StudyOptions.__annotations__.keys():
            raise InputError(unknown_name("option", name, StudyOptions.__annotations__))
        return cls(**options, is_survey=is_survey)

    def __post_init__(self) -> None:
        check_count("--seeds", self.seeds)
        _check_seconds("--reference-time-limit", self.reference_time_limit)
        if self.iterations is not None:
            check_count("--iterations", self.iterations)
        if self.time_limit is not None:
            _check_seconds("--time-limit", self.time_limit)
        if self.seconds is not None:
            _check_seconds("--seconds", self.seconds)
            if self.iterations is not None:
                raise InputError("A budget is in --iterations or in --seconds: give one of them")
            if self.time_limit not in (None, self.seconds):
                raise InputError("--seconds is also the time limit: leave out --time-limit")

    @property
    def limit(self) -> float:
        """The most seconds that one run may take."""
        usual = SURVEY_TIME_LIMIT if self.is_survey else DEFAULT_TIME_LIMIT
        return float(self.seconds or self.time_limit or usual)


def check_count(flag: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{flag} must be a whole number, 1 or more, not {value!r}")


def _check_seconds(flag: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 < float(value) < inf):
        raise InputError(f"{flag} must be a number of seconds above 0, not {value!r}")
