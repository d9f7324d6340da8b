"""The regularised incomplete gamma functions, accurate for shapes of any size."""

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats
from shelfspace_demand.special import special

# Above this shape SciPy cuts its series short in the lower tail: by 4% at a shape of ten million.
_LARGE_SHAPE = 1e5


def lower_gamma(shape: Floats, x: Floats) -> Floats:
    """P(shape, x)."""
    lower = np.asarray(special("gammainc")(shape, x))
    if (far := _cut_short(shape, x)) is not None:
        lower[far] = _far_lower_gamma(shape[far], x[far])
    return lower


def upper_gamma(shape: Floats, x: Floats) -> Floats:
    """Q(shape, x) = 1 − P(shape, x)."""
    upper = np.asarray(special("gammaincc")(shape, x))
    if (far := _cut_short(shape, x)) is not None:
        upper[far] = 1 - _far_lower_gamma(shape[far], x[far])
    return upper


def _cut_short(shape: Floats, x: Floats) -> NDArray[np.bool_] | None:
    if shape.max(initial=0) <= _LARGE_SHAPE:
        return None
    return (shape > _LARGE_SHAPE) & (x > shape / 2) & (x < shape - 4 * np.sqrt(shape))


def _far_lower_gamma(a: Floats, x: Floats) -> Floats:
    """Two terms of Temme's uniform expansion: P = Φ(η√a) − φ(η√a)·(c₀ + c₁/a)/√a, for x < a.

    With d = x/a − 1: η²/2 = d − ln(1 + d), c₀ = 1/d − 1/η and c₁ ≈ −1/540 − η/288.
    """
    d = (x - a) / a
    eta = -np.sqrt(2 * (d - np.log1p(d)))
    terms = 1 / d - 1 / eta - (1 / 540 + eta / 288) / a
    return special("ndtr")(eta * np.sqrt(a)) - np.exp(-a * eta**2 / 2) / np.sqrt(2 * np.pi * a) * terms
