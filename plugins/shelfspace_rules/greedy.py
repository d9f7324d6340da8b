"""Facings in order of what they save for their width."""

import numpy as np

from shelfspace import Ints, Problem, Run
from shelfspace_rules.shelving import Shelf


def fill(problem: Problem, run: Run, shelf: Shelf) -> Ints:
    owners, added = _steps_in_order(problem, shelf)
    facings, room = shelf.start.copy(), shelf.room
    while True:
        needs = added * shelf.widths[owners]
        # The room only shrinks, so a product whose next step does not fit is done.
        done = np.zeros(facings.size, bool)
        done[owners[needs > room]] = True
        owners, added, needs = (column[~done[owners]] for column in (owners, added, needs))
        if not owners.size:
            return facings
        # Unsigned, so that the first sum to exceed the room has not overflowed.
        too_much = needs.cumsum(dtype=np.uint64) > room
        taken = int(too_much.argmax()) if too_much.any() else owners.size
        np.add.at(facings, owners[:taken], added[:taken])
        room -= int(needs[:taken].sum())
        owners, added = owners[taken:], added[taken:]


def _steps_in_order(problem: Problem, shelf: Shelf) -> tuple[Ints, Ints]:
    """Each step's product and facings, in the order in which an endless shelf would take them."""
    table, where = problem.cost_table, (shelf.products, shelf.places)
    first = np.maximum(shelf.start + 1, shelf.fewest)
    counts = np.maximum(table.last[where] - first + 1, 0)
    owners = np.arange(counts.size).repeat(counts)
    number = np.arange(owners.size) - (counts.cumsum() - counts)[owners]
    added = np.where(number == 0, (first - shelf.start)[owners], 1)
    after = (table.start[where] + first)[owners] + number
    savings = (table.costs[after - added] - table.costs[after]) / (added * shelf.widths[owners])

    ranks = np.empty(owners.size, np.int64)
    ranks[np.argsort(-savings, kind="stable")] = np.arange(owners.size)
    # A step waits for the worst of its product's earlier steps; the offset keeps the products apart.
    offset = owners * owners.size
    turns = np.maximum.accumulate(ranks + offset) - offset
    order = np.argsort(turns, kind="stable")[: np.count_nonzero(turns < np.count_nonzero(savings > 0))]
    return owners[order], added[order]
