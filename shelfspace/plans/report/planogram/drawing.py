"""Shelves, facings and labels in pixels, all of one problem at one scale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import ceil
from statistics import median

from shelfspace.plans.report.planogram import labels
from shelfspace.plans.report.planogram.bays import Bay, Shelf
from shelfspace.plans.report.planogram.items import Item
from shelfspace.plans.report.planogram.labels import Box, Label, Line
from shelfspace.plans.report.planogram.lettering import length, shortened
from shelfspace.plans.report.planogram.patches import Patch

PAGE_WIDTH = 1180
_MARGIN, _HEADING, _PLANK, _LONGEST_NAME = 12, 24, 16, 110
_TALLEST_PRODUCT, _TALLEST_SHELF, _PLAIN_SHELF = 190, 320, 160
#: A typical facing is this wide before bays go side by side, and a drawing grows to keep it visible.
_ROOMY_FACING, _VISIBLE_FACING = 24, 4
_NARROWEST_BAY = 120
_SHELVES_A_PAGE = 10
_ALWAYS_DRAWN = 20
_BADGE, _FOOT = 15, 5


@dataclass(frozen=True)
class Canvas:
    width: int = PAGE_WIDTH
    zoom: float = 1
    #: Paper must name every product, below the shelf if need be. A screen shows a name on a click, and its
    #: shelves must stay where they are from one plan to the next.
    is_screen: bool = False


@dataclass(frozen=True)
class Scale:
    pixels: float
    has_heights: bool
    canvas: Canvas

    @property
    def width(self) -> float:
        return self.canvas.width * self.canvas.zoom

    def labelled(self, bay: Bay) -> float:
        """The least width that a bay's labels need."""
        return 0 if self.canvas.is_screen else max(len(shelf.items) for shelf in bay.shelves) * labels.PITCH


@dataclass(frozen=True)
class Row:
    """One product's facings, side by side."""

    item: Item
    box: Box
    label: Label

    @property
    def facings(self) -> list[Box]:
        if _is_blur(self.item, self.box):
            return [self.box]
        width = self.box.width / self.item.facings
        return [self.box._replace(x=self.box.x + k * width, width=width) for k in range(self.item.facings)]

    @property
    def foot(self) -> Box:
        """Where a product in its block's colour shows its risk."""
        height = min(_FOOT, self.box.height / 4)
        return self.box._replace(y=self.box.y + self.box.height - height, height=height)

    @property
    def badge(self) -> tuple[Box, Line] | None:
        """What changes here, on the top edge; a single sign where the row is narrow."""
        if (change := self.item.change) is None:
            return None
        text = {"add": "new", "move": "moved"}.get(
            change.action, f"{change.facings - change.current_facings:+,}"
        )
        text = (text if length(text) + 6 <= self.box.width else text[0].upper()).replace("-", "−")
        width, top = length(text) + 6, max(self.box.y - _BADGE, 0)
        box = Box(self.box.middle - width / 2, top, width, _BADGE)
        return box, Line(text, box.middle, top + _BADGE / 2)


@dataclass(frozen=True)
class Piece:
    """The part of a block's rectangle that is at one shelf, with its stretch of the shelf's edge."""

    patch: Patch
    box: Box
    edge: Box
    name: Line | None
    is_top: bool

    @property
    def outline(self) -> str:
        """A path just inside the box, so that both of two neighbours show."""
        x, y, width, height = self.box
        inset = min(1.25, width / 4)
        left, right, top = x + inset, x + width - inset, y + inset * self.is_top
        across = "L" if self.is_top else "M"
        return f"M{left:.2f} {y + height:.2f}V{top:.2f}{across}{right:.2f} {top:.2f}V{y + height:.2f}"


@dataclass(frozen=True)
class DrawnShelf:
    index: int
    name: str
    caption: Line
    opening: Box
    plank: Box
    rows: Sequence[Row]
    pieces: Sequence[Piece]
    brands: Sequence[tuple[Box, Line | None]]
    height: float


