"""A proof that no packing exists: scores for the products that add up to more than the shelves can hold.

If all score 1, it says that 25 products cannot go on 12 shelves that hold two each. A linear programme
(the dual of Gilmore and Gomory's) proposes the scores. The proof rests only on knapsacks in integers.
"""

from collections.abc import Iterator

import numpy as np

from shelfspace.clock import off_the_clock
from shelfspace.model.arrays import Ints
from shelfspace.model.packing.task import Task

_TOP_SCORE = 5040


def refute(task: Task) -> Iterator[bool]:
    """Yield False now and then, and True at a proof. It ends if there is no such proof."""
    needs, _, counts = task.kinds
    _, samples, shelf_counts = np.unique(task.shelf_kinds, return_index=True, return_counts=True)
    scores = np.full(counts.size, _TOP_SCORE)
    rows: dict[tuple[int, ...], None] = {}
    while True:
        known, held = len(rows), 0
        for kind, shelf in enumerate(samples):
            filling = _best_filling(needs[:, shelf], counts, scores, int(task.widths[shelf]))
            held += shelf_counts[kind] * (filling @ scores)
            rows[*filling.tolist(), *(-1 * (samples == shelf)).tolist()] = None
            yield False
        yield bool(counts @ scores > held)
        with off_the_clock():
            from scipy.optimize import linprog

        found = linprog(
            np.concatenate([-counts, shelf_counts]),
            list(rows),
            np.zeros(len(rows)),
            bounds=[(0, 1)] * counts.size + [(0, None)] * samples.size,
        )
        if len(rows) == known or not found.success or found.fun > -1e-6:
            return
        scores = np.rint(found.x[: counts.size] * _TOP_SCORE).astype(np.int64)


def _best_filling(needs: Ints, counts: Ints, scores: Ints, width: int) -> Ints:
    """How many of each kind give one shelf its highest score, by keeping the undominated fillings."""
    kinds = np.flatnonzero((needs > 0) & (scores > 0))
    items = kinds.repeat(np.minimum(counts[kinds], width // needs[kinds]))
    loads, totals, stages = np.zeros(1, np.int64), np.zeros(1, np.int64), []
    for kind in items:
        size, fitting = loads.size, np.searchsorted(loads, width - needs[kind], side="right")
        loads = np.concatenate([loads, loads[:fitting] + needs[kind]])
        totals = np.concatenate([totals, totals[:fitting] + scores[kind]])
        kept = np.argsort(loads, kind="stable")
        kept = kept[np.diff(np.maximum.accumulate(totals[kept]), prepend=-1) > 0]
        loads, totals = loads[kept], totals[kept]
        stages.append((kind, size, kept.astype(np.int32)))
    filling, state = np.zeros(counts.size, np.int64), loads.size - 1
    for kind, size, origins in reversed(stages):
        is_taken, state = divmod(int(origins[state]), size)
        filling[kind] += is_taken
    return filling
