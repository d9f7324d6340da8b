"""The optimum of a small problem, from trying every plan."""

from itertools import permutations

import numpy as np

from shelfspace.model.arrays import Flags, Ints
from shelfspace.model.blocks import Blocks
from shelfspace.model.problem import Problem

_MOST_PLANS, _MOST_BLOCKS = 200_000, 4


def best_plan(problem: Problem) -> tuple[float, list[int]] | None:
    """The lowest objective and its facings; None if no plan fits or there are too many to try."""
    if problem.blocks and len(problem.blocks.names) > _MOST_BLOCKS:
        return None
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
    if problem.blocks:
        plans = plans[_fit_as_blocks(problem, problem.blocks, plans[..., 0], plans[..., 1])]
    if not len(plans):
        return None
    objectives = problem.objective(plans[..., 0], plans[..., 1])
    return float(objectives.min()), plans[objectives.argmin(), :, 0].tolist()


def _fit_as_blocks(problem: Problem, blocks: Blocks, facings: Ints, shelves: Ints) -> Flags:
    """Whether each plan fits with its blocks pushed left in some order.

    That is the whole rule for the cases here: one bay of equal shelves, no tolerance, and an order only
    on a single shelf, where it costs nothing.
    """
    [bay] = blocks.bays
    spans = (facings * problem.widths)[..., None] * (shelves[..., None] == np.array(bay))
    loads = [spans[:, blocks.of_product == block].sum(axis=1) for block in range(len(blocks.names))]
    fits = np.zeros(len(facings), bool)
    for turns in permutations(loads):
        edges = np.zeros((len(facings), len(bay)), np.int64)
        for load in turns:
            covered = (load.cumsum(axis=1) > 0) & (load[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
            right = (edges * covered).max(axis=1) + load.max(axis=1)
            edges = np.where(covered, right[:, None], edges)
        fits |= (edges <= problem.shelf_widths[list(bay)]).all(axis=1)
    return fits
