"""What the user wants of a solver."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from shelfspace.errors import InputError
from shelfspace.model.arrays import Floats

DEFAULT_TOLERANCE = 1e-4
#: Seconds of difference that are put down to the machine.
JITTER = 0.002
#: A gap this small is optimal.
_ROUNDING = 1e-9
#: Missing `max_gap` costs this many times the slowest solver's time, as in the usual PAR10 score.
_PENALTY = 10


@dataclass(frozen=True)
class Need:
    """The fastest solver within `max_gap`, or, where none is, within `tolerance` of the lowest gap."""

    max_gap: float | None = None
    tolerance: float = DEFAULT_TOLERANCE

    def __post_init__(self) -> None:
        for flag, value in (("--max-gap", self.max_gap or 0), ("--tolerance", self.tolerance)):
            if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
                raise InputError(f"{flag} must be a fraction, 0 or more, such as 0.01 for 1%, not {value!r}")

    def is_within_max_gap(self, gap: float) -> bool:
        return self.max_gap is not None and gap <= self.max_gap + _ROUNDING

    def ceiling(self, gaps: Floats) -> float:
        """The largest of gaps that is good enough."""
        lowest = float(gaps.min())
        return (self.max_gap or 0 if self.is_within_max_gap(lowest) else lowest + self.tolerance) + _ROUNDING

    def pick(self, gaps: Floats, seconds: Floats) -> int | None:
        """A solver that is ruled out has an infinite gap. None if all are."""
        if not np.isfinite(gaps).any():
            return None
        seconds = np.where(gaps <= self.ceiling(gaps), seconds, np.inf)
        # Times that only the machine tells apart go to the lower gap, then to the solver listed first.
        gaps = np.where(seconds <= seconds.min() + JITTER, gaps, np.inf)
        return int((gaps <= gaps.min() + _ROUNDING).argmax())

    def costs(self, gaps: Floats, seconds: Floats, scale: float, worst: float) -> Floats:
        """One problem's costs of its solvers, which add up over problems and rank much as `pick` does.

        For the lowest lost sales they are lost units, plus at most the tolerance for being slow; an
        infinite gap counts as `worst`. Under `max_gap` they are seconds.
        """
        if self.max_gap is not None:
            is_good = np.isfinite(gaps) & (gaps <= self.ceiling(gaps))
            return np.where(is_good, seconds, _PENALTY * (seconds.max() + JITTER))
        slowness = 1 - (seconds.min() + JITTER) / (seconds + JITTER)
        margin = self.tolerance + _ROUNDING
        return scale * np.where(np.isfinite(gaps), gaps + margin * slowness, worst + 2 * margin)
