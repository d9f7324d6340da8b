"""Keeping the best plan at a constant cost a move, by copying only the products that have changed."""

import numpy as np

from shelfspace import Ints
from shelfspace_annealing.native import piece

#: The rows of a journal. `_CHANGED` lists the products marked in `_IS_CHANGED`; its last cell counts them.
FACINGS, SHELVES, _IS_CHANGED, _CHANGED = range(4)


def new_journal(facings: Ints, shelves: Ints | int) -> Ints:
    journal = np.zeros((4, facings.size + 1), np.int64)
    journal[FACINGS, :-1], journal[SHELVES, :-1] = facings, shelves
    return journal


def best_plan(journal: Ints) -> tuple[Ints, Ints]:
    return journal[FACINGS, :-1], journal[SHELVES, :-1]


@piece
def note_change(journal: Ints, product: int) -> None:
    if not journal[_IS_CHANGED, product]:
        journal[_IS_CHANGED, product] = 1
        journal[_CHANGED, journal[_CHANGED, -1]] = product
        journal[_CHANGED, -1] += 1


@piece
def keep_as_best(journal: Ints, facings: Ints, shelves: Ints) -> None:
    for at in range(journal[_CHANGED, -1]):
        product = journal[_CHANGED, at]
        journal[FACINGS, product], journal[SHELVES, product] = facings[product], shelves[product]
        journal[_IS_CHANGED, product] = 0
    journal[_CHANGED, -1] = 0
