"""Where on its shelf each product stands: the x of its left edge. A span is the width that it takes."""

from collections.abc import Sequence

import numpy as np

from shelfspace.model.arrays import Ints
from shelfspace.model.blocks import Bays, Blocks

#: The position of a product without a facing.
NOWHERE = -1
#: For each block from left to right, the width that it takes on each level where it has facings.
_Loads = Sequence[dict[int, int]]


def bays_of(count: int, bay_numbers: Ints | None, walk: Ints | None) -> Bays:
    """`walk` is each shelf's turn as one goes through the bays, each from the bottom up."""
    if bay_numbers is None or walk is None:
        return (tuple(range(count)),)
    order = np.argsort(walk)
    return tuple(
        tuple(bay.tolist()) for bay in np.split(order, np.flatnonzero(np.diff(bay_numbers[order])) + 1)
    )


def side_by_side(groups: Ints, spans: Ints, sequence: Ints | None) -> Ints:
    """Each group's products in a row from 0, by their `sequence` and then as listed."""
    order = np.argsort(groups, kind="stable") if sequence is None else np.lexsort((sequence, groups))
    starts = spans[order].cumsum() - spans[order]  # An overflow cancels in the difference below.
    firsts = np.flatnonzero(np.diff(groups[order], prepend=groups.min() - 1))
    positions = np.empty_like(starts)
    positions[order] = starts - starts[firsts].repeat(np.diff(firsts, append=starts.size))
    return np.where(spans > 0, positions, NOWHERE)


def in_sequence(positions: Ints, shelves: Ints, spans: Ints, groups: Ints, sequence: Ints) -> Ints:
    """Put neighbours of one group into their `sequence`. Each such run keeps its ends and its gaps."""
    if not (placed := np.flatnonzero(spans)).size:
        return positions
    old = placed[np.lexsort((positions[placed], shelves[placed]))]
    runs = np.r_[0, (np.diff(shelves[old]) != 0) | (np.diff(groups[old]) != 0)].cumsum()
    new = old[np.lexsort((sequence[old], runs))]
    result = positions.copy()
    result[new] = positions[old] + (spans[new].cumsum() - spans[new]) - (spans[old].cumsum() - spans[old])
    return result


def spread(
    blocks: Blocks,
    shelf_widths: Ints,
    shelves: Ints,
    spans: Ints,
    turns: Sequence[int],
    sequence: Ints | None,
) -> Ints:
    """Blocks from left to right in these `turns`, each without a gap, and with even room between them.

    The result is the mean of pushing all to the left and all to the right, so it fits if those do.
    """
    bays, levels = blocks._places()
    loads: dict[tuple[int, int], dict[int, int]] = {}
    placed = np.flatnonzero(spans)
    places = np.column_stack([bays[shelves], blocks.of_product, levels[shelves], spans])[placed].tolist()
    for bay, block, level, span in places:
        own = loads.setdefault((bay, block), {})
        own[level] = own.get(level, 0) + span
    starts: dict[tuple[int, int, int], int] = {}
    for bay, own_shelves in enumerate(blocks.bays):
        standing = [block for block in turns if (bay, block) in loads]
        row = [loads[bay, block] for block in standing]
        ends = shelf_widths[list(own_shelves)].tolist()
        gap = _widest_gap(row, ends, blocks.tolerance)
        lefts = _pushed(row, [0] * len(ends), gap)
        mirrored = _pushed(row[::-1], [-end for end in ends], gap)[::-1]
        for block, own, left, right in zip(standing, row, lefts, mirrored, strict=True):
            starts |= {(bay, block, level): (left[level] - right[level] - own[level]) // 2 for level in own}
    positions = side_by_side(blocks.of_product * shelf_widths.size + shelves, spans, sequence)
    positions[placed] += np.array([starts[bay, block, level] for bay, block, level, _ in places], np.int64)
    return positions


def _widest_gap(row: _Loads, ends: list[int], tolerance: int) -> int:
    """The most room between rectangles, and at both ends, that fits. It is negative if they overlap."""
    low, high = -tolerance, max(ends)
    while low < high:
        gap = (low + high + 1) // 2
        margin = max(gap, 0)
        pairs = zip(row, _pushed(row, [margin] * len(ends), gap), strict=True)
        if all(starts[level] + own[level] + margin <= ends[level] for own, starts in pairs for level in own):
            low = gap
        else:
            high = gap - 1
    return low


def _pushed(row: _Loads, walls: list[int], gap: int) -> list[dict[int, int]]:
    """Where each block begins on each level, as far left as the walls and the blocks before it allow."""
    free, clear, pushed = walls.copy(), [min(walls)] * len(walls), []
    for own in row:
        lowest, end = min(own), max(own) + 1
        left = max(clear[lowest:end])
        starts = {level: max(left, free[level]) for level in own}
        for level, start in starts.items():
            free[level] = start + own[level]
        right = max(free[level] for level in own)
        clear[lowest:end] = [max(edge, right + gap) for edge in clear[lowest:end]]
        pushed.append(starts)
    return pushed
