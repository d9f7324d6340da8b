"""What is measured on each set. A saving is the mean of the savings at the three levels."""

import time

import numpy as np
import polars as pl

import shelfspace
from benchmarks.demand.sets import SalesSet
from benchmarks.demand.trials import trials

MODELS = ("forecast", "empirical", "negative-binomial", "normal")
_QUARTER, _MONTH = 91, 28


def measure(sales: SalesSet) -> dict[str, float]:
    quarters = list(trials(sales, _QUARTER))
    true = pl.concat(trial.runs(MODELS) for trial in quarters)
    figures = {model: _saving(true, true, model) for model in MODELS} | _calibration("", true)
    for model in MODELS[1:]:
        figures |= _calibration(f"{model} ", true, model)

    capped = [(trial, trial.capped()) for trial in quarters]
    unmarked = pl.concat(trial.runs(past=past.drop("sold_out")) for trial, past in capped)
    marked = pl.concat(trial.runs(past=past) for trial, past in capped)
    figures |= {"unmarked": _saving(unmarked, true), "marked": _saving(marked, true)}
    figures["won back"] = (figures["marked"] - figures["unmarked"]) / (
        figures["forecast"] - figures["unmarked"]
    )
    figures |= _calibration("unmarked ", unmarked) | _calibration("marked ", marked)

    months = list(trials(sales, _MONTH))
    calendars: dict[str, pl.DataFrame | None] = {"monthly": None}
    if sales.promotions is not None:
        calendars |= {"calendar": sales.promotions, "false calendar": _made_up(sales.promotions)}
    for name, calendar in calendars.items():
        runs = pl.concat(trial.runs(promotions=calendar) for trial in months)
        figures |= {name: _saving(runs, runs)} | _calibration(f"{name} ", runs)
    if sales.promotions is not None:
        runs = pl.concat(trial.runs(promotions=sales.promotions) for trial in quarters)
        figures["quarterly calendar"] = _saving(runs, runs)
    return figures


def fitting_ratio(sales: SalesSet) -> float:
    """The CPU time of reading and fitting with empty shelves and promotions, over that without."""
    trial = next(trials(sales, _QUARTER))
    capped = trial.capped()

    def least(table: pl.DataFrame, promotions: pl.DataFrame | None) -> float:
        seconds = []
        for _ in range(5):
            begun = time.process_time()
            shelfspace.read_problems(trial.table, sales=table, promotions=promotions, **trial.options)
            seconds.append(time.process_time() - begun)
        return min(seconds)

    return least(capped, sales.promotions) / least(capped.drop("sold_out"), None)


def _saving(runs: pl.DataFrame, baseline: pl.DataFrame, model: str = "forecast") -> float:
    ours, theirs = (
        rows.group_by("level").agg(pl.sum("lost_units")).sort("level")["lost_units"].to_numpy()
        for rows in (runs.filter(solver="exact", demand=model), baseline.filter(solver="proportional"))
    )
    return float(np.mean(1 - ours / theirs))


def _calibration(prefix: str, runs: pl.DataFrame, model: str = "forecast") -> dict[str, float]:
    lost = pl.col("lost_units")
    figures = runs.filter(solver="exact", demand=model).select(
        (pl.sum("predicted_lost_units") / lost.sum()).alias(f"{prefix}predicted"),
        lost.is_between("predicted_low", "predicted_high").mean().alias(f"{prefix}in range"),
    )
    return figures.row(0, named=True)


def _made_up(promotions: pl.DataFrame) -> pl.DataFrame:
    """As many promotions for each product, in weeks that are drawn at random."""
    promotions = promotions.sort(pl.all())
    weeks = promotions.select("start", "end").unique(maintain_order=True)
    return promotions.with_columns(weeks.sample(promotions.height, with_replacement=True, seed=0))
