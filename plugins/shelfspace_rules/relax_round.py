"""The optimum in fractional facings, rounded by largest remainder.

At a price p of width, a product takes facings until −cost′(z) = p·w. That is the continuous optimum where
costs are convex, and a stationary point where they are not. An optional product's minimum is ignored until
the rounding.
"""

import numpy as np

from shelfspace import Floats, Ints, Problem, Run
from shelfspace_rules.shelving import Shelf

#: The fraction of a facing to which the optimum is found.
_PRECISION = 1e-3
#: Prices are sought between the highest saving and this share of it.
_LOWEST_PRICE = 1e-15
_HALVINGS = 40
#: So many savings take NumPy little longer than one, so few products try many facings at once.
_PROBES = 400


def fill(problem: Problem, run: Run, shelf: Shelf) -> Ints:
    relaxed = continuous_optimum(problem, run, shelf)
    facings = np.clip(relaxed.astype(np.int64), shelf.start, shelf.most)
    facings[facings < shelf.fewest] = 0
    room = shelf.room - int((facings - shelf.start) @ shelf.widths)
    if room < 0:  # Only a shelf of over 10^15 units can hide a facing in a rounding error.
        return fill(problem, run, shelf._replace(room=shelf.room + 2 * room))
    steps = np.maximum(shelf.fewest - facings, 1)
    remainders = (relaxed - facings) / steps * (facings + steps <= shelf.most)
    for product in np.argsort(-remainders, kind="stable")[: np.count_nonzero(remainders > 0)].tolist():
        if (need := int(steps[product] * shelf.widths[product])) <= room:
            facings[product] += steps[product]
            room -= need
    return facings


def continuous_optimum(problem: Problem, run: Run, shelf: Shelf) -> Floats:
    def width(facings: Floats) -> float:
        return float((facings - shelf.start) @ shelf.widths)

    few = shelf.start.astype(np.float64)
    dear = float(_savings(problem, shelf, np.arange(few.size), few).max())
    if dear <= 0:
        return few
    cheap = dear * _LOWEST_PRICE
    many = _demanded(problem, shelf, cheap, few, shelf.most.astype(np.float64))
    if width(many) <= shelf.room:
        return many
    for _ in range(_HALVINGS):
        if (many - few).max() <= _PRECISION or not run.time_left:
            break
        price = cheap**0.5 * dear**0.5
        asked = _demanded(problem, shelf, price, few, many)
        if width(asked) <= shelf.room:
            dear, few = price, asked
        else:
            cheap, many = price, asked
    # Products that are indifferent at this price share what is left.
    return few + (many - few) * (shelf.room - width(few)) / (width(many) - width(few))


def _demanded(problem: Problem, shelf: Shelf, price: float, few: Floats, many: Floats) -> Floats:
    """The facings that each product takes at this price, known to lie between `few` and `many`."""
    low, high = few.copy(), many.copy()
    while (unsettled := np.flatnonzero(high - low > _PRECISION / 2 + 1e-12 * high)).size:
        spans, own = (high - low)[unsettled], np.arange(unsettled.size)
        parts = int(max(min(_PROBES / own.size, 2 * spans.max() / _PRECISION + 1), 2))
        marks = low[unsettled] + spans * (np.arange(parts + 1) / parts)[:, None]
        pays = np.zeros((parts, own.size), bool)
        pays[:-1] = _savings(problem, shelf, unsettled, marks[1:-1]) > price
        last = pays.argmin(axis=0)
        low[unsettled], high[unsettled] = marks[last, own], np.minimum(marks[last + 1, own], high[unsettled])
    return np.where(low == few, few, high)


def _savings(problem: Problem, shelf: Shelf, chosen: Ints, facings: Floats) -> Floats:
    """−cost′(z)/w, from a difference that starts just past z: a shelf's demand factor is a jump at 0."""
    step = _PRECISION / 4 + 1e-7 * facings
    ends = np.concatenate([facings + 0.01 * step, facings + 1.01 * step], axis=None)
    owners = chosen[None].repeat(ends.size // chosen.size, axis=0).ravel()
    costs = problem.costs(shelf.products[owners], ends, shelf.places[owners])  # type: ignore[arg-type]
    before, after = costs.reshape(2, *facings.shape)
    return (before - after) / (step * shelf.widths[chosen])
