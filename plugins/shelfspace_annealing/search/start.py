"""A first plan from a price on width: each product takes the facings that are worth their price."""

import math

import numpy as np

import shelfspace
from shelfspace import Floats, Ints, compiled
from shelfspace_annealing.native import piece, spans
from shelfspace_annealing.records import Records
from shelfspace_annealing.search.table import Row, Seating, Table

_SWEEPS = 200
_MOST_LOOKUPS = 80_000_000
#: About a third of what a slow machine manages, so that a short limit leaves time for the rest.
_LOOKUPS_A_SECOND_LEFT = 100_000_000
#: How steeply a shelf's price follows its overload, at once and from sweep to sweep.
_CROWDING, _LEARNING = 1.0, 0.4


def present_plan(problem: shelfspace.Problem, table: Table) -> Seating | None:
    """The present plan, if it says where the products stand and still fits."""
    if (present := problem.present) is None:
        return None
    known = np.full(len(problem.products), -1) if present.shelves is None else present.shelves
    shelves = np.where((known >= 0) & (present.facings > 0), known, table.rows["last"].argmax(axis=1))
    facings, _ = table.within((present.facings, shelves))
    loads = np.zeros(len(problem.shelves), object)
    np.add.at(loads, shelves, facings.astype(object) * problem.widths.astype(object))
    fits = (loads <= problem.shelf_widths).all() and np.isfinite(
        table.costs[table.entries(facings, shelves)]
    ).all()
    return (facings, shelves) if fits else None


