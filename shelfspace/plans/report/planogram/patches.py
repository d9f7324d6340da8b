"""The blocks of a plan, each with a colour that differs from its neighbours'."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from shelfspace.model.blocks import Rectangle
from shelfspace.plans.blocks import rectangles
from shelfspace.plans.insights import plan_of
from shelfspace.plans.report.planogram.lettering import clean
from shelfspace.plans.solved import Solved


class Hue(NamedTuple):
    """White text reads on `dark`, and black on the others."""

    dark: str
    fill: str
    wash: str


def _hue(dark: str) -> Hue:
    shades = [
        bytes(round(255 - share * (255 - part)) for part in bytes.fromhex(dark)) for share in (0.36, 0.09)
    ]
    return Hue(f"#{dark}", *(f"#{shade.hex()}" for shade in shades))


HUES = tuple(
    map(
        _hue,
        ["1662b0", "1d7a3a", "b85200", "7439b0", "00777f", "b81d5e", "7d6c00", "4b5868"],
    )
)


@dataclass(frozen=True)
class Patch:
    """A block's rectangle. Lengths are in the user's unit, and `shelves` run from the bottom up."""

    block: int
    name: str
    hue: Hue
    shelves: tuple[int, ...]
    left: float
    width: float
    #: Its part of all the shelves' width, and of the mean sales.
    space_share: float
    sales_share: float
    facings: int


def patches_of(result: Solved) -> list[Patch]:
    problem, facings = result.problem, plan_of(result)[0]
    if (blocks := problem.blocks) is None:
        return []
    found, scale, sales = rectangles(result), problem.width_scale, problem.demand.mean
    hues, patches = _hues(found, int(problem.shelf_widths.max()) // 10), []
    for block, bay, lowest, highest, left, right in found:
        own = blocks.of_product == block
        space = float(facings[own] @ problem.widths[own].astype(float)) / problem.shelf_width
        shares = space, float(sales[own].sum() / (sales.sum() or 1))
        place = blocks.bays[bay][lowest : highest + 1], left / scale, (right - left) / scale
        patches.append(
            Patch(block, clean(blocks.names[block]), hues[block], *place, *shares, int(facings[own].sum()))
        )
    return patches


def _hues(found: list[Rectangle], near: int) -> dict[int, Hue]:
    """In the order of the table, so that a block keeps its colour from plan to plan while colours last."""
    hues: dict[int, Hue] = {}
    done: list[Rectangle] = []
    for new in sorted(found):
        taken = Counter(
            hues[old.block]
            for old in done
            if old.bay == new.bay
            and max(old.left, new.left) <= min(old.right, new.right) + near
            and max(old.lowest, new.lowest) <= min(old.highest, new.highest) + 1
        )
        first = new.block % len(HUES)
        hues[new.block] = min(HUES[first:] + HUES[:first], key=taken.__getitem__)
        done.append(new)
    return hues
