"""A run to be made, and how it ended. Neither holds the problem, so both are light to send and store."""

from dataclasses import dataclass, field
from typing import Literal

from shelfspace.extending.spec import Spec
from shelfspace.model.arrays import Floats, Ints

Status = Literal["optimal", "feasible", "infeasible", "unsupported", "timeout", "error", "crash", "invalid"]


@dataclass(frozen=True)
class Job:
    #: The index of the problem among those that go with the jobs.
    problem: int
    spec: Spec
    seed: int = 0
    time_limit: float | None = None
    #: Whether to score the reported plans and keep what the solver records.
    trace: bool = False

    @property
    def solver(self) -> str:
        return self.spec.text

    def failed(self, status: Status, message: str, seconds: float = 0.0) -> "Outcome":
        """The outcome of a run that leaves no plan."""
        return Outcome(self.solver, self.seed, status, message, seconds)


@dataclass(frozen=True, eq=False)
class Outcome:
    #: The SPEC that ran.
    solver: str
    seed: int
    status: Status
    message: str | None = None
    #: The solver's own time, without imports or compilation.
    seconds: float = 0.0
    objective: float | None = None
    #: A lower bound on the optimum, if the solver gave one.
    bound: float | None = None
    #: By product, where there is a plan: facings, the index of its shelf (-1 for none), mean daily demand
    #: after the demand effects, units lost a day, the share of demand met, and the days that a full
    #: shelf lasts (NaN without demand).
    facings: Ints | None = None
    shelves: Ints | None = None
    daily_demand: Floats | None = None
    lost_sales: Floats | None = None
    fill_rate: Floats | None = None
    days_of_supply: Floats | None = None
    #: Why this solver ran, where `auto` or a policy chose it.
    reason: str | None = None
    #: Seconds, iteration (or None) and checked objective of the plans reported on the way, if traced.
    progress: tuple[tuple[float, int | None, float], ...] = ()
    #: For each name that the solver recorded, its (iteration, value) pairs, if traced.
    diagnostics: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    #: Each product's left edge, where the solver or the blocks decide it. Otherwise a report lays them out.
    _positions: Ints | None = None
    #: With blocks, a place for the outcome without them, which the first report that needs it fills.
    _without_blocks: "list[Outcome] | None" = None
