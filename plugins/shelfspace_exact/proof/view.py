"""The search on one arrangement of the shelves: as they are, or with some of them pooled."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shelfspace import Ints
from shelfspace_exact.proof.ascent import Ascent
from shelfspace_exact.proof.cover import cover
from shelfspace_exact.proof.pooling import Pool
from shelfspace_exact.proof.prices import Prices, at_prices
from shelfspace_exact.proof.record import Record
from shelfspace_exact.proof.sweep import Found, sweep
from shelfspace_exact.proof.ways import Ways

#: States times products in one search, which bounds its memory, and ways in the plans that it hands over.
_MOST_NODES, _MOST_JUDGED = 20_000_000, 200_000
#: So many ways are always looked at. Of more, only the likeliest, as far as the effort reaches.
_FEW_WAYS = 5000
#: Of ways in which every product is settled.
ONLY_PLAN = Found(np.zeros((1, 0), np.int64), np.inf, 0)


class _Core(NamedTuple):
    """The `size` likeliest ways. They hold every plan that costs less than `complete_below`."""

    size: int
    complete_below: float
    #: None if they make no plan.
    ways: Ways | None
    pool: Pool | None
    #: None if they leave no choice.
    ascent: Ascent | None


class View:
    def __init__(self, groups: Ints | None, record: Record) -> None:
        self._groups, self._record = groups, record
        self.bound = -np.inf
        self._core: _Core | None = None
        self._is_climbing, self._is_outgrown = True, False
        #: How far above the guide's bound to look. A search that looks no further is quicker and sharper.
        self._reach = 0.0

    def bounds(self, ways: Ways, prices: Prices, ceiling: float, effort: float) -> Iterator[float]:
        """Yield bounds on the plans below `ceiling`, and offer those met to the record."""
        core, size = self._core, min(ways.ids.size, int(max(_FEW_WAYS, 4 * ways.count, effort / 50)))
        if core is None or not 0.6 * core.size <= size <= (1 if self._is_outgrown else 4) * core.size:
            core = self._core = self._prepared(ways, prices, size)
            self._is_climbing, self._is_outgrown = True, False
        if core.ascent:
            bounds = self._rounds(core.ascent, core.pool, prices.bound, ceiling, effort)
        elif core.ways:
            bounds = iter([judged(ONLY_PLAN, core.ways, self._record, core.pool, effort)])
        else:
            bounds = iter([np.inf])
        for bound in bounds:
            self._is_outgrown |= bound >= core.complete_below
            self.bound = max(self.bound, min(bound, core.complete_below))
            yield self.bound

    def _prepared(self, whole: Ways, prices: Prices, size: int) -> _Core:
        cut = float(np.partition(np.append(prices.reduced, np.inf), size)[size])
        self._record.spend(100_000 + 5 * whole.ids.size + 50 * size)
        ways, of_width, pool, ascent = whole.narrowed(prices.reduced <= cut), prices.of_width, None, None
        if ways and ways.count:
            ways = _widest_first(ways, at_prices(ways, of_width, prices.of_limits))
        if ways and ways.count and self._groups is not None:
            pool = Pool(ways, self._groups)
            ways = pool.ways.narrowed(pool.ways.costs < np.inf)
            of_width = np.bincount(self._groups, of_width) / np.bincount(self._groups)
        if ways and ways.count:
            ascent = Ascent(ways, at_prices(ways, of_width, prices.of_limits))
            self._reach = max(self._reach, prices.of_a_step(ways) / 2)
        return _Core(size, prices.bound + cut, ways, pool, ascent)

    def _rounds(
        self, ascent: Ascent, pool: Pool | None, relaxed: float, ceiling: float, effort: float
    ) -> Iterator[float]:
        """Raise the guide's bound, search product by product, and, once that bound stands, shelf by shelf."""
        record, before = self._record, ascent.guide.bound
        record.spend(ascent.climb(ceiling, min(effort * (6 if self._is_climbing else 0.5), record.work_left)))
        bound = ascent.guide.bound
        self._is_climbing = ascent.is_early or bound - before > 0.05 * min(ceiling - before, abs(before))
        yield bound
        if bound == np.inf:
            return

        self._reach = max(self._reach, bound - relaxed) or ceiling - bound
        stands = (ascent.ways.visits > 1).any() and not (self._is_climbing and ascent.can_climb)
        floor, objective = bound, record.objective
        for by_shelf in (False, True) if stands else (False,):
            until, can_widen = record.spent + effort, True
            while can_widen and record.spent < until:
                trial = min(ceiling, record.ceiling, bound + self._reach)
                affordable = record.work_left / (4 if by_shelf else 1.5)  # A search does several efforts.
                found = self._searched(ascent, trial, min(effort, affordable), by_shelf)
                floor = max(floor, found.floor)
                yield judged(found, ascent.ways, record, pool, effort)
                if can_widen := found.floor >= trial and trial < min(ceiling, record.ceiling):
                    self._reach *= 3
        self._reach = max(self._reach * (2 if record.objective == objective else 1), 3 * (floor - bound))

    def _searched(self, ascent: Ascent, ceiling: float, effort: float, by_shelf: bool) -> Found:
        ways, guide, shelf_count = ascent.ways, ascent.guide, ascent.ways.capacities.size
        most = (
            int(min(effort / 100, _MOST_JUDGED) / self._record.catalogue.count) + 2 if ways.marks.any() else 1
        )
        if by_shelf:
            steps = ways.visits.sum() * len(ways.twins) / shelf_count
            width = min(effort / (4 * steps), _MOST_NODES / (steps + 8 * shelf_count))
            return cover(ways, guide, ceiling, int(width) + 8, most, 3 * int(effort))
        each = ways.count * (shelf_count + 6) + ways.ids.size
        width = min(effort / each, _MOST_NODES / (ways.count + 8 * shelf_count))
        return sweep(ways, guide, ceiling, int(width) + 8, ways.marks[:, None]).cheapest(most)


