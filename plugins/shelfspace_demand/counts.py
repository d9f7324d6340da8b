"""Demand in whole units. Between two whole stocks the loss is linear."""

import numpy as np

from shelfspace import Distribution, Floats
from shelfspace_demand.tails import lower_gamma


class Poisson(Distribution):
    """Customers who buy one unit each, independently. The deviation is ignored."""

    name = "poisson"

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """μ·P(X ≥ k) − x·P(X ≥ k + 1), with k = ⌊x⌋."""
        whole = np.floor(np.maximum(stock, 0))
        reached = np.where(whole > 0, lower_gamma(np.maximum(whole, 1), mean), 1)
        loss = mean * reached - stock * lower_gamma(whole + 1, mean)
        return np.maximum(loss, np.maximum(mean - stock, 0))


class NegativeBinomial(Distribution):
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


def _negative_binomial_loss(stock: Floats, mean: Floats, variance: Floats) -> Floats:
    from scipy.special import betainc

    q = np.minimum((variance - mean) / variance, 1 - 1e-12)
    size = mean * (1 - q) / q
    whole = np.floor(np.maximum(stock, 0))
    reached = np.where(whole > 0, betainc(np.maximum(whole, 1), size + 1, q), 1)
    loss = mean * reached - stock * betainc(whole + 1, size, q)
    return np.maximum(loss, np.maximum(mean - stock, 0))
