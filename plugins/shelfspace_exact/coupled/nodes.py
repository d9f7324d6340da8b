"""Sets of plans that may hold a better one, all in the same few arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, Ints

Flags = NDArray[np.bool_]


def spread(firsts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Runs of `sizes` numbers from each of `firsts` on; and where each run starts, and the last ends."""
    starts = np.zeros(sizes.size + 1, np.int64)
    sizes.cumsum(out=starts[1:])
    return np.arange(starts[-1]) + (firsts - starts[:-1]).repeat(sizes), starts


@dataclass(frozen=True)
class Nodes:
    """Node k has the plans of `shelves[k]` whose total spill is from `low[k]` to `high[k]`.

    It has a window for each of the shelf's `sizes[k]` products: from `fewest` to `most` facings, or on from
    there if it `is_open`.
    """

    shelves: Ints
    sizes: Ints
    low: Floats
    high: Floats
    products: Ints
    fewest: Ints
    most: Ints
    is_open: Flags

    @cached_property
    def firsts(self) -> Ints:
        """Each node's first window."""
        return self.sizes.cumsum() - self.sizes

    def take(self, chosen: Ints) -> Self:
        windows, _ = spread(self.firsts[chosen], self.sizes[chosen])
        by_node = self.shelves[chosen], self.sizes[chosen], self.low[chosen], self.high[chosen]
        by_window = self.products[windows], self.fewest[windows], self.most[windows], self.is_open[windows]
        return type(self)(*by_node, *by_window)

    def halved(self, by_spill: Flags, by_facings: Flags, spans: Floats, minimums: Ints) -> Self:
        """Split these nodes in two: in the middle of their range, or of the window with the largest span."""
        widest = np.maximum.reduceat(spans, self.firsts)
        ranges, windows = np.flatnonzero(by_spill), np.flatnonzero(by_facings & (widest > 0))
        halves = self.take(np.concatenate([np.arange(self.sizes.size), windows, ranges]))
        middles = (self.low[ranges] + self.high[ranges]) / 2
        halves.high[ranges] = halves.low[halves.sizes.size - ranges.size :] = middles

        is_widest = spans == widest.repeat(self.sizes)
        lower = np.maximum.reduceat(is_widest * np.arange(spans.size), self.firsts)[windows]
        upper = lower - self.firsts[windows] + halves.firsts[self.sizes.size :][: windows.size]
        halves.most[lower] = (self.fewest[lower] + self.most[lower]) // 2
        halves.fewest[upper] = np.maximum(halves.most[lower] + 1, minimums[self.products[lower]])
        return halves
