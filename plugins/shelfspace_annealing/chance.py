"""Random numbers small enough to inline, and the Metropolis rule.

The generator is linear congruential modulo 2⁶⁴, with Knuth's MMIX constants. Only a state's high half is
used, as its low bits are weak. Anything costlier would be a third of the thesis's loop.
"""

import math

import numpy as np

from shelfspace_annealing.native import piece

Bits = np.uint64

_HALF = np.uint64(32)
_BIN_BITS = 8
_TO_BIN = np.uint64(64 - _BIN_BITS)
#: −ln u at the edges of equal bins of u.
_EDGES = -np.log(np.maximum(np.linspace(0, 1, 2**_BIN_BITS + 1), 2.0**-34))


def first_bits(rng: np.random.Generator) -> Bits:
    return np.uint64(rng.bit_generator.random_raw())


@piece
def draw(bits: Bits) -> Bits:
    """The state after `bits`."""
    return bits * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@piece
def below(bits: Bits, count: int) -> int:
    """A whole number from 0 to `count` − 1."""
    return int(np.int64(((bits >> _HALF) * np.uint64(count)) >> _HALF))


@piece
def ceiling(temperature: float, bits: Bits) -> float:
    """The highest ΔE that any u in this one's bin accepts."""
    return temperature * _EDGES[bits >> _TO_BIN]


@piece
def exponential(bits: Bits) -> float:
    """−ln u, to the nearest bin of u."""
    return float(_EDGES[(bits >> _TO_BIN) + np.uint64(1)])


@piece
def accepts(rise: float, temperature: float, bits: Bits) -> bool:
    """Whether u ≤ exp(−ΔE/T) [3.2], for u in (0, 1).

    It is tested as ΔE ≤ −T·ln u, which holds at T = 0 too. The bin of u nearly always settles it.
    """
    if rise > ceiling(temperature, bits):
        return False
    if rise <= temperature * _EDGES[(bits >> _TO_BIN) + np.uint64(1)]:
        return True
    return rise <= -temperature * math.log((float(bits >> _HALF) + 0.5) / 2**32)
