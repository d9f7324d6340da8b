"""A price for each shelf's width and each constraint, at which the products, each choosing alone, just fit.

For any prices λ ≥ 0, Σ_i min (cost + λ·use) − λ·room is a lower bound. It has kinks, so Newton's method
maximises it with each minimum smoothed to −τ·ln Σ exp(−x/τ), for a falling τ.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_exact.kernels import ROUNDING, floats
from shelfspace_exact.proof.ways import Ways

#: The smoothing falls by this factor in each stage, from and to these shares of a typical facing's price.
_FALL, _COARSEST, _FINEST = 0.25, 0.3, 1e-4
_NEWTON_STEPS, _MOST_STAGES = 12, 30
#: The first stages find prices that hold for any large set of the products, so they see only some.
_SAMPLED_STAGES, _SAMPLED_PRODUCTS = 2, 150
#: exp(−x) beyond this adds next to nothing to a sum that contains 1.
_NEGLIGIBLE = 16.0
#: The bound, the excess load of each shelf and constraint (its gradient), and minus its Hessian, flattened.
_Dual = tuple[float, Floats, Floats]


class Prices(NamedTuple):
    of_width: Floats
    of_limits: Floats
    bound: float
    #: By way: its cost with everything paid for, and by how much that exceeds its product's cheapest.
    priced: Floats
    reduced: Floats
    work: int = 0

    def of_a_step(self, ways: Ways) -> float:
        """What a typical facing pays, or a typical step in a constraint: the scale of the gaps to expect."""
        return float(
            np.append(self.of_limits * ways.limit_units, self.of_width.mean() * ways.facing_width).max()
        )


class _Market(NamedTuple):
    """`Ways` in floats, in units of a typical way's use, so that all prices are of one size."""

    start: Ints
    shelves: Ints
    widths: Floats
    usage: Floats
    costs: Floats
    room: Floats


def at_prices(ways: Ways, of_width: Floats, of_limits: Floats) -> Prices:
    priced = ways.costs + of_width[ways.shelves] * ways.widths + ways.usage @ of_limits
    least, worth = ways.least(priced), of_width @ usable_widths(ways) + of_limits @ ways.limits
    bound = ways.offset + least.sum() - worth - ROUNDING * (np.abs(least).sum() + worth)
    return Prices(of_width, of_limits, float(bound), priced, priced - least[ways.owners])


def usable_widths(ways: Ways) -> Ints:
    """A shelf can only be filled in multiples of what its products' widths have in common."""
    divisors = np.zeros(ways.capacities.size + 1, np.int64)
    np.gcd.at(divisors, ways.shelves, ways.widths)
    return ways.capacities // divisors[:-1].clip(1) * divisors[:-1]


