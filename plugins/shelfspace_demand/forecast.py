"""The default model for a sales history: what a delivery cycle in the coming quarter may sell."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shelfspace import Demand, Floats, History
from shelfspace_demand import ratios
from shelfspace_demand.availability import off_sale, share_on_sale
from shelfspace_demand.categories import Categories, dots
from shelfspace_demand.counts import NegativeBinomial
from shelfspace_demand.level import HORIZON_DAYS, Level, forecast_level
from shelfspace_demand.promotions import without_promotions
from shelfspace_demand.scenarios import Scenarios
from shelfspace_demand.season import Season, same_season
from shelfspace_demand.windows import window_days

_MEMORY_DAYS = 730
#: The peers' share of a product's shape: at least this, half at so many cycles, and most in a short history.
_LEAST_POOLING, _POOLING_CYCLES, _SHORT_DAYS = 0.1, 14.0, 60.0
#: Peers sell about as much, on the scale ln(μ/(μ + _FAST)): above `_FAST` units a cycle, size matters little.
_FAST, _PEER_WIDTH = 50.0, 0.35
#: The level's error has these parts: a floor, sampling error, past drift, and promotions not yet seen.
_LEAST_ERROR, _SAMPLING, _DRIFT, _UNSEEN = 0.003, 1.4, 0.15, 1.2
#: How hard sampling error draws a level toward the others, whose logarithms vary by at least this much.
_SHRINKING, _LEAST_VARIETY = 2.5, 0.4
#: What single days add to the relative variance of a longer total: _LUMPINESS/A + _DAILY_SWING.
_LUMPINESS, _DAILY_SWING = 2.0, 0.06
_TINY = 1e-100


class Forecast(NegativeBinomial):
    """Recent sales, with a spread from the product and its peers, widened by the forecast's own error.

    Demand is (on sale or not) × level × error of the level × a past total over its mean.
    """

    name = "forecast"
    needs_history = True

    def fit_plain(self, history: History, days: Floats) -> Demand:
        return self._fit_together([history], [days])[0]

    def fit_all(self, histories: Sequence[History], days: Sequence[Floats]) -> list[Demand]:
        if type(self) is not Forecast or len(set(map(_calendar, histories))) != 1:
            return super().fit_all(histories, days)
        plain, mixers = zip(*map(without_promotions, histories), strict=True)
        return [mix(demand) for mix, demand in zip(mixers, self._fit_together(plain, days), strict=True)]

    def _fit_together(self, histories: Sequence[History], each_days: Sequence[Floats]) -> list[Demand]:
        """For categories with the same periods, as NumPy needs more than one to get up to speed."""
        days, categories = np.concatenate(each_days), Categories(list(map(len, each_days)))
        first, period = histories[0], histories[0].period_days
        remembered = slice(-max(round(_MEMORY_DAYS / period), 4), None)
        dates = None if first.dates is None else first.dates[remembered]
        units = np.concatenate([history.demand[:, remembered] for history in histories])
        off = off_sale(on_sale := History(units, period, dates, plan_dates=first.plan_dates))
        if off.any():
            on_sale = replace(on_sale, units=np.where(off, np.nan, units))
        span, observed_days = window_days(on_sale, days), on_sale.observed().astype(np.float64) * period
        totals = on_sale.totals(span)
        is_window = np.isfinite(totals)
        totals[~is_window], windows = 0, is_window.sum(axis=1)
        usual = totals.sum(axis=1) / np.maximum(windows, 1)
        cycles = observed_days / span * ((windows > 1) & (usual > 0))
        if not categories.sums(cycles).all():
            fit = super().fit_plain if len(histories) == 1 else self.fit_plain
            return list(map(fit, histories, each_days))

        level, weights = forecast_level(on_sale, categories), is_window * (1 / (windows + _TINY))[:, None]
        if season := same_season(on_sale):
            level, weights = _in_season(season, level, weights)
        own = ratios.histograms(totals / (usual + _TINY)[:, None], weights)
        cycle = np.maximum(days, period)
        pooled = np.column_stack([own, 1 / (usual + _TINY)])
        pooled = _peer_means(pooled, usual, cycles, level.daily_mean * cycle, categories)
        peers, as_counts = pooled[:, :-1], pooled[:, -1]
        trust = (
            (1 - _LEAST_POOLING)
            * cycles
            / (cycles + _POOLING_CYCLES)
            * -np.expm1(-observed_days / _SHORT_DAYS)
        )
        shape = trust[:, None] * own + (1 - trust[:, None]) * peers

        squares = (ratios.RATIOS - 1) ** 2
        spread = dots(shape, squares) * cycle
        sampling = np.log1p(spread / level.effective_days)
        beyond_counts = np.maximum(dots(peers, squares) - as_counts, 0)
        within_period = (1 / days - 1 / cycle) * (_LUMPINESS / (level.daily_mean + _TINY) + _DAILY_SWING)
        error = (
            _LEAST_ERROR
            + _SAMPLING * sampling
            + _DRIFT * _past_drift(level, sampling + spread / HORIZON_DAYS, categories)
            + _UNSEEN * np.log1p(beyond_counts) * np.exp(-observed_days / HORIZON_DAYS)
            + np.log1p(within_period)
        )
        share = np.ones(days.size)
        for rows in (rows for rows in categories.rows if off[rows].any()):
            share[rows] = share_on_sale(History(units[rows], period), off[rows])
        amounts, chances = ratios.merged(ratios.blurred(shape, error) * share[:, None])
        chances[:, 0] += 1 - share
        mean = _shrunk(level.daily_mean, sampling, observed_days, categories) * share
        return list(map(Scenarios.of(mean, days, self, amounts, chances).part, categories.rows))


def _calendar(history: History) -> tuple[object, ...]:
    dates = (None if days is None else days.tobytes() for days in (history.dates, history.plan_dates))
    return history.period_days, history.units.shape[1], *dates


def _in_season(season: Season, level: Level, weights: Floats) -> tuple[Level, Floats]:
    """The level and the windows' weights, with the season's share in both."""
    matching = dots(weights, season.match)
    share = season.weight * (matching > 0)
    weights = weights * ((1 - share)[:, None] + (share / (matching + _TINY))[:, None] * season.match)
    mean = level.daily_mean + season.weight * (season.daily_mean - level.daily_mean)
    return replace(level, daily_mean=mean), weights


def _peer_means(
    rows: Floats, sizes: Floats, weights: Floats, wanted: Floats, categories: Categories
) -> Floats:
    """Average `rows` over the products that sell about `wanted`, by way of a few anchors, in linear time."""
    theirs, ours = (np.log((size + 0.01) / (size + _FAST)) for size in (sizes, wanted))
    anchors = np.arange(np.log(0.01 / _FAST), _PEER_WIDTH * 2, _PEER_WIDTH / 2)
    gather, spread = (np.exp(-0.5 * ((at[:, None] - anchors) / _PEER_WIDTH) ** 2) for at in (theirs, ours))
    gather, rows = (gather + 1e-9) * weights[:, None], np.column_stack([rows, np.ones(len(rows))])
    sums = np.concatenate([spread[own] @ (gather[own].T @ rows[own]) for own in categories.rows])
    return sums[:, :-1] / sums[:, -1:]


def _past_drift(level: Level, chance_error: Floats, categories: Categories) -> Floats:
    """The category's past forecast error, beyond what chance explains."""
    beyond = np.clip(level.past_error - chance_error, -0.1, 1)
    return np.maximum(categories.sums(beyond * level.quarters) / (categories.sums(level.quarters) + 1), 0)


def _shrunk(mean: Floats, sampling: Floats, days: Floats, categories: Categories) -> Floats:
    """Draw uncertain levels toward the category's, as the highest were partly lucky. All units are kept."""
    sells, sums = (mean > 0).astype(np.float64), categories.sums
    logs, count = np.log(np.where(sells, mean, 1)), sums(sells) + _TINY
    below = sums(logs) / count - logs
    pull = -np.expm1(-_SHRINKING * sampling / (sampling + sums(sells * below**2) / count + _LEAST_VARIETY))
    shrunk = sells * np.exp(logs + pull * below)
    return shrunk * sums(mean * days) / (sums(shrunk * days) + _TINY)
