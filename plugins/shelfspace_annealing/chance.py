"""Random numbers small enough to inline, and the Metropolis rule."""

import math

import numpy as np

from shelfspace_annealing.native import piece

Bits = np.uint64

_HALF = np.uint64(32)
_LOW_HALF = np.uint64(2**32 - 1)
_BINS = 256
#: −ln u at the edges of equal bins of u.
_EDGES = -np.log(np.maximum(np.arange(_BINS + 1) / _BINS, 2.0**-34))


def first_state(rng: np.random.Generator) -> Bits:
    return rng.integers(2**64, dtype=np.uint64)


@piece
def draw(state: Bits) -> tuple[Bits, Bits]:
    """The next state and 64 random bits: SplitMix64, by Steele, Lea and Flood."""
    state += np.uint64(0x9E3779B97F4A7C15)
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, bits ^ (bits >> np.uint64(31))


@piece
def below(bits: Bits, count: int) -> int:
    """A whole number from 0 to `count` − 1, from the high half of `bits`."""
    return np.int64(((bits >> _HALF) * np.uint64(count)) >> _HALF)  # type: ignore[return-value]


@piece
def accepts(rise: float, temperature: float, bits: Bits) -> bool:
    """Whether u ≤ exp(−ΔE/T) [3.2], with u in (0, 1) from the low half of `bits`.

    It is tested as ΔE ≤ −T·ln u, which holds at T = 0 too. The bin of u nearly always settles it.
    """
    low = bits & _LOW_HALF
    bin_ = (low * np.uint64(_BINS)) >> _HALF
    if rise > temperature * _EDGES[bin_]:
        return False
    if rise <= temperature * _EDGES[bin_ + np.uint64(1)]:
        return True
    return rise <= -temperature * math.log((float(low) + 0.5) / 2**32)