def best_prices(
    ways: Ways, ceiling: float, has_time: Callable[[], bool], near: Prices | None = None, enough: float = 0.0
) -> Prices:
    """Start from prices that are `near`, if any. It ends early once the bound reaches `ceiling`, or once a
    stage has closed less than the share `enough` of the gap."""
    if not ways.count:
        return at_prices(ways, np.zeros(ways.capacities.size), np.zeros(ways.limits.size))
    shelf_count, corners = ways.capacities.size, _corners(ways)
    units = np.append(np.full(shelf_count, max(ways.facing_width, 1)), ways.limit_units)
    uses = corners.widths / units[0], corners.usage / units[shelf_count:]
    room = np.append(usable_widths(ways), ways.limits) / units
    market = _Market(corners.start, corners.shelves.clip(0), *uses, corners.costs, room)
    start = None if near is None else np.append(near.of_width, near.of_limits) * units
    prices, steps = _maximise(
        market, shelf_count, start, min(ceiling, ways.above_all) - ways.offset, has_time, enough
    )
    work = 10 * ways.ids.size + steps * (corners.ids.size * (1 + ways.limits.size) // 2 + 3000)
    return at_prices(ways, *np.split(prices / units, [shelf_count]))._replace(work=work)


def _corners(ways: Ways) -> Ways:
    """Under a constraint, costs run on in a line where nothing is lost. Only its ends can be cheapest."""
    if ways.ids.size < 100 * ways.count or not ways.limits.size:
        return ways
    is_inner = (
        (np.diff(ways.facings, 2) == 0) & (ways.facings[:-2] > 0) & (ways.shelves[2:] == ways.shelves[:-2])
    )
    is_inner &= (ways.products[2:] == ways.products[:-2]) & (np.diff(ways.usage, 2, axis=0) <= 4).all(axis=1)
    is_inner &= np.diff(ways.costs, 2) <= ROUNDING * np.abs(ways.costs).max()
    return ways.take(np.flatnonzero(np.pad(~is_inner, 1, constant_values=True)))


def _maximise(
    market: _Market,
    shelf_count: int,
    start: Floats | None,
    ceiling: float,
    has_time: Callable[[], bool],
    enough: float,
) -> tuple[Floats, int]:
    best = np.zeros(market.room.size)
    highest, excess, _ = _dual(market, best, 0.0)
    if (excess <= 0).all():
        return best, 1
    spread = float(np.ptp(market.costs)) or 1.0
    prices = start if start is not None and start.any() else _one_price(market, shelf_count, spread)
    sample, steps = _sample(market, prices), 10
    tau = _COARSEST * (prices[:shelf_count].mean() or prices.max())
    if prices is start:
        tau *= _FALL
    elif market.room.size > shelf_count:
        tau = max(tau, spread / 100)  # Nothing is known of the constraints' prices yet.
    for stage in range(_MOST_STAGES):
        if (gain := _dual(market, prices, 0.0)[0] - highest) > 0:
            best, highest = prices, highest + gain
        if enough and stage > (start is None) and abs(gain) < enough * (ceiling - highest):
            break
        if highest > ceiling or tau < _FINEST * prices.sum() / max(np.count_nonzero(prices), 1):
            break
        seen = sample if stage < _SAMPLED_STAGES else market
        dual, scale = _dual(seen, prices, tau), max(prices.max(), tau)
        for _ in range(_NEWTON_STEPS):
            if not has_time():
                return best, steps
            before, steps = dual[0], steps + 2
            prices, dual = _newton_step(seen, prices, tau, dual)
            if dual[0] - before < 0.02 * tau or (seen is market and dual[0] > ceiling):
                break
        tau *= _FALL if prices.max() < 8 * scale else prices.max() / scale  # They were far too low.
    return best, steps


def _sample(market: _Market, prices: Floats) -> _Market:
    """Some of the products, with the share of each shelf that they take of all the width at `prices`."""
    sizes = np.diff(market.start)
    if (stride := sizes.size // _SAMPLED_PRODUCTS) < 2 or market.usage.size:
        return market
    kept = np.flatnonzero((np.arange(sizes.size) % stride == 0).repeat(sizes))
    by_way = market.shelves[kept], market.widths[kept], market.usage[kept], market.costs[kept]
    sample = _Market(np.append(0, sizes[::stride].cumsum()), *by_way, market.room)
    part, whole = ((_dual(each, prices, 0.0)[1] + market.room).sum() for each in (sample, market))
    return sample._replace(room=market.room * part / whole) if part else market


def _one_price(market: _Market, shelf_count: int, spread: float) -> Floats:
    """The same price for all shelves, by bisection of its logarithm, as it can be of any size."""
    dear = spread / market.widths[market.widths > 0].min(initial=1)
    cheap, is_shelf = 1e-20 * dear, np.arange(market.room.size) < shelf_count
    for _ in range(9):
        price = np.sqrt(cheap) * np.sqrt(dear)
        excess = _dual(market, price * is_shelf, 0.0)[1][:shelf_count]
        cheap, dear = (price, dear) if excess.sum() > 0 else (cheap, price)
    return dear * is_shelf


def _newton_step(market: _Market, prices: Floats, tau: float, dual: _Dual) -> tuple[Floats, _Dual]:
    value, excess, curvature = dual
    free = np.flatnonzero((prices > 0) | (excess > 0))
    matrix = curvature.reshape(prices.size, -1)[free[:, None], free]
    # Damped, so that a load that does not yet answer its price moves it by about the highest price.
    damping = np.abs(excess[free]) / max(prices.max(), tau) + 1e-9 * matrix.max(initial=0) + 1e-300
    step = np.zeros(prices.size)
    step[free] = np.linalg.solve(matrix + np.diag(damping), excess[free])
    best, promised = (prices, dual), float(step @ excess)
    for _ in range(12):
        trial = np.maximum(prices + step, 0)
        found = _dual(market, trial, tau)
        if found[0] > best[1][0]:
            best = trial, found
            if found[0] - value < 0.9 * promised:
                break
            step, promised = 4 * step, 4 * promised  # It is still a straight line.
        elif best[1] is dual:
            step, promised = step / 3, np.inf
        else:
            break
    return best


@compiled("lazy")
def _dual(market: _Market, prices: Floats, tau: float) -> _Dual:
    start, shelves, widths, usage, costs, room = market
    count, first_limit = len(prices), len(prices) - usage.shape[1]
    value, excess, curvature = 0.0, floats(count), floats(count * count)
    loads, weights = floats(count), floats(len(costs))
    for at in range(count):
        value -= prices[at] * room[at]
        excess[at] = -room[at]
    for product in range(len(start) - 1):
        lowest, best, total = np.inf, 0, 0.0
        for way in range(start[product], start[product + 1]):
            priced = costs[way] + prices[shelves[way]] * widths[way]
            for limit in range(first_limit, count):
                priced += prices[limit] * usage[way, limit - first_limit]
            weights[way] = priced
            if priced < lowest:
                lowest, best = priced, way
        for way in range(start[product], start[product + 1] if tau else 0):
            above = weights[way] - lowest
            weights[way] = math.exp(-above / tau) if above < _NEGLIGIBLE * tau else 0.0
            total += weights[way]
        if total <= 1:
            value += lowest
            excess[shelves[best]] += widths[best]
            for limit in range(first_limit, count):
                excess[limit] += usage[best, limit - first_limit]
            continue
        value += lowest - tau * math.log(total)
        for way in range(start[product], start[product + 1]):
            if weights[way]:
                chance, shelf, width = weights[way] / total, shelves[way], widths[way]
                loads[shelf] += chance * width
                curvature[shelf * count + shelf] += chance * width * width / tau
                for limit in range(first_limit, count):
                    used = chance * usage[way, limit - first_limit]
                    loads[limit] += used
                    curvature[shelf * count + limit] += used * width / tau
                    curvature[limit * count + shelf] += used * width / tau
                    for other in range(first_limit, count):
                        curvature[limit * count + other] += used * usage[way, other - first_limit] / tau
        for at in range(count):
            if loads[at] > 0:
                excess[at] += loads[at]
                for other in range(count):
                    curvature[at * count + other] -= loads[at] * loads[other] / tau
        for at in range(count):
            loads[at] = 0.0
    return value, excess, curvature