def first_plan(
    problem: shelfspace.Problem, table: Table, run: shelfspace.Run, effort: float = 1.0
) -> tuple[Seating, Floats]:
    """A plan that fits the shelves, and the price of width on each."""
    count = len(problem.products)
    if len(problem.shelves) == 1:
        shelves = np.zeros(count, np.int64)
        facings, price = _price_out(table.rows.ravel(), table.costs, problem.shelf_width)
        return (facings, shelves), np.array([price])
    shelves = np.where(table.rows["last"] > 0, problem.units_per_facing, -1).argmax(axis=1)
    facings, price = _price_out(
        table.rows[np.arange(count), shelves], table.costs, min(problem.shelf_width, 2**62)
    )
    lookups = int(min(_MOST_LOOKUPS, run.time_left * _LOOKUPS_A_SECOND_LEFT))
    sweeps = max(int(effort * min(_SWEEPS, lookups // table.costs.size)), 2)
    prices = np.full(len(problem.shelves), price)
    _haggle(table, problem.shelf_widths, facings, shelves, prices, np.zeros(prices.size), sweeps)
    shelves = _holding_the_minimums(problem, shelves)
    for shelf, width in enumerate(problem.shelf_widths.tolist()):
        members = np.flatnonzero(shelves == shelf)
        facings[members] = _price_out(table.rows[members, shelf], table.costs, width)[0]
    return (facings, shelves), prices


def _holding_the_minimums(problem: shelfspace.Problem, shelves: Ints) -> Ints:
    """While minimums overfill a shelf, send products from there to where the minimum plan has them."""
    products = np.arange(shelves.size)
    while True:
        needs = problem.shelf_min_facings[products, shelves] * problem.widths * problem.required
        room = problem.shelf_widths.astype(object)
        np.subtract.at(room, shelves, needs.astype(object))
        if room.min() >= 0:
            return shelves
        safe = problem.minimum_plan.shelves
        for product in np.flatnonzero(problem.required & (shelves != safe)):
            if room[shelves[product]] < 0:
                room[shelves[product]] += int(needs[product])
                shelves[product] = safe[product]


@piece
def _demanded(
    costs: Floats, start: int, low: int, high: int, price: float, least: float
) -> tuple[int, float]:
    """The facings from `low` to `high` that cost least at `price` each, and what they cost.

    No cost in the row is below `least`.
    """
    best, lowest = low, np.inf
    for facings in range(low, high + 1):
        if least + price * facings >= lowest:
            break
        cost = costs[start + facings] + price * facings
        if cost < lowest:
            best, lowest = facings, cost
    return best, lowest


def _price_out(rows: Records[Row], costs: Floats, width: int) -> tuple[Ints, float]:
    """The facings of products with these `rows` at the price where they just fit `width`, and that price."""
    work = np.empty((4, len(rows)), np.int64)
    return work[0], _bisect(rows, costs, width, work, np.empty(len(rows)))


@compiled
def _bisect(rows: Records[Row], costs: Floats, width: int, work: Ints, least: Floats) -> float:
    """Return the price, and leave the facings in the first row of `work`.

    Demand for facings falls with the price even where costs are not convex, so each product's answer
    lies between its answers at the two ends, and the ranges to search shrink fast.
    """
    rows, costs, work, least = spans((rows, costs, work, least))
    few, many, tried, unsettled = work[0], work[1], work[2], work[3]
    dear, settled = 1e-200, 0.0
    for at in range(len(rows)):
        row = rows[at]
        few[at] = 0 if costs[row.start] < np.inf else row.fewest
        many[at], least[at] = _demanded(costs, row.start, few[at], row.last, 0.0, -np.inf)
        dear = max(dear, (costs[row.start + few[at]] - least[at]) / row.width)
        unsettled[at] = at
    count, cheap = len(rows), dear * 1e-18
    for step in range(56):
        # Most shelves are priced within a few decades of the dearest facing.
        price, used, open_choices = max(math.sqrt(cheap * dear), dear / (4 << 2 * min(step, 7))), 0.0, 0
        for turn in range(count):
            at = unsettled[turn]
            row = rows[at]
            if few[at] < many[at]:
                tried[at], _ = _demanded(costs, row.start, few[at], many[at], price * row.width, least[at])
                used, unsettled[open_choices] = used + tried[at] * row.width, at
                open_choices += 1
            else:
                settled += few[at] * row.width
        count, fits = open_choices, settled + used <= width * (1 - 1e-12)
        dear, cheap, moved = (price, cheap, few) if fits else (dear, price, many)
        for turn in range(count):
            moved[unsettled[turn]] = tried[unsettled[turn]]
        if count <= 1 and dear < 2 * cheap:
            break
    room = width
    for at in range(len(rows)):
        room -= few[at] * rows[at].width
    for turn in range(count):
        at = unsettled[turn]
        most = min(many[at], few[at] + max(room, 0) // rows[at].width)
        facings, _ = _demanded(costs, rows[at].start, few[at], most, 0.0, least[at])
        room -= (facings - few[at]) * rows[at].width
        few[at] = facings
    return dear


@compiled
def _haggle(
    table: Table, shelf_widths: Ints, facings: Ints, shelves: Ints, prices: Floats, loads: Floats, sweeps: int
) -> None:
    """Let each product in turn pick its cheapest shelf, while each shelf's price follows its load."""
    table, shelf_widths, facings, shelves, prices, loads = spans(
        (table, shelf_widths, facings, shelves, prices, loads)
    )
    (count, shelf_count), stride = table.rows.shape, 0.1
    for sweep in range(sweeps):
        for product in range(count):
            width, lowest = table.rows[product, 0].width, np.inf
            own = facings[product] * width
            if sweep:
                loads[shelves[product]] -= own
            filled = 1.0 if sweep else (product + 1) / count
            for shelf in range(shelf_count):
                row = table.rows[product, shelf]
                if row.last > 0:
                    overload = min((loads[shelf] + own) / shelf_widths[shelf] - filled, 3.0)
                    asked = prices[shelf] * math.exp(_CROWDING * overload) * width
                    taken, cost = _demanded(table.costs, row.start, 0, row.last, asked, -np.inf)
                    # One that takes no facing waits where its first comes closest to paying.
                    cost = cost if taken else table.costs[row.start + row.fewest] + asked * row.fewest
                    if cost < lowest:
                        lowest, facings[product], shelves[product] = cost, taken, shelf
            loads[shelves[product]] += facings[product] * width
        # On roomy shelves a slight overload is worth decades of price, so all prices also stride together.
        excess = 0.0
        for shelf in range(shelf_count):
            excess += prices[shelf] * (loads[shelf] - shelf_widths[shelf])
        stride = min(max(stride * (1.3 if excess * stride > 0 else -0.5), -0.5), 0.5)
        for shelf in range(shelf_count):
            overload = min(loads[shelf] / max(shelf_widths[shelf], 1) - 1, 1.0)
            prices[shelf] *= math.exp((1 - sweep / sweeps) * (_LEARNING * overload + stride))
