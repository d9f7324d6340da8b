"""Where labels go so that none overlaps: on their products, above them, or in a row below the shelf."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from shelfspace.plans.report.planogram.lettering import LINE, SIZE, length, shortened, wrapped

#: The least room along the shelf that a label needs.
PITCH = LINE + 1
_LONGEST_BELOW = 150
_PADDING = 2
_LEADER = 9
_GAP = 8
_FARTHEST = 30
_FEWEST_LETTERS = 3


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def middle(self) -> float:
        return self.x + self.width / 2


@dataclass(frozen=True)
class Line:
    """Text centred on a point; if `turned`, it reads upwards."""

    text: str
    x: float
    y: float
    turned: bool = False

    @property
    def length(self) -> float:
        return length(self.text)

    @property
    def box(self) -> Box:
        width, height = (SIZE + 2, self.length + 2) if self.turned else (self.length + 2, SIZE + 2)
        return Box(self.x - width / 2, self.y - height / 2, width, height)


@dataclass(frozen=True)
class Label:
    lines: Sequence[Line]
    #: For a label below the shelf, the ends of the line that leads to it.
    leader: tuple[float, float, float, float] | None = None
    covers_facings: bool = False


def place(texts: Sequence[str], boxes: Sequence[Box], top: float, width: float) -> tuple[list[Label], float]:
    """Label a shelf's products, left to right. Also return the height taken below the shelf, from `top`."""
    labels = [_on(text, box) or _above(text, box) for text, box in zip(texts, boxes, strict=True)]
    left_over = [index for index, label in enumerate(labels) if label is None]
    below, height = _below([texts[k] for k in left_over], [boxes[k].middle for k in left_over], top, width)
    return [label or below.pop(0) for label in labels], height


def place_within(texts: Sequence[str], boxes: Sequence[Box]) -> list[Label]:
    """Label each product on itself, with as much of its text as fits."""
    return [_on(text, box) or _clipped(text, box) for text, box in zip(texts, boxes, strict=True)]


def _clipped(text: str, box: Box) -> Label:
    along, across = sorted((box.width, box.height), reverse=True)
    for halves in range(2 * int(across // LINE), 1, -1):
        start = shortened(text, (along - 4 * _PADDING) * halves / 2, keeps_end=False)
        if len(start) > _FEWEST_LETTERS and (label := _on(start, box)):
            return label
    return Label([])


def _on(text: str, box: Box) -> Label | None:
    """The lines between facings stay in sight above and below the label."""
    lines = _fitted(text, box._replace(y=box.y + _PADDING, height=box.height - 2 * _PADDING))
    return Label(lines, covers_facings=True) if lines else None


def _above(text: str, box: Box) -> Label | None:
    if not (lines := _fitted(text, box._replace(y=0, height=box.y))):
        return None
    drop = box.y - 1 - max(line.box.y + line.box.height for line in lines)
    return Label([replace(line, y=line.y + drop) for line in lines])


def _fitted(text: str, box: Box) -> list[Line]:
    x, y = box.middle, box.y + box.height / 2
    for turned, along, across in ((False, box.width, box.height), (True, box.height, box.width)):
        lines = wrapped(text, along - 2 * _PADDING)
        if len(lines) * LINE + 1 <= across and all(length(line) <= along - 2 * _PADDING for line in lines):
            shifts = [(number - (len(lines) - 1) / 2) * LINE for number in range(len(lines))]
            points = [(x + shift, y) if turned else (x, y + shift) for shift in shifts]
            return [Line(line, *point, turned) for line, point in zip(lines, points, strict=True)]
    return []


def _below(texts: list[str], wanted: list[float], top: float, width: float) -> tuple[list[Label], float]:
    if not texts:
        return [], 0.0
    texts = [shortened(text, _LONGEST_BELOW) for text in texts]
    sizes = [length(text) + _GAP for text in texts]
    places = _spread(wanted, sizes, width)
    moved = max(abs(place - wish) - size / 4 for place, wish, size in zip(places, wanted, sizes, strict=True))
    if turned := sum(sizes) > width or moved > _FARTHEST:
        places = _spread(wanted, [PITCH] * len(texts), width)
    depths = [length(text) + 2 if turned else LINE for text in texts]
    labels = [
        Label([Line(text, x, top + _LEADER + depth / 2, turned)], (wish, top, x, top + _LEADER))
        for text, wish, x, depth in zip(texts, wanted, places, depths, strict=True)
    ]
    return labels, _LEADER + max(depths) + 2 * _PADDING


def _spread(wanted: Sequence[float], sizes: Sequence[float], width: float) -> list[float]:
    """The centres nearest to those wanted at which nothing overlaps: pool adjacent violators."""
    packed, total = [], 0.0
    for size in sizes:
        packed.append(total + size / 2)
        total += size
    pools: list[tuple[float, int]] = []
    for wish, centre in zip(wanted, packed, strict=True):
        shift, count = wish - centre, 1
        while pools and pools[-1][0] > shift:
            other, others = pools.pop()
            shift, count = (shift * count + other * others) / (count + others), count + others
        pools.append((shift, count))
    shifts = [max(min(shift, width - total), 0) for shift, count in pools for _ in range(count)]
    return [centre + shift for centre, shift in zip(packed, shifts, strict=True)]
