"""Divide products of given widths among shelves, by filling one shelf after the other, depth first."""

import numpy as np

from shelfspace import Ints, compiled
from shelfspace_exact.kernels import integers, leaf
from shelfspace_exact.proof.ways import Flags

_FIRST_WORK = 20_000


def pack(widths: Ints, allowed: Flags, capacities: Ints, work: int) -> tuple[Ints | None, bool, int]:
    """Each product's shelf, of those `allowed` to it, or None; whether that is certain; the work done.

    A search that is stuck seldom recovers, so short tries in changing orders come before longer ones.
    """
    rng, spent, number = np.random.default_rng(work), 0, 0
    while spent < work:
        shelves = np.argsort(
            widths @ allowed / capacities.clip(1) * rng.uniform(1, 1.1 ** min(number, 3), capacities.size)
        )
        choices = allowed[:, shelves]
        keys = widths * rng.uniform(1, 1 + min(number, 5) / 5, widths.size)
        order = np.lexsort((-keys, choices.sum(axis=1), (choices * np.arange(shelves.size)).max(axis=1)))
        is_patient = number % 4 == 3
        most = (work - spent) // 3 + _FIRST_WORK if is_patient else _FIRST_WORK * (1 + number // 4)
        places = np.empty(widths.size, np.int64)
        is_packed, used = _fill(
            widths[order],
            choices[order].copy(),
            capacities[shelves],
            not is_patient and number > 0,
            most,
            places,
        )
        spent += used + 5000
        if is_packed:
            return shelves[places[np.argsort(order)]], True, spent
        if used <= most and (is_patient or number == 0):
            return None, True, spent
        number += 1
    return None, False, spent


@leaf
def _may_go_on(work: int, most_work: int) -> bool:
    """As a call, at which the search can be stopped where it runs as plain Python."""
    return work <= most_work


@compiled("lazy")
def _fill(
    widths: Ints, allowed: Flags, capacities: Ints, is_thrifty: bool, most_work: int, places: Ints
) -> tuple[bool, int]:
    """Take each product if it fits, and only then try without it. If `is_thrifty`, a shelf may leave empty
    only twice its share of the spare width, which finds most packings sooner but rules none out."""
    count, shelf_count = allowed.shape
    last, are_twins = integers(count), integers(shelf_count + 1)
    spare = integers(shelf_count + 1)
    are_twins[shelf_count - 1] = 1
    for shelf in range(shelf_count - 2, -1, -1):
        are_twins[shelf] = are_twins[shelf + 1] and capacities[shelf] == capacities[shelf + 1]
        for product in range(count):
            are_twins[shelf] &= allowed[product, shelf] == allowed[product, shelf + 1]
    for shelf in range(shelf_count):
        spare[0] += capacities[shelf]
        for product in range(count):
            last[product] = shelf if allowed[product, shelf] else last[product]
    for product in range(count):
        spare[0], places[product] = spare[0] - widths[product], -1

    # For each shelf: the products that it may still take, the width of those from each on, and its room.
    free, ahead = integers(shelf_count * (count + 1)), integers(shelf_count * (count + 1))
    sizes, rooms = integers(shelf_count), integers(shelf_count)
    shelf, at, is_new, is_back, work = 0, 0, True, False, 0
    while shelf >= 0 and _may_go_on(work, most_work):
        row, work = shelf * (count + 1), work + 1
        if is_new:
            is_new, at, size, rooms[shelf], work = False, 0, 0, capacities[shelf], work + count // 4
            for product in range(count):
                if places[product] < 0 and allowed[product, shelf]:
                    free[row + size], size = product, size + 1
            sizes[shelf], ahead[row + size] = size, 0
            for place in range(size - 1, -1, -1):
                ahead[row + place] = ahead[row + place + 1] + widths[free[row + place]]
        if is_back:  # Put back the last product taken that can also do without this shelf.
            at -= 1
            if at < 0:
                shelf -= 1
                at = sizes[max(shelf, 0)]
            elif places[free[row + at]] == shelf:
                product = free[row + at]
                places[product], rooms[shelf] = -1, rooms[shelf] + widths[product]
                # Among twins, the first product may as well be on the first.
                if last[product] > shelf and not (at == 0 and are_twins[shelf]):
                    is_back, at = False, at + 1
            continue
        waste = 2 * spare[shelf] // (shelf_count - shelf + 1) if is_thrifty else spare[shelf]
        if rooms[shelf] - ahead[row + at] > waste:
            is_back = True
        elif at < sizes[shelf]:
            product = free[row + at]
            if widths[product] <= rooms[shelf]:
                places[product], rooms[shelf] = shelf, rooms[shelf] - widths[product]
            elif last[product] == shelf or (at == 0 and are_twins[shelf]):
                is_back = True
            at += 1
        elif shelf == shelf_count - 1:
            return True, work
        else:
            spare[shelf + 1], shelf, is_new = spare[shelf] - rooms[shelf], shelf + 1, True
    return False, work
