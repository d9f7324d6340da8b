"""All shelves advance together, in rounds of whole arrays.

A round draws a line under each cost in each node, sifts the plans by those lines, and scores the best one
truly. What remains is a smaller node, with closer lines. A shelf with no node left is proven. Nothing that
is computed for one shelf depends on the others, so its plan is the same alone and in any stack.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from shelfspace import Floats, Ints, Plan, Problem, Run, Stack
from shelfspace_exact.coupled.curves import Curves, has_floor, most_gained
from shelfspace_exact.coupled.lines import drawn
from shelfspace_exact.coupled.nodes import Nodes, spread
from shelfspace_exact.coupled.sieve import sifted
from shelfspace_exact.portions import portions
from shelfspace_exact.pricing import Rows

#: Shelves are taken in portions of about so many entries, which stay in the processor's cache.
_PORTION, _MOST_ENTRIES = 30_000, 5_000_000
#: A shelf is given up after so many nodes. One with too many plans to list counts as so many more.
_NODES, _CROWDED = 150, 4
#: The plans that a node may list in the first round, three times as many in each next, up to this.
_FIRST_WORK, _MOST_WORK = 10_000.0, 100_000.0
#: Where one product outsells the rest, its spill is large. Above this, rounding would swallow the tolerance.
_MOST_SPILL = 20.0


def solve_stack(stack: Stack) -> Plan:
    shelves = _Shelves(stack, None)
    shelves.solve()
    return Plan(shelves.facings, bound=shelves.bounds)


def solve_alone(problem: Problem, run: Run) -> tuple[Plan | None, bool]:
    """The best plan found, if any, and whether its bound proves it."""
    shelves = _Shelves(Stack(problem, np.array([0, len(problem.products)]), problem.shelf_widths), run)
    shelves.solve()
    objective, bound = float(shelves.objectives[0]), float(shelves.bounds[0])
    if objective == np.inf:
        return None, False
    run.report(shelves.facings, bound=bound)
    return Plan(shelves.facings, bound=bound), problem.is_optimal(objective, bound)


class _Shelves:
    def __init__(self, stack: Stack, run: Run | None) -> None:
        self._problem = problem = stack.problem
        self._run, self._firsts, self._sizes = run, stack.starts[:-1], np.diff(stack.starts)
        # A stack's unit of width is not that of a problem alone, and prices would be rounded differently.
        divisors = np.gcd.reduceat(problem.widths, self._firsts)
        self._widths = problem.widths // divisors.repeat(self._sizes)
        self._capacities = stack.shelf_widths // divisors
        ends = problem.useful_facings(), problem.useful_facings(gained=most_gained(problem))
        self._last = np.maximum(*ends)[:, 0]
        #: The best plans, or at first a guess; their total spills and objectives.
        self.facings, self._cuts = self._guess()
        products = np.arange(self.facings.size)
        self._spills = self._sum(problem.spill(products, self.facings))
        self.objectives, self.bounds = np.full(self._sizes.size, np.inf), np.full(self._sizes.size, -np.inf)
        self._spent = np.zeros(self._sizes.size, np.int64)
        empty = Curves(problem, products, 0 * products)
        self._most_spills = self._sum(empty.spills)
        self._scales = np.minimum(self._sum(empty.worth), np.abs(self._sum(empty.worth + empty.fixed)))

    def _sum(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._firsts)

    def _guess(self) -> tuple[Ints, Ints]:
        """Facings in proportion to demand, and where each window may end at first.

        A window is left open only if the facings beyond it change nothing but the stock.
        """
        problem, demand = self._problem, self._problem.demand
        units = problem.units_per_facing[:, 0].clip(1)
        means, deviations = demand.mean * demand.days / units, demand.std * np.sqrt(demand.days) / units
        covers = (self._capacities / (self._sum(means * self._widths) + 1e-100)).repeat(self._sizes)
        cuts = np.maximum(means * covers.clip(1) + 3 * deviations, problem.shelf_min_facings[:, 0]) + 4
        if problem.space_elasticities is not None:
            cuts[problem.space_elasticities != 0] = np.inf
        guess, cuts = (np.minimum(it, self._last).astype(np.int64) for it in (means * covers + 0.5, cuts))
        return guess, self._last if problem.cost_terms else cuts

    def solve(self) -> None:
        """Those that this method suits. One product alone has no substitution."""
        problem, entries = self._problem, self._sum(np.add(self._cuts, 1, dtype=np.float64))
        is_suited = (self._sizes > 1) & (entries <= _MOST_ENTRIES) & (self._most_spills <= _MOST_SPILL)
        is_suited &= self._sum(np.multiply(self._last, self._widths, dtype=np.float64)) < 2.0**62
        is_suited &= ~np.logical_or.reduceat(problem.required & (self._last == 0), self._firsts)
        for portion in portions(is_suited & has_floor(problem), entries, _PORTION):
            with suppress(FloatingPointError):
                self._solve(portion)

    def _solve(self, shelves: Ints) -> None:
        products, _ = spread(self._firsts[shelves], self._sizes[shelves])
        cuts, endless = self._cuts[products], np.full(shelves.size, np.inf)
        windows = products, self._problem.min_facings[products], cuts, cuts < self._last[products]
        nodes = Nodes(shelves, self._sizes[shelves], -endless, endless, *windows)
        work = _FIRST_WORK
        while nodes.sizes.size:
            np.add.at(self._spent, nodes.shelves, 1)
            is_left = (self._rooms(nodes) >= 0) & (self._spent[nodes.shelves] <= _NODES)
            if not is_left.all():
                nodes = nodes.take(np.flatnonzero(is_left))
            if not is_left.any() or (work > _FIRST_WORK and self._run and not self._run.time_left):
                return
            nodes, work = self._round(nodes, work), min(3 * work, _MOST_WORK)

    def _rooms(self, nodes: Nodes) -> Ints:
        """The width that each node's fewest facings leave."""
        needs = np.add.reduceat(nodes.fewest * self._widths[nodes.products], nodes.firsts)
        return self._capacities[nodes.shelves] - needs

    def _ceilings(self, shelves: Ints) -> Floats:
        """Only a plan below this is worth finding: half the tolerance below the best."""
        best = self.objectives[shelves]
        return np.minimum(best * (1 - np.copysign(5e-10, best)), best - 5e-13 * self._scales[shelves])

    def _round(self, nodes: Nodes, work: float) -> Nodes:
        shelves, products, fewest = nodes.shelves, nodes.products, nodes.fewest
        lines, start, ranges = drawn(self._problem, nodes, self._spills[shelves])
        rows = Rows(np.empty(lines.costs.size), start, nodes.most - fewest, self._widths[products])
        for _ in range(1 if (self.objectives[shelves] < np.inf).all() else 2):
            likely = np.minimum(np.maximum(self.facings[products], fewest), nodes.most) - fewest
            ceilings = self._ceilings(shelves)
            left = sifted(lines, rows, nodes, likely, self._rooms(nodes), ranges, ceilings, work)
            self._score(replace(nodes, fewest=fewest + left.plan), np.flatnonzero(left.best < ceilings))
        np.add.at(self._spent, shelves[left.work <= 0], _CROWDED)
        bounds = np.full(self.bounds.size, np.inf)
        np.minimum.at(bounds, shelves, np.minimum(left.bound, left.best))
        self.bounds[shelves] = np.minimum(np.maximum(self.bounds, bounds)[shelves], self._ceilings(shelves))

        grows, ends = nodes.is_open & (left.last >= rows.last - 1), self._last[products]
        most = np.where(grows, np.minimum(2 * nodes.most, ends), fewest + left.last)
        low, high = np.maximum(left.low, ranges[:, 0]), np.minimum(left.high, ranges[:, 2])
        is_stuck = 2 * (high - low) > ranges[:, 2] - ranges[:, 0]
        is_stuck &= ~np.logical_or.reduceat(grows, nodes.firsts)
        nodes = Nodes(
            shelves, nodes.sizes, low, high, products, fewest + left.first, most, grows & (most < ends)
        )
        if is_stuck.any():
            # Where the plans were too many to list, it is whole facings that the bound misses, and not Q.
            by_spill = is_stuck & (left.work > 0) & (high - low > 1e-11 * high)
            spans = np.abs(lines.spills[start + left.first] - lines.spills[start + left.last])
            nodes = nodes.halved(by_spill, is_stuck & ~by_spill, spans, self._problem.shelf_min_facings[:, 0])
        return nodes.take(np.flatnonzero(nodes.low <= nodes.high))

    def _score(self, plans: Nodes, chosen: Ints) -> None:
        """Keep each shelf's best of its own plan and the `fewest` facings of these nodes."""
        if not chosen.size:
            return
        plans = plans.take(chosen)
        curves, shelves = Curves(self._problem, plans.products, plans.fewest), plans.shelves
        spills = np.add.reduceat(curves.spills, plans.firsts)
        objectives = np.add.reduceat(curves.costs(spills.repeat(plans.sizes) - curves.spills), plans.firsts)
        order = np.lexsort((objectives, shelves))
        best = order[np.append(True, np.diff(shelves[order]) > 0)]
        best = best[objectives[best] < self.objectives[shelves[best]]]
        plans = plans.take(best)
        self.facings[plans.products] = plans.fewest
        self.objectives[plans.shelves], self._spills[plans.shelves] = objectives[best], spills[best]
        if self._run and best.size:
            self._run.report(self.facings)
