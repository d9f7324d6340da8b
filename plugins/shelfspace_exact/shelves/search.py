"""The search on several shelves: which shelves to refill, and how to nudge the products."""

import numpy as np

from shelfspace import Floats, Ints, Plan, Problem, Run
from shelfspace_exact.shelves.prices import shelf_prices
from shelfspace_exact.shelves.refill import Layout, Model, refill

_BEAM, _WORK = 256, 10**6
#: How many shelves a try takes. The first tries take all, to get away from the greedy start.
_SHELVES_A_TRY = (2, 2, 3, 3, 3, 4, 4, 5, 7)
_WHOLE_TRIES = 3
#: After so many tries without a better plan, a somewhat worse one may be taken as the way out.
_STALLED = 200


def solve(problem: Problem, run: Run, tries: int) -> Plan:
    count, shelf_count = problem.units_per_facing.shape
    table, rng = problem.cost_table, run.rng
    greedy = problem.repair(problem.minimum_plan.facings, problem.minimum_plan.shelves)
    facings, shelves = greedy.facings, greedy.shelves
    run.report(facings, shelves, iteration=0)
    layout = Layout(
        facings.copy(), shelves.copy(), table.costs[table.start[np.arange(count), shelves] + facings]
    )
    prices, bound, offers = shelf_prices(problem, run)
    rows = table.costs, table.start, table.last, problem.widths
    model = Model(*rows, problem.shelf_widths, offers, convex=False, beam=_BEAM, work=_WORK)
    facing_price, shelf_price = (
        float(prices.mean() * problem.widths.mean()),
        float(prices @ problem.shelf_widths),
    )
    noise = rng.normal(size=2 * count * shelf_count + 1000)

    cost, longest, improved = float(layout.costs.sum()), 0.0, 0
    for number in range(tries):
        if problem.is_optimal(cost, bound) or (time_left := run.time_left) <= longest:
            break
        size, loudness, openness, offset, kind = rng.random(5).tolist()
        order, gap, is_whole = rng.permutation(shelf_count), cost - bound, number < _WHOLE_TRIES
        # The prices are a poor guide where the gap is worth many facings a shelf.
        if not is_whole and 2 * kind * (gap + 2 * shelf_count * facing_price) < gap:
            order, reach, allowance = order[:2], gap, gap * loudness**3
            nudges = 10 * (gap + shelf_price) * _exchange(layout.shelves, order, rng)
        else:
            order = order if is_whole else order[: _SHELVES_A_TRY[int(size * len(_SHELVES_A_TRY))]]
            scale = facing_price + (0 if is_whole else gap / shelf_count)
            allowance = gap * rng.random() ** 4 if number - improved > _STALLED else 0.0
            reach = gap if is_whole or openness < 0.1 else min(gap, scale / 2)
            # Mostly faint, to break ties; at times as loud as a facing's worth, to leave a dead end.
            nudges = (
                scale
                * 10 ** (3 * loudness**2 - 3)
                * noise[int(offset * noise.size / 2) :][: count * order.size]
            )
        refill(model, layout, order, reach, nudges, allowance)
        if (reached := float(layout.costs.sum())) < cost - 1e-9 * gap:
            facings, shelves, cost = layout.facings.copy(), layout.shelves.copy(), reached
            improved = number
            run.report(facings, shelves, min(bound, cost), iteration=number + 1)
        if time_left < np.inf:
            longest = time_left - run.time_left
    return Plan(facings, shelves, min(bound, cost))


def _exchange(shelves: Ints, pair: Ints, rng: np.random.Generator) -> Floats:
    """Nudges that hold the products of two shelves where they are, but for up to three that change over."""
    nudges = (shelves == pair[0]).astype(np.float64) - (shelves == pair[1])
    nudges[rng.permutation(np.flatnonzero(nudges))[: rng.integers(1, 4)]] *= -1
    return nudges
