"""A first feasible plan: the required facings, packed onto the shelves."""

import numpy as np

from shelfspace.clock import off_the_clock, running_clock
from shelfspace.errors import Infeasible, NoPlanFound
from shelfspace.model.arrays import Flags, Ints, frozen
from shelfspace.model.plan import NO_SHELF, Plan

_PATIENCE = 20.0


def minimum_plan(required: Flags, fewest: Ints, most: Ints, widths: Ints, shelf_widths: Ints) -> Plan:
    """`fewest` and `most` are the limits on facings, by product and shelf."""
    shelves = np.where(required, 0, NO_SHELF)
    if shelf_widths.size > 1 and required.any():
        allowed = most[required] > 0
        needs = (fewest * widths[:, None])[required] * allowed
        shelves[required] = _pack(needs, allowed, shelf_widths)
    facings = fewest[np.arange(shelves.size), shelves] * required
    return Plan(frozen(facings), frozen(shelves))


def _pack(needs: Ints, allowed: Flags, widths: Ints) -> Ints:
    for spread in (True, False):
        if (shelves := _widest_first(needs, allowed, widths, spread)) is not None:
            return shelves
    return _search(needs, allowed, widths)


def _widest_first(needs: Ints, allowed: Flags, widths: Ints, spread: bool) -> Ints | None:
    """Place those with the fewest shelves first, then the widest: on the emptiest shelf, or the fullest."""
    room = widths.copy()
    shelves = np.empty(len(needs), np.int64)
    for product in np.lexsort((-needs.max(axis=1), allowed.sum(axis=1))):
        left = room - needs[product]
        fitting = np.flatnonzero(allowed[product] & (left >= 0))
        if not fitting.size:
            return None
        order = (-left[fitting], needs[product, fitting]) if spread else (left[fitting],)
        shelves[product] = shelf = fitting[np.lexsort(order)[0]]
        room[shelf] = left[shelf]
    return shelves


def _search(needs: Ints, allowed: Flags, widths: Ints) -> Ints:
    """Settle a tight packing, one way or the other, with SciPy's integer programming."""
    with off_the_clock():
        from scipy import optimize, sparse

    clock = running_clock()
    products, shelves = np.nonzero(allowed)
    columns = np.arange(products.size)
    once = sparse.csr_array((np.ones(columns.size), (products, columns)))
    load = sparse.csr_array((needs[products, shelves], (shelves, columns)), (widths.size, columns.size))
    found = optimize.milp(
        np.zeros(columns.size),
        constraints=[(once, 1, 1), (load, 0, widths)],
        integrality=1,
        bounds=(0, 1),
        options={"time_limit": min(max(clock.limit - clock.seconds, 0), _PATIENCE) if clock else _PATIENCE},
    )
    if found.status == 2:
        raise Infeasible(
            "The minimum facings fit the total width but cannot be divided among the shelves: "
            "widen a shelf or lower a minimum"
        )
    if found.x is not None and (load @ (found.x > 0.5).astype(np.int64) <= widths).all():
        return shelves[found.x > 0.5]
    raise NoPlanFound("found no way to divide the minimum facings among the shelves in time")
