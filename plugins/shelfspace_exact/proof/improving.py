"""When, and for how long, refills look for a better record between the rounds of a proof."""

from dataclasses import replace

import numpy as np

from shelfspace import Plan
from shelfspace_exact.proof.coupling import Coupling
from shelfspace_exact.proof.prices import Prices, at_prices, best_prices
from shelfspace_exact.proof.record import Record
from shelfspace_exact.proof.refill import Refills
from shelfspace_exact.proof.ways import Ways

#: Under substitution each better plan changes the costs, and the refills start over, up to so many times.
_PASSES = 5


class Improver:
    """`ways` is the record's catalogue with its constraints. Without `prices` for them, it finds its own."""

    def __init__(self, record: Record, ways: Ways, coupling: Coupling | None, prices: Prices | None) -> None:
        self._record, self._ways, self._coupling, self._prices = record, ways, coupling, prices
        self._refills: Refills | None = None
        self._known: Plan | None = None
        #: One shelf without constraints has one best filling, whatever the prices.
        self._can_vary = ways.capacities.size + ways.limits.size > 1
        self._tilt = np.zeros(ways.limits.size)
        self._share, self._spent, self._due = 1.0, 0.0, 0.0

    def take_turn(self) -> None:
        """Each time the work has doubled: as much again while that finds plans, and then less and less."""
        record = self._record
        if record.spent < self._due or (self._known is record.plan and self._refills and not self._can_vary):
            return
        began, before = record.spent, record.objective
        until = began + self._share * max(began - self._spent, 50_000)
        for _ in range(_PASSES if self._coupling else 1):
            objective = record.objective
            self._refill(until)
            if record.objective == objective:
                break
        self._spent, self._due = self._spent + record.spent - began, 2 * record.spent
        self._share = 1.0 if record.objective < before or record.plan is None else max(self._share / 2, 0.1)

    def _refill(self, until: float) -> None:
        record = self._record
        if self._refills is None or self._known is not record.plan or record.plan is None:
            self._refills, self._known = self._started(), record.plan
        refills, ways = self._refills, self._refills.ways
        while record.work_left and (not refills.tries or (self._can_vary and record.spent < until)):
            work = refills.work
            if refills.step():
                record.offer(ways.facings[refills.best], ways.shelves[refills.best])
            record.spend(refills.work - work)
        if self._coupling is None:
            self._known = record.plan

    def _started(self) -> Refills:
        record, ways, plan = self._record, self._ways, self._record.incumbent
        if self._coupling:
            ways = replace(ways, costs=self._coupling.around(plan))
        if is_lost := record.plan is None and self._refills is not None:
            ways = self._tilted(ways, self._refills)
        prices = self._prices if self._can_vary else at_prices(ways, np.zeros(1), np.zeros(0))
        if prices is None or (self._can_vary and (self._coupling or is_lost)):
            prices = best_prices(ways, np.inf, lambda: record.work_left > 0, None if is_lost else prices)
            record.spend(prices.work)
            self._prices = self._prices if is_lost else prices
        prices = at_prices(ways, prices.of_width, prices.of_limits)
        record.spend(5 * ways.ids.size + 50_000)
        if self._can_vary and ways.ids.size > (most := 5000 + 30 * ways.count * ways.capacities.size):
            kept = np.union1d(np.argpartition(prices.reduced, most)[:most], plan)
            ways, plan = ways.take(kept), kept.searchsorted(plan)
        return Refills(ways, prices, plan, np.random.default_rng(int(record.spent)))

    def _tilted(self, ways: Ways, refills: Refills) -> Ways:
        """Until a plan keeps the constraints, make those that the refills broke cost more and more."""
        is_broken = refills.ways.usage[refills.best].sum(axis=0) > ways.limits
        self._tilt = np.where(is_broken, 4 * self._tilt + 0.05, self._tilt)
        spread = float((ways.most(ways.costs) - ways.least(ways.costs)).mean()) or 1.0
        return replace(ways, costs=ways.costs + ways.usage @ (self._tilt * spread / ways.limit_units))