def _widest_first(ways: Ways, prices: Prices) -> Ways:
    """First those in the most constraints, so that one which only some are in is settled early. The narrow
    products come last, as it is they that can fill what is left."""
    limits = np.count_nonzero(ways.most(ways.usage)[:, prices.of_limits > 0], axis=1)
    order = np.lexsort((-ways.widths[ways.cheapest(prices.reduced)], -limits))
    return ways.take(np.argsort(np.argsort(order)[ways.owners], kind="stable"))


def judged(found: Found, ways: Ways, record: Record, pool: Pool | None = None, effort: float = 0) -> float:
    """Offer the plans to the record, and return a bound on those that may yet beat it."""
    catalogue, bound = record.catalogue, found.floor
    record.spend(found.work + 20 * len(found.plans) * catalogue.count + 30_000)
    if not len(found.plans):
        return bound
    plans = ways.whole(found.plans)
    objectives = record.objectives(catalogue.facings[plans], catalogue.shelves[plans])
    # One that breaks a constraint only by rounding may stand for another that keeps it.
    costs = ways.offset + ways.costs[found.plans].sum(axis=1)
    bound, work = costs[objectives == np.inf].min(initial=bound), int(min(effort, record.work_left))
    for at in np.argsort(objectives, kind="stable"):
        if objectives[at] >= record.ceiling:
            break
        plan, is_certain, used = pool.unpack(plans[at], work // 2) if pool else (plans[at], True, 0)
        record.spend(used)
        if plan is not None:
            record.offer(catalogue.facings[plan], catalogue.shelves[plan], float(objectives[at]))
        elif not is_certain:
            bound = min(bound, objectives[at])
        if (work := work - used) < 0:
            return float(objectives[objectives >= objectives[at]].min(initial=bound))
    return float(bound)
