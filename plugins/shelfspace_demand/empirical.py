"""Demand as it was."""

import numpy as np

from shelfspace import Demand, Floats, History
from shelfspace_demand.counts import NegativeBinomial
from shelfspace_demand.scenarios import Scenarios
from shelfspace_demand.windows import window_days


class Empirical(NegativeBinomial):
    """Every past total between deliveries is equally likely. Without history it is negative binomial."""

    name = "empirical"
    needs_history = True

    def fit_plain(self, history: History, days: Floats) -> Demand:
        span = window_days(history, days)
        totals = np.sort(history.totals(span), axis=1)
        seen = np.isfinite(totals)
        mean = np.nansum(totals, axis=1, keepdims=True) / np.maximum(seen.sum(axis=1, keepdims=True), 1)
        # Where a window is not the cycle, its spread is carried over as if days were independent.
        amounts = np.maximum(totals + (np.sqrt(span / days)[:, None] - 1) * (totals - mean), 0)
        return Scenarios.of(mean[:, 0] / span, days, self, np.nan_to_num(amounts), seen * 1.0)
