"""Rounds of: learn more of the curves, anneal layouts on them, fill the best, and polish its products."""

import math
from dataclasses import replace

import numpy as np

from shelfspace import Plan, Problem, Run
from shelfspace_blocks.evening import evened
from shelfspace_blocks.stock import Numbering
from shelfspace_blocks.unblocked import without_blocks
from shelfspace_blocks.workshop import Draft, Layout, Workshop

#: Work is counted in moves of one product. A run without a limit does so much a product, and at most so much.
_WORK_A_PRODUCT, _MOST_WORK = 500_000, 40_000_000
#: Rounds grow by this factor, up to the second.
_GROWTH, _MOST_GROWTH = 1.08, 4.0
#: An effort is the moves for each product of a rectangle: on first sight, and in the first round.
_FIRST_EFFORT, _EFFORT = 25, 120
#: The work of a first round: on the curves for each product, and on a layout for each pair of blocks.
_EXPLORING, _LAYING_OUT = 500, 400
#: How many layouts are kept, and the share of rounds that take one up again.
_POOL, _REVISITS = 5, 0.4
#: How far a layout counts on what more work on its curves may save.
_HOPE = 0.4


def solve(
    problem: Problem, run: Run, rounds: int | None, patience: int | None, start: Plan | None
) -> Plan | None:
    free = without_blocks(problem, run)
    if problem.blocks is None:
        return free
    search = Search(problem, Numbering(problem, problem.blocks), run, free, start)
    is_limited = rounds is not None or math.isfinite(run.time_left)
    budget = math.inf if is_limited else min(_WORK_A_PRODUCT * len(problem.products), _MOST_WORK)
    if not search.is_over:
        search.begin()
    while not search.is_over and search.shop.work < budget and search.rounds != rounds:
        if search.plan is None and search.rounds == patience:
            break
        search.round()
    return search.answer()


