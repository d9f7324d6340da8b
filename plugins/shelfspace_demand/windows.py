"""The stretch of sales that stands for the time between two deliveries."""

import numpy as np

from shelfspace import Floats, History


def window_days(history: History, days: Floats) -> Floats:
    """The `days` to delivery, but at least one period, and at most half of the product's history."""
    return np.clip(days, history.period_days, np.maximum(history.observed() // 2, 1) * history.period_days)
