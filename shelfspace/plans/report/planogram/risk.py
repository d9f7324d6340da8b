"""The chance that a product sells out before the next delivery, and its colour."""

from typing import NamedTuple

import numpy as np

from shelfspace.model.arrays import Floats
from shelfspace.model.demand import Demand


class Band(NamedTuple):
    below: float
    words: str
    fill: str
    ink: str


#: Each is darker than the last, so the order survives colour blindness and a grey print.
BANDS = (
    Band(0.05, "under 5%", "#e6f0f8", "#1c2430"),
    Band(0.20, "5–20%", "#fbd982", "#1c2430"),
    Band(0.50, "20–50%", "#f59f45", "#1c2430"),
    Band(0.80, "50–80%", "#c9481f", "#ffffff"),
    Band(np.inf, "80% or more", "#7d1730", "#ffffff"),
)


def band_of(risk: float) -> Band:
    return next((band for band in BANDS if risk < band.below), BANDS[-1])


def sell_out_risk(demand: Demand, stock: Floats, daily_mean: Floats) -> Floats:
    """P(X > x) is the slope −L′(x) of the loss just right of x, for counts as for continuous demand."""
    products = np.arange(stock.size)
    step = np.minimum(1e-6 + 1e-5 * demand.std + 1e-9 * np.maximum(stock, daily_mean * demand.days), 1)
    here, near, next_unit = (demand.loss(products, stock + more, daily_mean) for more in (0, step, 1))
    # L is convex, so the first slope is the steeper one, unless a distribution counts whole stock only.
    slope = np.maximum((here - near) / step, here - next_unit)
    return np.clip(np.where(slope > 1.5, here - next_unit, slope), 0, 1)
