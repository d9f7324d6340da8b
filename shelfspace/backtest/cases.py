"""One problem at one start: what a plan may see, and what it then meets."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from shelfspace.backtest.replay import Replay
from shelfspace.model.arrays import Floats
from shelfspace.model.demand import Demand, Distribution
from shelfspace.model.history import History
from shelfspace.model.problem import Problem
from shelfspace.model.variability import Variability
from shelfspace.running.outcome import Outcome
from shelfspace.sales.fitting import fit_all
from shelfspace.sales.histories import Histories


@dataclass(frozen=True)
class Case:
    past: History
    days: Floats
    variability: Variability
    replay: Replay
    replayed_days: float

    @classmethod
    def each(
        cls, histories: Histories, problem_rows: list[slice], days: Floats, first: int, start: int, end: int
    ) -> list[Self]:
        """Periods from `first` are the past, and those from `start` to before `end` are replayed."""
        edges = histories.matrix.calendar.edges
        known, plan_dates, cases = histories.until(start), np.arange(edges[start], edges[end]), []
        for rows in problem_rows:
            past, whole = known.to_plan(rows, plan_dates, first), histories.own(rows, first)
            replayed = np.isin(np.asarray(whole.dates), plan_dates)
            units = np.nan_to_num(whole.demand[:, replayed])
            units[past.observed() == 0] = np.nan
            replay = Replay.of(History(units, past.period_days), days[rows])
            variability = Variability(past, plan_dates.size)
            cases.append(cls(past, days[rows], variability, replay, units.shape[1] * past.period_days))
        return cases

    @property
    def is_live(self) -> bool:
        """Whether there are sales on both sides of the start."""
        return bool(self.replay.weights.any())

    def demand(self, distribution: Distribution, *, as_recorded: bool) -> Demand:
        """The table's own means are not used, since they may well come from the sales that are replayed."""
        nothing = Demand(np.zeros(self.days.size), np.zeros(self.days.size), self.days, distribution)
        past = History(self.past.units, self.past.period_days) if as_recorded else self.past
        return fit_all([past], [nothing])[0] if self.is_live else nothing

    def score(self, problem: Problem, outcome: Outcome) -> dict[str, object]:
        run = {"store": problem.store, "category": problem.category, "status": outcome.status}
        if outcome.facings is None or outcome.shelves is None:
            return run | {"message": outcome.message}
        demand, replay, stock = problem.demand, self.replay, problem._stock(outcome.facings, outcome.shelves)
        # Recorded sales cannot answer to a plan, so the prediction leaves out the demand effects too.
        low, high = self.variability.loss_range(demand, stock, demand.mean)
        return run | {
            "units": replay.units(),
            "lost_units": replay.lost_units(stock),
            "predicted_lost_units": replay.predicted(demand.loss(np.arange(stock.size), stock, demand.mean)),
            "refills": replay.refills(stock),
            "predicted_low": low * self.replayed_days,
            "predicted_high": high * self.replayed_days,
        }
