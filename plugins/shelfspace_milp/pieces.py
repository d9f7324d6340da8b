"""The choices as piecewise-linear costs, with as few pieces as the tolerance allows.

A product picks one *stretch* of its choices, and climbs from that stretch's first choice along its
*slopes*, each some facings of equal saving. Convex costs on one shelf make a single stretch, as the
steepest slope is taken first anyway. Otherwise a stretch is one straight line, or one choice.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints
from shelfspace_milp.choices import Choices


class Pieces(NamedTuple):
    #: The first choice of each stretch.
    stretches: Ints
    #: The first choice of each slope, its facings, and its stretch.
    slopes: Ints
    lengths: Ints
    owners: Ints


def cut_into_pieces(choices: Choices, error: float, known_convex: bool) -> Pieces:
    """No product's cost is off by more than `error`."""
    follows = (np.diff(choices.products, prepend=-1) == 0) & (np.diff(choices.shelves, prepend=-1) == 0)
    follows &= np.diff(choices.facings, prepend=-1) == 1
    # Slopes can be climbed in any order, so each facing along a stretch must use the same.
    follows[2:] &= ~(np.diff(choices.usage, 2).any(axis=0) & follows[1:-1])
    corners = _corners(choices.costs, ~follows | np.append(~follows[1:], True), error)
    products, lengths = choices.products[corners], np.diff(corners, append=corners[-1] + 1)
    is_first = np.diff(products, prepend=-1) > 0
    ends_slope = follows[corners]
    starts_slope = np.append(ends_slope[1:], False)

    irregular = ~ends_slope & ~is_first
    if not known_convex:
        rates = np.diff(choices.costs[corners], append=0) / lengths
        irregular |= ends_slope & starts_slope & (rates < np.roll(rates, 1))
    is_convex = (np.bincount(products, irregular) == 0)[products]

    starts_slope &= is_convex | (lengths > 1)
    starts_stretch = np.where(is_convex, is_first, starts_slope | ~np.roll(starts_slope, 1))
    owners = starts_stretch.cumsum() - 1
    return Pieces(corners[starts_stretch], corners[starts_slope], lengths[starts_slope], owners[starts_slope])


def _corners(costs: Floats, is_corner: NDArray[np.bool_], error: float) -> Ints:
    """Split each chord where it strays furthest, until none strays by over `error` (Douglas and Peucker)."""
    is_corner[1:-1] |= np.abs(np.diff(costs, 2)) > 4 * error
    while True:
        corners = np.flatnonzero(is_corner)
        stray = np.abs(costs - np.interp(np.arange(costs.size), corners, costs[corners]))
        furthest = (stray > error) & (stray == np.maximum.reduceat(stray, corners)[is_corner.cumsum() - 1])
        if not furthest.any():
            return corners
        is_corner |= furthest
