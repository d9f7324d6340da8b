"""The search on several shelves: which shelves to refill, and with how much noise."""

import numpy as np

from shelfspace import Ints, Plan, Problem, Run
from shelfspace_exact.shelves.prices import shelf_prices
from shelfspace_exact.shelves.refill import Layout, Model, refill

_BEAM, _WORK = 256, 10**6
#: How many shelves a try takes. The first tries take all, to get away from the greedy start.
_SHELVES_A_TRY = (2, 2, 3, 3, 3, 4, 4, 5, 7)
_WHOLE_TRIES = 3


def solve(problem: Problem, run: Run, tries: int) -> Plan:
    count, shelf_count = problem.units_per_facing.shape
    table, rng = problem.cost_table, run.rng
    facings, shelves = _greedy(problem)
    run.report(facings, shelves, iteration=0)
    layout = Layout(facings, shelves, table.costs[table.start[np.arange(count), shelves] + facings])
    prices, bound, offers = shelf_prices(problem, run)
    model = Model(
        table.costs,
        table.start,
        table.last,
        problem.widths,
        problem.shelf_widths,
        offers,
        False,
        _BEAM,
        _WORK,
    )
    facing_price = float(prices.mean() * problem.widths.mean())
    noise = rng.normal(size=2 * count * shelf_count + 1000)

    cost, longest = float(layout.costs.sum()), 0.0
    for number in range(tries):
        if problem.is_optimal(cost, bound) or (time_left := run.time_left) <= longest:
            break
        size, loudness, openness, offset = rng.random(4).tolist()
        size = shelf_count if number < _WHOLE_TRIES else _SHELVES_A_TRY[int(size * len(_SHELVES_A_TRY))]
        order = rng.permutation(shelf_count)[:size]
        gap = cost - bound
        scale = facing_price + gap / shelf_count * (number >= _WHOLE_TRIES)
        # Mostly faint, to break ties; at times as loud as a facing's worth, to leave a dead end.
        loudness = scale * 10 ** (3 * loudness**2 - 3)
        reach = gap if number < _WHOLE_TRIES or openness < 0.1 else min(gap, scale / 2)
        first = int(offset * noise.size / 2)
        if (
            refill(model, layout, order, reach, loudness * noise[first : first + count * order.size])
            > 1e-12 * gap
        ):
            cost = float(layout.costs.sum())
            run.report(facings, shelves, min(bound, cost), iteration=number + 1)
        if time_left < np.inf:
            longest = time_left - run.time_left
    return Plan(facings, shelves, min(bound, cost))


def _greedy(problem: Problem) -> tuple[Ints, Ints]:
    plan = problem.repair(problem.minimum_plan.facings, problem.minimum_plan.shelves)
    return plan.facings, plan.shelves
