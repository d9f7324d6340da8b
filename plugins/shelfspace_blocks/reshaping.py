"""The moves on a layout. Each sets some blocks' levels, turns and wished-for widths."""

import numpy as np

from shelfspace import Ints
from shelfspace_blocks.moves import Dice, below, inline, shift
from shelfspace_blocks.stock import Fixture

#: A layout has a row for each block, and these columns.
LOWEST, HIGHEST, WIDTH, SLOT, LEFT, COLUMNS = range(6)
#: By how many typical facings a width may change.
_STEPS = np.geomspace(0.1, 5, 32) * np.array([[1], [-1]])


@inline
def propose(
    fixture: Fixture,
    ideal: Ints,
    of_range: Ints,
    dice: Dice,
    layout: Ints,
    turns: Ints,
    touched: Ints,
    step: float,
) -> int:
    """List the blocks that the move touches in `touched`, and return their number."""
    bottoms, blocks, kind = fixture.bottoms, len(turns), below(dice, 100)
    turn = far_turn = below(dice, blocks)
    one = turns[turn]
    low, high, width = layout[one, LOWEST], layout[one, HIGHEST], layout[one, WIDTH]
    for _ in range(1 if below(dice, 4) == 0 else 8):  # Mostly, the other block is of the same bay.
        far_turn = below(dice, blocks)
        if far_turn != turn and bottoms[layout[turns[far_turn], LOWEST]] == bottoms[low]:
            break
    other = turns[far_turn]
    far_low, far_high, far_width = layout[other, LOWEST], layout[other, HIGHEST], layout[other, WIDTH]
    more = int(step * _STEPS[below(dice, 2), below(dice, 32)])
    touched[0], count = one, 1 + (other != one)
    touched[count - 1] = other

    if kind < 20:
        layout[one, WIDTH] += more
    elif kind < 30:
        return _move_cut(bottoms, layout, touched, one, other if below(dice, 3) else -1, more)
    elif kind < 38:
        shift(turns, turn, far_turn)
    elif kind < 40:  # Mirror the turns between the two. Other bays take no notice.
        while turn < far_turn:
            if bottoms[layout[turns[turn], LOWEST]] != bottoms[low]:
                turn += 1
            elif bottoms[layout[turns[far_turn], LOWEST]] != bottoms[low]:
                far_turn -= 1
            else:
                turns[turn], turns[far_turn] = turns[far_turn], turns[turn]
                turn, far_turn = turn + 1, far_turn - 1
    else:
        if kind < 52:  # A level more or less.
            bottom, top = bottoms[low], fixture.tops[low]
            low = min(max(low + below(dice, 3) - 1, bottom), top)
            high = min(max(high + below(dice, 3) - 1, low), top)
        elif kind < 64:  # Anywhere.
            low = below(dice, len(bottoms))
            high = bottoms[low] + below(dice, fixture.tops[low] - bottoms[low] + 1)
            low, high = min(low, high), max(low, high)
        elif kind < 82:  # The two swap places.
            low, high, far_low, far_high = far_low, far_high, low, high
            turns[turn], turns[far_turn] = other, one
        else:  # The two share the levels of the other, or of both.
            if bottoms[low] == bottoms[far_low] and below(dice, 4):
                far_low, far_high = min(low, far_low), max(high, far_high)
            low, high = far_low, far_high
        if kind >= 82 or (kind < 64 and below(dice, 2)):
            shift(turns, turn, far_turn)
        if 64 <= kind < 82 and below(dice, 3) == 0:
            width, far_width = far_width, width
        else:
            width = _width_on(layout, one, high - low + 1, ideal[one, of_range[low, high]], dice, step)
            if kind >= 64:
                best = ideal[other, of_range[far_low, far_high]]
                far_width = _width_on(layout, other, far_high - far_low + 1, best, dice, step)
        if kind >= 82 and low < high and below(dice, 3):  # Above each other, at one width.
            levels = int((high - low + 1) * width / (width + far_width + 1)) + below(dice, 2)
            levels, width = min(max(levels, 1), high - low), width + far_width
            if below(dice, 2):
                high, far_low, far_width = low + levels - 1, low + levels, width
            else:
                low, far_high, far_width = high + 1 - levels, high - levels, width
        layout[other, LOWEST], layout[other, HIGHEST], layout[other, WIDTH] = far_low, far_high, far_width
        layout[one, LOWEST], layout[one, HIGHEST], layout[one, WIDTH] = low, high, width
    return count


@inline
def _width_on(layout: Ints, block: int, levels: int, ideal: int, dice: Dice, step: float) -> int:
    """On another range: the width that pays best there, or that keeps the area."""
    area = layout[block, WIDTH] * float(layout[block, HIGHEST] - layout[block, LOWEST] + 1)
    return ideal if area == 0 or below(dice, 2) else int(area / levels + 0.2 * step)


@inline
def _move_cut(bottoms: Ints, layout: Ints, touched: Ints, one: int, other: int, more: int) -> int:
    """All blocks above and below the middle of one grow, and those at the other's, if any, shrink."""
    growing = layout[one, LEFT] + layout[one, WIDTH] // 2
    shrinking = layout[other, LEFT] + layout[other, WIDTH] // 2 if other >= 0 else -1
    count = 0
    for block in range(len(layout)):
        left, right = layout[block, LEFT], layout[block, LEFT] + layout[block, WIDTH]
        sign = int(left <= growing < right) - int(left <= shrinking < right)
        if block == one or (sign and bottoms[layout[block, LOWEST]] == bottoms[layout[one, LOWEST]]):
            layout[block, WIDTH] += sign * more
            touched[count], count = block, count + 1
    return count
