"""Spells in which a product was not on sale, and the share of the coming quarter in which it will be."""

import math

import numpy as np
from numpy.typing import NDArray

from shelfspace import Floats, History
from shelfspace_demand.level import HORIZON_DAYS

#: A run of zeros is a spell off sale if it lasts this long, and its chance is below exp(−_SURPRISE).
_SHORTEST_DAYS, _SURPRISE = 7, 10.0
#: Before any evidence: the share for a product on sale, for one just gone, and the days that halve that.
_STAYS, _RETURNS, _HALVING_DAYS = 0.98, 0.6, 60.0
#: How many days of evidence weigh as much as that prior in a category, and as the category in a product.
_CATEGORY_DAYS, _PRODUCT_DAYS = 60.0, 120.0


def off_sale(history: History) -> NDArray[np.bool_]:
    """The runs of zeros that are too long to be slow selling: out of stock, out of season or delisted."""
    zero, shortest = history.units <= 0, math.ceil(_SHORTEST_DAYS / history.period_days)
    # Such runs are few, so they are listed. First, whether `shortest` zeros begin in a period:
    begins = np.zeros((len(zero), zero.shape[1] + 2), bool)
    begins[:, 1:-1] = zero
    for ahead in range(1, shortest):
        begins[:, 1 : -1 - ahead] &= zero[:, ahead:]
    begins[:, -shortest:] = False
    products, edges = np.divmod(np.flatnonzero(begins[:, 1:] != begins[:, :-1]), zero.shape[1] + 1)
    products, firsts, lengths = products[::2], edges[::2], edges[1::2] - edges[::2] + shortest - 1
    zeros, observed = zero.sum(axis=1)[products], history.observed()[products]
    is_off = np.zeros(products.size, bool)
    for _ in range(2):  # The first pass takes the spells for ordinary zeros, and misses short ones.
        gone = np.bincount(products, lengths * is_off)[products]
        is_off = (lengths * -np.log((zeros - gone + 1) / (observed - gone + 2)) > _SURPRISE) & (
            zeros < observed
        )
    off = np.zeros_like(zero)
    for product, first, length in zip(
        *(run[is_off].tolist() for run in (products, firsts, lengths)), strict=True
    ):
        off[product, first : first + length] = True
    return off


def share_on_sale(history: History, off: NDArray[np.bool_]) -> Floats:
    """The prior for each product's present state, corrected by how far it held for that state before."""
    on, days = np.isfinite(history.units) & ~off, history.period_days
    gone = _run_so_far(off)
    prior = np.where(off, _RETURNS / (1 + gone * days / _HALVING_DAYS), _STAYS)
    horizon, now = max(round(HORIZON_DAYS / days), 1), np.arange(off.shape[1])
    end, days_on = np.minimum(now + horizon, now[-1]), on.cumsum(axis=1) * days / horizon
    followed, expected = days_on[:, end] - days_on, prior * (end - now) * days / horizon
    present = now > now[-1] - gone[:, -1:]

    def corrected(state: NDArray[np.bool_]) -> Floats:
        found, foreseen = (followed * state).sum(axis=1), (expected * state).sum(axis=1)
        category = (found.sum() + _CATEGORY_DAYS) / (foreseen.sum() + _CATEGORY_DAYS)
        foreseen -= (expected * state * present).sum(axis=1)  # The prior has already counted this spell.
        return prior[:, -1] * (found + _PRODUCT_DAYS * category) / (foreseen + _PRODUCT_DAYS)

    return np.minimum(np.where(off[:, -1], corrected(off), corrected(on)), 1)


def _run_so_far(flags: NDArray[np.bool_]) -> NDArray[np.int64]:
    now = np.arange(flags.shape[1])
    return now - np.maximum.accumulate(np.where(flags, -1, now), axis=1)
