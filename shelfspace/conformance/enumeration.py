"""The optimum of a small problem, from trying every plan."""

import numpy as np

from shelfspace.model.problem import Problem

_MOST_PLANS = 200_000


def best_plan(problem: Problem) -> tuple[float, list[int]] | None:
    """The lowest objective and its facings; None if no plan fits or there are too many to try."""
    plans = np.zeros((1, 0, 2), np.int64)
    room = problem.shelf_widths[None]
    for product, width in enumerate(problem.widths):
        limits = zip(problem.shelf_min_facings[product], problem.shelf_max_facings[product], strict=True)
        choices = [(0, 0)] * (not problem.required[product]) + [
            (count, shelf) for shelf, (low, high) in enumerate(limits) for count in range(low, high + 1)
        ]
        if not 0 < len(plans) * len(choices) <= _MOST_PLANS:
            return None
        added = np.tile(choices, (len(plans), 1))
        plans = np.concatenate([plans.repeat(len(choices), axis=0), added[:, None]], axis=1)
        room = room.repeat(len(choices), axis=0)
        room[np.arange(len(room)), added[:, 1]] -= added[:, 0] * width
        fits = room.min(axis=1) >= 0
        plans, room = plans[fits], room[fits]
    plans = plans[problem.keeps(plans[..., 0], plans[..., 1])]
    if not len(plans):
        return None
    objectives = problem.objective(plans[..., 0], plans[..., 1])
    return float(objectives.min()), plans[objectives.argmin(), :, 0].tolist()
