"""Plans from elsewhere, above all the present one: whether they fit."""

import numpy as np

from shelfspace import Plan, Problem


def placed_if_fitting(problem: Problem, plan: Plan | None) -> Plan | None:
    """The plan with a shelf for each product, -1 where it has no facing. None if it does not fit."""
    if plan is None:
        return None
    facings, is_one_shelf = plan.facings, len(problem.shelves) == 1
    shelves = np.where(facings > 0, 0 if is_one_shelf else -1 if plan.shelves is None else plan.shelves, -1)
    at, loads = (np.arange(facings.size), shelves), np.zeros(len(problem.shelves), object)
    is_allowed = (problem.shelf_min_facings[at] <= facings) & (facings <= problem.shelf_max_facings[at])
    if not np.where(facings > 0, is_allowed & (shelves >= 0), ~problem.required).all():
        return None
    np.add.at(loads, shelves, (facings * problem.widths).astype(object))  # Python's integers cannot overflow.
    return Plan(facings, shelves, plan.bound) if (loads <= problem.shelf_widths).all() else None