@dataclass(frozen=True)
class Panel:
    """Bays that stand side by side on one floor. A printed page breaks between panels."""

    width: float
    height: float
    headings: Sequence[Line]
    #: Each with the place of its top left corner.
    shelves: Sequence[tuple[float, float, DrawnShelf]]


def draw(bays: Sequence[Bay], canvas: Canvas) -> tuple[list[Panel], Scale]:
    names = [length(shelf.name) for bay in bays for shelf in bay.shelves]
    gutter = min(max(names), _LONGEST_NAME) + 2 * _MARGIN
    scale = _scale(bays, gutter, canvas)
    scale = replace(scale, pixels=scale.pixels * canvas.zoom)
    return [_panel(row, scale, gutter) for row in _rows(bays, scale, gutter)], scale


def _scale(bays: Sequence[Bay], gutter: float, canvas: Canvas) -> Scale:
    shelves = [shelf for bay in bays for shelf in bay.shelves]
    items = [item for shelf in shelves for item in shelf.items]
    widest = max(bay.width for bay in bays) or 1.0
    facing = median(item.width for item in items) if items else widest
    room = canvas.width - _MARGIN
    alone = (room - gutter) / widest
    together = (room - gutter * len(bays)) / (sum(bay.width for bay in bays) or 1.0)
    # Four bays go two and two, rather than three and one.
    evened = [ceil(len(bays) / ceil(len(bays) / count)) for count in (4, 3, 2) if count < len(bays)]
    shared = [(room / count - gutter) / widest for count in evened]
    pixels = next((size for size in (together, *shared) if size * facing >= _ROOMY_FACING), alone)
    if facing * pixels < _VISIBLE_FACING <= 3 * facing * pixels:
        pixels = _VISIBLE_FACING / facing
    flat = Scale(pixels, False, canvas)
    pixels = max(pixels, max(map(flat.labelled, bays)) / widest)
    given = [shelf.height for shelf in shelves if shelf.height]
    tallest = max((item.height for item in items), default=0) or (median(given) if given else 0)
    # Heights that would leave a sliver of a bay are probably in another unit than the widths.
    if not tallest or widest * _TALLEST_PRODUCT / tallest < _NARROWEST_BAY:
        return replace(flat, pixels=pixels)
    return Scale(min(pixels, _TALLEST_PRODUCT / tallest), True, canvas)


def _room(bay: Bay, scale: Scale) -> float:
    return max(bay.width * scale.pixels, scale.labelled(bay))


def _rows(bays: Sequence[Bay], scale: Scale, gutter: float) -> Iterator[list[Bay]]:
    row: list[Bay] = []
    for bay in bays:
        is_tall = len(bay.shelves) > _SHELVES_A_PAGE
        width = sum(gutter + _room(each, scale) for each in (*row, bay)) + _MARGIN
        if row and (is_tall or width > scale.width + 1):
            yield row
            row = []
        if is_tall:
            for first in range(0, len(bay.shelves), _SHELVES_A_PAGE):
                yield [replace(bay, shelves=bay.shelves[first : first + _SHELVES_A_PAGE])]
        else:
            row.append(bay)
    if row:
        yield row


def _panel(row: Sequence[Bay], scale: Scale, gutter: float) -> Panel:
    drawn = [[_shelf(shelf, scale, _room(bay, scale)) for shelf in bay.shelves] for bay in row]
    # Bays stand on one floor: their lowest planks are level, whatever labels hang below them.
    hanging = [shelves[-1].height - shelves[-1].plank.y for shelves in drawn]
    rises = [sum(each.height for each in shelves) - low for shelves, low in zip(drawn, hanging, strict=True)]
    floor = max(rises) + (_HEADING if any(bay.name for bay in row) else 2)
    headings, placed, x = [], [], 0.0
    for bay, shelves, rise in zip(row, drawn, rises, strict=True):
        x, y = x + gutter, floor - rise
        if bay.name:
            text = shortened(f"Bay {bay.name}", _room(bay, scale))
            headings.append(Line(text, x + length(text) / 2, y - _HEADING / 2))
        for shelf in shelves:
            placed.append((x, y, shelf))
            y += shelf.height
        x += _room(bay, scale)
    return Panel(
        max(x + _MARGIN, 0 if scale.canvas.is_screen else scale.canvas.width),
        floor + max(hanging) + _MARGIN,
        headings,
        placed,
    )