class Search:
    def __init__(
        self, problem: Problem, numbering: Numbering, run: Run, free: Plan | None, start: Plan | None
    ) -> None:
        self.problem, self.numbering, self.run, self._free = problem, numbering, run, free
        self.bound = -math.inf if free is None or free.bound is None else float(free.bound)
        self.objective, self.rounds = math.inf, 0
        self.plan: Plan | None = None
        self._best: Draft | None = None
        self._pool: list[Layout] = []
        self._start = start
        for known in filter(None, (start, problem.minimum_plan, free)):
            self._offer(problem.arrange(known.facings, known.shelves, known.positions))

    @property
    def is_over(self) -> bool:
        is_proven = self.plan is not None and self.problem.is_optimal(self.objective, self.bound)
        return is_proven or not self.run.time_left

    def answer(self) -> Plan | None:
        if self.plan is None:
            return None
        plan = self.problem.arrange(self.plan.facings, self.plan.shelves, self.plan.positions) or self.plan
        plan = evened(self.problem, self.numbering.rule, plan)
        return replace(plan, bound=self.bound if self.bound > -math.inf else None)

    def begin(self) -> None:
        problem, near = self.problem, self._free or self.problem.minimum_plan
        self.shop = shop = Workshop(problem, self.numbering, near, self.run.rng)
        count = shop.sizes.size
        # The blocks may cost nothing, or stand in the present plan already: then only their turns are sought.
        for known in filter(None, (self._start, problem.present, self._free)):
            draft = Draft(self.numbering.filling(known, shop.stock), self.numbering.turns(known))
            work = min(300 * count**2, 2e5 if known is self._free else 1e6)
            self._consider(shop.polish(draft, work, 1.0, turning=100))
        tasks, reserve = shop.first_tasks(_FIRST_EFFORT), 0.6 * self.run.time_left
        for part in np.array_split(tasks, int(tasks[:, 4].sum() + 30 * len(tasks)) // 250_000 + 1):
            shop.fill(part)
            if self.run.time_left < reserve:  # The rest is needed for a first layout.
                break

    def round(self) -> None:
        shop, rng, problem = self.shop, self.run.rng, self.problem
        growth = _GROWTH ** min(self.rounds, math.log(_MOST_GROWTH, _GROWTH))
        self.rounds += 1
        effort, work = _EFFORT * growth**0.5, growth * min(_EXPLORING * len(problem.products), 300_000)
        gap = self.objective - self.bound if self._best and self.bound > -math.inf else 0.0
        shop.price_curves(0.1 * gap / max(problem.shelf_width, 1))
        if self.rounds > 1:  # A first plan comes first.
            shop.explore(work, effort)
        draft = self._lay_out(growth * min(_LAYING_OUT * shop.sizes.size**2 + 5000, 400_000), effort)
        # Layouts are blind to these, and where products are few a step of theirs is a long one.
        fixture = shop.fixture
        is_uneven = (fixture.widths != fixture.widths[fixture.bottoms]).any()
        is_subtle = problem.constraints or fixture.tolerance or is_uneven
        work *= 2 if is_subtle or len(problem.products) < 20 else 0.1
        if draft:
            self._consider(shop.polish(draft, 0, 0.01))
            self._consider(shop.polish(draft, work, math.exp(rng.uniform(-3, 0))))
        if self._best and not self.is_over:
            self._consider(shop.polish(self._best, work, math.exp(rng.uniform(-3, 1))))
        if draft and problem.constraints:
            shop.costs.adjust_tolls(shop.entries(draft.filling), shop.worth)
        if shop.costs.is_coupled and (near := self._best if self.rounds % 3 else draft):
            shop.costs.linearise(self.numbering.plan(near.filling))
            shop.work += 5.0 * shop.stock.costs.size
        if problem.constraints or shop.costs.is_coupled:
            shop.cost_again()
            self._pool = [shop.anneal(layout, 0, 0.03, 3.0) for layout in self._pool]

    def _lay_out(self, work: float, effort: float) -> Draft | None:
        """Anneal a new layout, or take up one of the best so far with more care."""
        shop, rng = self.shop, self.run.rng
        spread, hope = math.exp(rng.uniform(-1, 1)), _HOPE * rng.uniform(0, 2)
        if self.is_over:
            return None
        if self._pool and rng.random() < _REVISITS:
            effort *= math.exp(rng.uniform(0, min(0.05 * self.rounds, 2.3)))
            layout = self._pool[int(len(self._pool) * rng.random() ** 2)]
            layout = shop.anneal(layout, work, 0.2 * spread, 0.4, hope / 2)
            shop.fill_around(layout, effort)
        elif (fresh := shop.new_layout()) is not None:
            layout = shop.anneal(fresh, work, 1.5 * spread, 0.04, hope)
        else:
            return None
        draft = shop.settle(layout, effort)
        layout = shop.anneal(layout, work / 4, 0.08, 0.7)
        if layout.cost < math.inf:
            by_shape = {each.shape: each for each in sorted([*self._pool, layout], key=lambda it: -it.cost)}
            self._pool = sorted(by_shape.values(), key=lambda it: it.cost)[:_POOL]
        is_promising = layout.cost <= self._pool[0].cost + shop.worth if self._pool else True
        return draft if self.is_over else shop.settle(layout, effort if is_promising else 0)

    def _consider(self, draft: Draft) -> None:
        if draft.lefts is not None:
            is_taken = self._offer(self.numbering.plan(draft.filling, draft.lefts))
            self._best = draft if is_taken or self._best is None else self._best

    def _offer(self, plan: Plan | None) -> bool:
        """Take a plan that fits its blocks and shelves, if it is better and keeps the constraints."""
        if (
            plan is None
            or (objective := self.problem.objective(plan.facings, plan.shelves)) >= self.objective
        ):
            return False
        if self.problem.constraints and not self.problem.keeps(plan.facings, plan.shelves):
            return False
        self.plan, self.objective = plan, float(objective)
        bound = self.bound if -math.inf < self.bound <= objective else None
        self.run.report(plan.facings, plan.shelves, bound, positions=plan.positions, iteration=self.rounds)
        return True
