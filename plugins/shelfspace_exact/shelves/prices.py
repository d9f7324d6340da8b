"""A price for each shelf's width, at which the products, each choosing alone, just fill the shelves.

For any prices λ ≥ 0, Σ_i min (c + λ·width) − λ·S is a lower bound. It has kinks, so Newton's method
maximises it with each minimum smoothed to −τ·ln Σ exp(−x/τ), for a falling τ.
"""

from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, Problem, Run, compiled
from shelfspace_exact.kernels import floats

_SMOOTHINGS = 0.3 * 0.25 ** np.arange(7)
_NEWTON_STEPS = 12
#: The first smoothings find prices that hold for any large set of the products, so they see only some.
_SAMPLED_STAGES, _SAMPLED_PRODUCTS = 2, 150
#: exp(−x) beyond this adds next to nothing to a sum that contains 1.
_NEGLIGIBLE = 16.0
#: The bound, each shelf's excess load (its gradient), and minus its Hessian, flattened.
_Dual = tuple[float, Floats, Floats]


class Placements(NamedTuple):
    """Product i can stand in the ways `start[i]` to `start[i + 1]`, each with its shelf, width and cost."""

    start: Ints
    shelves: Ints
    widths: Floats
    costs: Floats


class Prices(NamedTuple):
    of_width: Floats
    bound: float
    #: By product and shelf: the lowest cost of one facing or more there, with the width paid for.
    offers: Floats


def shelf_prices(problem: Problem, run: Run) -> Prices:
    """It takes up to half of the time left."""
    table = problem.cost_table
    products, facings, shelves = table.entries()
    widths = (facings * problem.widths[products]).astype(np.float64)
    placements = Placements(np.append(table.start[:, 0], table.costs.size), shelves, widths, table.costs)
    prices, bound = _maximise(placements, _usable_widths(problem), float(problem.widths.mean()), run)
    priced = np.where(facings > 0, table.costs + prices[shelves] * widths, np.inf)
    offers = np.minimum.reduceat(priced, table.start.ravel())
    return Prices(prices, bound, offers.reshape(table.start.shape))


def _usable_widths(problem: Problem) -> Floats:
    """A shelf can only be filled in multiples of what its products' widths have in common."""
    divisors = np.maximum(np.gcd.reduce(problem.widths[:, None] * (problem.shelf_max_facings > 0), axis=0), 1)
    return (problem.shelf_widths // divisors * divisors).astype(np.float64)


def _maximise(
    placements: Placements, capacities: Floats, mean_width: float, run: Run
) -> tuple[Floats, float]:
    reserve = run.time_left / 2
    prices = _one_price(placements, capacities)
    best = max(
        ((p, _dual(placements, capacities, p, 0.0)[0]) for p in (0 * prices, prices)), key=lambda x: x[1]
    )
    sample = _sample(placements, capacities, prices)
    for stage, smoothing in enumerate(_SMOOTHINGS):
        seen, tau = sample if stage < _SAMPLED_STAGES else (placements, capacities), 0.0
        for _ in range(_NEWTON_STEPS):
            wanted = smoothing * mean_width * float(prices @ capacities / max(capacities.sum(), 1))
            if wanted <= 0 or run.time_left < reserve:
                break
            if not 0.8 * wanted < tau < 1.25 * wanted:
                tau, dual = wanted, _dual(*seen, prices, wanted)
            before = dual[0]
            prices, dual = _newton_step(*seen, prices, tau, dual)
            if dual[0] - before < 0.02 * tau:
                break
        if tau and (bound := _dual(placements, capacities, prices, 0.0)[0]) > best[1]:
            best = prices, bound
    return best


def _sample(placements: Placements, capacities: Floats, prices: Floats) -> tuple[Placements, Floats]:
    """Some of the products, with the share of each shelf that they take of all the width at `prices`."""
    start, shelves, widths, costs = placements
    sizes = np.diff(start)
    if (stride := sizes.size // _SAMPLED_PRODUCTS) < 2:
        return placements, capacities
    kept = np.flatnonzero((np.arange(sizes.size) % stride == 0).repeat(sizes))
    sample = Placements(np.append(0, sizes[::stride].cumsum()), shelves[kept], widths[kept], costs[kept])
    sample.costs.flags.writeable = False  # As a table's are, or Numba would compile a second time.
    part, whole = (_dual(each, 0 * capacities, prices, 0.0)[1].sum() for each in (sample, placements))
    return (sample, capacities * part / whole) if part else (placements, capacities)


def _one_price(placements: Placements, capacities: Floats) -> Floats:
    """The same price for all shelves, by bisection of its logarithm, as it can be of any size."""
    costs, widths = placements.costs, placements.widths
    dear = float(np.ptp(costs[np.isfinite(costs)]) / widths[widths > 0].min(initial=np.inf))
    cheap = 1e-20 * dear
    for _ in range(9):
        price = np.sqrt(cheap) * np.sqrt(dear)
        excess = _dual(placements, capacities, np.full(capacities.size, price), 0.0)[1]
        cheap, dear = (price, dear) if excess.sum() > 0 else (cheap, price)
    return np.full(capacities.size, dear)


def _newton_step(
    placements: Placements, capacities: Floats, prices: Floats, tau: float, dual: _Dual
) -> tuple[Floats, _Dual]:
    value, excess, curvature = dual
    free = np.flatnonzero((prices > 0) | (excess > 0))
    matrix = curvature.reshape(prices.size, -1)[np.ix_(free, free)]
    # Damped, so that a shelf whose load does not yet answer its price moves by about the highest price.
    damping = np.abs(excess[free]) / prices.max() + 1e-9 * matrix.max(initial=0) + 1e-300
    step = np.zeros(prices.size)
    step[free] = np.linalg.solve(matrix + np.diag(damping), excess[free])
    for _ in range(12):
        trial = np.maximum(prices + step, 0)
        if (found := _dual(placements, capacities, trial, tau))[0] > value:
            return trial, found
        step /= 3
    return prices, dual


@compiled
def _dual(placements: Placements, capacities: Floats, prices: Floats, tau: float) -> _Dual:
    start, shelves, widths, costs = placements
    count = len(prices)
    value, excess, curvature = 0.0, floats(count), floats(count * count)
    loads, squares = floats(count), floats(count)
    for shelf in range(count):
        value -= prices[shelf] * capacities[shelf]
        excess[shelf] = -capacities[shelf]
    for product in range(len(start) - 1):
        lowest, best = np.inf, 0
        for way in range(start[product], start[product + 1]):
            priced = costs[way] + prices[shelves[way]] * widths[way]
            if priced < lowest:
                lowest, best = priced, way
        value += lowest
        if tau == 0:
            excess[shelves[best]] += widths[best]
            continue
        total = 0.0
        for way in range(start[product], start[product + 1]):
            above = costs[way] + prices[shelves[way]] * widths[way] - lowest
            if above < _NEGLIGIBLE * tau and (widths[way] > 0 or way == start[product]):
                weight = np.exp(-above / tau)
                total += weight
                loads[shelves[way]] += weight * widths[way]
                squares[shelves[way]] += weight * widths[way] * widths[way]
        value -= tau * np.log(total)
        for shelf in range(count):
            if loads[shelf] > 0:
                excess[shelf] += loads[shelf] / total
                curvature[shelf * count + shelf] += squares[shelf] / (total * tau)
                for other in range(count):
                    curvature[shelf * count + other] -= loads[shelf] / total * loads[other] / (total * tau)
        for shelf in range(count):
            loads[shelf] = squares[shelf] = 0.0
    return value, excess, curvature
