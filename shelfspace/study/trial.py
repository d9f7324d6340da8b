"""A finished run, as a study keeps it."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from shelfspace.clock import latest
from shelfspace.model.arrays import Floats
from shelfspace.running.outcome import Outcome

#: What a solver is to blame for. Such a run is made again.
FAULTS = ("timeout", "error", "crash", "invalid")


@dataclass(frozen=True, eq=False)
class Trial:
    status: str
    message: str | None
    seconds: float
    objective: float | None
    bound: float | None
    #: A row for each reported plan that beat all before it: seconds, iteration (or NaN) and objective.
    progress: Floats
    #: Rows of iteration and value, for each name that the solver recorded. Only the first seed has them.
    diagnostics: dict[str, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        points = np.array(outcome.progress, dtype=np.float64).reshape(-1, 3)
        points = points[np.isfinite(points[:, 2])]
        is_better = np.diff(np.minimum.accumulate(points[:, 2]), prepend=np.inf) < 0
        is_better[-1:] = True  # The last point tells how far the search went.
        recorded = outcome.diagnostics if outcome.seed == 0 else {}
        return cls(
            outcome.status,
            outcome.message and outcome.message.encode(errors="backslashreplace").decode(),
            outcome.seconds,
            outcome.objective,
            outcome.bound,
            points[is_better],
            {name: np.array(pairs, dtype=np.float64) for name, pairs in recorded.items()},
        )

    def within(self, limit: float) -> Self:
        """The run as it stood at its time limit: a plan that came late gives way to the best before it."""
        if self.objective is None or self.seconds <= latest(limit):
            return self
        progress = self.progress[self.progress[:, 0] <= latest(limit)]
        late = f"overran the time limit of {limit:g} s"
        if not progress.size:
            cut = replace(self, status="timeout", message=f"{late}, with no plan in time", objective=None)
        else:
            message = f"{late}; this is the best plan reported in time"
            cut = replace(self, status="feasible", message=message, objective=float(progress[:, 2].min()))
        return replace(cut, bound=None, progress=progress)

    def path(self) -> Floats:
        """Seconds, iteration and the best objective so far, up to the answer. Empty without a plan."""
        if self.objective is None:
            return np.empty((0, 3))
        points = np.vstack([self.progress, [self.seconds, np.nan, self.objective]])
        points[:, 2] = np.minimum.accumulate(points[:, 2])
        return points