def _shelf(shelf: Shelf, scale: Scale, room: float) -> DrawnShelf:
    rise = scale.pixels * scale.has_heights
    tallest = max((item.height for item in shelf.items), default=0) * rise
    plain, most = (scale.canvas.zoom * height for height in (_PLAIN_SHELF, _TALLEST_SHELF))
    clear = min(shelf.height * rise or 1.1 * tallest or plain, most)
    boxes = []
    for item in shelf.items:
        width, height = item.facings * item.width * scale.pixels, item.height * rise or 0.85 * clear
        boxes.append(Box(item.x * scale.pixels, clear - height, width, height))
    texts = [_label_text(item, box) for item, box in zip(shelf.items, boxes, strict=True)]
    if scale.canvas.is_screen:
        placed, below = labels.place_within(texts, boxes), 0.0
    else:
        placed, below = labels.place(texts, boxes, clear + _PLANK, room)
    rows = [Row(*row) for row in zip(shelf.items, boxes, placed, strict=True)]
    plank = Box(0, clear, shelf.width * scale.pixels, _PLANK)
    name = shortened(shelf.name, _LONGEST_NAME)
    caption = Line(name, -length(name) / 2 - _MARGIN / 2, clear + _PLANK / 2)
    opening = Box(0, 0, plank.width, clear)
    pieces = [_piece(patch, shelf, plank, below, scale) for patch in shelf.patches]
    brands = [] if pieces else list(_brands(rows, plank))
    height = clear + _PLANK + below
    return DrawnShelf(shelf.index, shelf.name, caption, opening, plank, rows, pieces, brands, height)


def _piece(patch: Patch, shelf: Shelf, plank: Box, below: float, scale: Scale) -> Piece:
    """It runs on behind the labels that hang `below`, if the block goes on."""
    x, width = patch.left * scale.pixels, patch.width * scale.pixels
    box = Box(x, 0, width, plank.y + plank.height + below * (shelf.index != patch.shelves[0]))
    edge = plank._replace(x=x, width=max(min(width, plank.width - x), 0))
    return Piece(patch, box, edge, _edge_name(patch.name, edge), shelf.index == patch.shelves[-1])


def _is_blur(item: Item, box: Box) -> bool:
    """Whether the facings are too many and too thin to tell apart."""
    return item.facings > max(box.width, _ALWAYS_DRAWN)


def _label_text(item: Item, box: Box) -> str:
    text = shortened(" ".join(item.name.split() or item.product.split()) or "?", 3 * _LONGEST_NAME)
    return f"{text} ×{item.facings:,}" if _is_blur(item, box) else text


def _brands(rows: Sequence[Row], plank: Box) -> Iterator[tuple[Box, Line | None]]:
    """Each brand's stretch of the shelf's edge."""
    for brand, group in groupby(rows, lambda row: row.item.brand):
        boxes = [row.box for row in group]
        edge = plank._replace(x=boxes[0].x, width=boxes[-1].x + boxes[-1].width - boxes[0].x)
        if brand:
            yield edge, _edge_name(brand, edge)


def _edge_name(name: str, edge: Box) -> Line | None:
    """None unless enough of the name fits."""
    text = shortened(name, edge.width - 4)
    return Line(text, edge.middle, edge.y + edge.height / 2) if text == name or len(text) > 4 else None
