"""Demand in whole units. Between two whole stocks the loss is linear."""

import numpy as np

from shelfspace import Demand, Floats, History
from shelfspace_demand.promotions import WithPromotions
from shelfspace_demand.tails import lower_gamma
from shelfspace_demand.windows import window_days


class Poisson(WithPromotions):
    """Customers who buy one unit each, independently. The deviation is ignored."""

    name = "poisson"

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """μ·P(X ≥ k) − x·P(X ≥ k + 1), with k = ⌊x⌋."""
        whole = np.floor(np.maximum(stock, 0))
        reached = np.where(whole > 0, lower_gamma(np.maximum(whole, 1), mean), 1)
        loss = mean * reached - stock * lower_gamma(whole + 1, mean)
        return np.maximum(loss, np.maximum(mean - stock, 0))

    def convex_floor(self, stock: Floats, mean: Floats, std: Floats, top: Floats) -> Floats:
        return self.loss(stock, mean, std)


class NegativeBinomial(WithPromotions):
    """Counts that vary more than Poisson's. With sales, it is fitted to the totals between deliveries."""

    name = "negative-binomial"

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """μ·I_q(k, r + 1) − x·I_q(k + 1, r), with k = ⌊x⌋, q = 1 − μ/σ² and r = μ·(1 − q)/q."""
        variance = std * std
        spread = (variance > mean * (1 + 1e-12)) & (mean > 1e-200)
        if spread.all():
            return _negative_binomial_loss(stock, mean, variance)
        loss = np.empty(spread.shape)
        loss[spread] = _negative_binomial_loss(stock[spread], mean[spread], variance[spread])
        loss[~spread] = Poisson().loss(stock[~spread], mean[~spread], std[~spread])
        return loss

    def convex_floor(self, stock: Floats, mean: Floats, std: Floats, top: Floats) -> Floats:
        """It is Poisson with a gamma rate. Keep the rate's shape at `top`, as `Gamma` does."""
        share = np.divide(mean, top, out=np.zeros(np.shape(mean)), where=top > 0)
        return self.loss(stock, mean, np.sqrt(mean + np.maximum(std * std - top, 0) * share * share))

    def fit_plain(self, history: History, days: Floats) -> Demand:
        """Take σ² from all R-day totals, which holds what promotions add by making days move together."""
        span, mean = window_days(history, days), history.daily_mean()
        squares = (history.totals(span) - (span * mean)[:, None]) ** 2
        # Overlapping windows lie nearer their own mean than fresh ones would.
        freedom = np.isfinite(squares).sum(axis=1) * (
            1 - span / history.period_days / np.maximum(history.observed(), 1)
        )
        variance = np.nansum(squares, axis=1) / np.where(freedom > 0, freedom, 1) / span
        return Demand(mean, np.where(freedom > 0, np.sqrt(variance), history.daily_std()), days, self)


def _negative_binomial_loss(stock: Floats, mean: Floats, variance: Floats) -> Floats:
    from scipy.special import betainc

    q = np.minimum((variance - mean) / variance, 1 - 1e-12)
    size = mean * (1 - q) / q
    whole = np.floor(np.maximum(stock, 0))
    reached = np.where(whole > 0, betainc(np.maximum(whole, 1), size + 1, q), 1)
    loss = mean * reached - stock * betainc(whole + 1, size, q)
    return np.maximum(loss, np.maximum(mean - stock, 0))
