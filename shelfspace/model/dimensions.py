"""Decimal lengths as exact integers."""

from decimal import Decimal

import numpy as np

from shelfspace.model.arrays import Floats, Ints

DECIMALS = 6
MILLION = 10**DECIMALS
_SIGNIFICANT_DIGITS = 12


def millionths(values: Floats, *, round_up: bool) -> Ints:
    """Read each value as a decimal of at most 12 digits and count its millionths. NaN counts as 0."""
    values = np.nan_to_num(values)
    # Most sizes have a few decimals, and are then the float nearest to a whole number of millionths.
    if values.max(initial=0) < MILLION and ((whole := np.rint(values * MILLION)) / MILLION == values).all():
        return whole.astype(np.int64)
    magnitude = np.floor(np.log10(np.maximum(values, 1e-12))).astype(np.int64)
    decimals = _SIGNIFICANT_DIGITS - 1 - magnitude
    digits = np.rint(values * 10.0**decimals).astype(np.int64)
    digits = np.maximum(digits, values > 0) * 10 ** np.maximum(DECIMALS - decimals, 0)
    divisor = 10 ** np.maximum(decimals - DECIMALS, 0)
    return -(-digits // divisor) if round_up else digits // divisor


def whole_at_least(values: Floats) -> Ints:
    """Round up, without letting the last bit of 0.1 × 30 ask for a fourth unit."""
    return np.ceil(np.minimum(values, 1e18) * (1 - 10.0**-_SIGNIFICANT_DIGITS)).astype(np.int64)


def whole_at_most(values: Floats) -> Ints:
    """Round down, without letting a last bit lose a unit. NaN counts as more than any shelf holds."""
    return np.floor(np.fmin(values, 1e18) * (1 + 10.0**-_SIGNIFICANT_DIGITS)).astype(np.int64)


def length_text(length: int, scale: int, unit: str | None = None) -> str:
    """A scaled length as the user would write it."""
    text = f"{(Decimal(int(length)) / scale).normalize():f}"
    return f"{text} {unit}" if unit else text
