"""Demand as a continuous amount."""

import math

import numpy as np

from shelfspace import Floats
from shelfspace_demand.promotions import WithPromotions
from shelfspace_demand.special import special
from shelfspace_demand.tails import upper_gamma

_TINY = 1e-300


class Normal(WithPromotions):
    """The thesis's model: independent normal days."""

    name = "normal"

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """max(μ − x, 0) + σ·(φ(t) − t·(1 − Φ(t))) at t = |x − μ|/σ, which is [2.7] by symmetry."""
        short = mean - stock
        # u = t/√2. Past 40 deviations the exponential is 0, and the cap keeps σ = 0 finite.
        u = np.minimum(np.abs(short), 40 * std) / (math.sqrt(2) * std + _TINY)
        tail = np.exp(-u * u) * (1 / math.sqrt(math.pi)) - u * special("erfc")(u)
        return np.maximum(short, 0) + std * tail * math.sqrt(0.5)

    def convex_floor(self, stock: Floats, mean: Floats, std: Floats, top: Floats) -> Floats:
        return self.loss(stock, mean, std)


class Gamma(WithPromotions):
    """Skewed demand that is never negative."""

    name = "gamma"

    def loss(self, stock: Floats, mean: Floats, std: Floats) -> Floats:
        """μ·Q(k + 1, x/θ) − x·Q(k, x/θ), with shape k = (μ/σ)² and scale θ = σ²/μ."""
        certain = np.maximum(mean - stock, 0)
        varies = (std > 1e-7 * mean) & (mean > 1e-100 * std)
        mean, std = np.where(varies, mean, 1), np.where(varies, std, 1)
        shape = (mean / std) ** 2
        scaled = np.maximum(stock, 0) / mean * shape
        loss = mean * upper_gamma(shape + 1, scaled) - stock * upper_gamma(shape, scaled)
        return np.maximum(loss * varies, certain)

    def convex_floor(self, stock: Floats, mean: Floats, std: Floats, top: Floats) -> Floats:
        """Keep the shape that it has at `top`: that varies less, and only its scale depends on the mean."""
        return self.loss(stock, mean, std * mean / (top + _TINY))
