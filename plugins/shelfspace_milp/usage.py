"""The constraints in whole numbers, so that they can be priced and stated as widths are."""

import math

import numpy as np

from shelfspace import Floats, Infeasible, Ints

NO_PLAN = "No plan keeps the constraints"
#: A sum whose terms share no grain is counted in this many steps.
_FINEST = 10**12 - 1
_MOST_GRAINS = 10**7


def whole_usage(usage: Floats, allowance: Floats, firsts: Ints) -> tuple[Ints, Ints]:
    """What each choice uses beyond its product's least, and the room for that, in each row that can bind.

    Every plan that keeps the constraints keeps these rows: what rounding adds to a sum is added to its room.
    """
    rows, rooms = [], []
    sizes = np.diff(firsts, append=usage.shape[1])
    for row, allowed in zip(usage, allowance.tolist(), strict=True):
        least = np.minimum.reduceat(row, firsts)
        extra, room = row - least.repeat(sizes), allowed - math.fsum(least)
        room += 4e-15 * (abs(room) + np.abs(least).sum())  # The core adds in floats.
        if room < 0:
            raise Infeasible(NO_PLAN)
        if np.maximum.reduceat(extra, firsts).sum() <= room:
            continue
        is_possible = extra <= room
        grain = _grain(extra[is_possible]) or room / _FINEST or 1.0
        steps = np.where(is_possible, extra, 0) / grain
        rounding = np.maximum.reduceat(np.rint(steps) - steps, firsts).sum()
        most = np.maximum.reduceat(np.rint(steps), firsts).sum()
        rooms.append(math.floor(min(room / grain + rounding, most)))
        rows.append(np.where(is_possible, np.rint(steps), rooms[-1] + 1))
    return np.array(rows, np.int64).reshape(-1, usage.shape[1]), np.array(rooms, np.int64)


def _grain(values: Floats) -> float | None:
    """What all the values are multiples of, but for rounding, by Euclid's algorithm."""
    values = np.unique(values)
    grain = largest = float(values[-1])
    while grain * _MOST_GRAINS > largest:
        grain = largest / round(largest / grain)
        rests = np.abs(values - grain * np.rint(values / grain))
        if not (rests := rests[rests > 1e-13 * largest]).size:
            return grain
        grain = float(rests.min())
    return None
