"""What a unit of each shelf's width is worth. It sets the scale of every temperature and penalty."""

import math
from typing import NamedTuple

import numpy as np

from shelfspace import Floats, Ints, compiled
from shelfspace_blocks.moves import between


class Options(NamedTuple):
    """Group g picks one from `firsts[g]` to `firsts[g + 1]`, which takes its width on a range of shelves."""

    costs: Floats
    widths: Ints
    lowest: Ints
    highest: Ints
    firsts: Ints


@compiled
def adjust(
    options: Options, capacities: Ints, prices: Floats, sums: Floats, step: float, passes: int
) -> None:
    """In each pass all prices fall, and each rises again with what the groups take in turn."""
    costs, widths, lowest, highest, firsts = options
    for done in range(passes):
        rate = between(step, 0.02, done, passes) / (len(firsts) - 1)
        for group in range(len(firsts) - 1):
            for shelf in range(len(prices)):
                sums[shelf + 1] = sums[shelf] + prices[shelf]
            least, best = np.inf, -1
            for option in range(firsts[group], firsts[group + 1]):
                total = costs[option] + widths[option] * (sums[highest[option] + 1] - sums[lowest[option]])
                if total < least:
                    least, best = total, option
            for shelf in range(len(prices)):
                taken = widths[best] if best >= 0 and lowest[best] <= shelf <= highest[best] else 0
                prices[shelf] *= math.exp(rate * ((len(firsts) - 1) * taken / max(capacities[shelf], 1) - 1))
