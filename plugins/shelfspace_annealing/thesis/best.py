"""Keeping the best plan at a constant cost a move, by copying only the products that have changed."""

import numpy as np

from shelfspace import Ints
from shelfspace_annealing.native import piece
from shelfspace_annealing.records import Records
from shelfspace_annealing.thesis.bay import Product
from shelfspace_annealing.thesis.state import Carried

#: The rows of a journal. `_CHANGED` lists the products marked in `_IS_CHANGED`.
_FACINGS, _SHELVES, _IS_CHANGED, _CHANGED = range(4)


def new_journal(products: Records[Product]) -> Ints:
    journal = np.zeros((4, len(products)), np.int64)
    journal[_FACINGS], journal[_SHELVES] = products["facings"], products["shelf"]
    return journal


def best_plan(journal: Ints) -> tuple[Ints, Ints]:
    return journal[_FACINGS], journal[_SHELVES]


@piece
def keep_if_best(
    journal: Ints, products: Records[Product], index: int, energy: float, carried: Carried
) -> None:
    """After a move of the product at `index` has led to this `energy`."""
    if not journal[_IS_CHANGED, index]:
        journal[_IS_CHANGED, index], journal[_CHANGED, carried.changed] = 1, index
        carried.changed += 1
    if energy < carried.lowest:
        for turn in range(carried.changed):
            at = journal[_CHANGED, turn]
            journal[_FACINGS, at], journal[_SHELVES, at] = products[at].facings, products[at].shelf
            journal[_IS_CHANGED, at] = 0
        carried.lowest, carried.changed = energy, 0
