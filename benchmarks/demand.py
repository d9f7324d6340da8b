"""How much each demand model saves against space to sales, and how well it predicts its own loss.

    python -m benchmarks.demand DATA_FOLDER

All products are one unit wide and have at least one facing. The shelf holds 1, 1.5 or 2.5 delivery cycles of
the history's mean sales. Each plan is replayed on the next quarter, and losses are summed over the starts.
"""

import argparse
import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

import polars as pl

import shelfspace
from benchmarks.generated_sales import KINDS, generated_sales
from benchmarks.held_out_sales import held_out_sales
from shelfspace.backtest.result import Backtest

LEVELS = (1.0, 1.5, 2.5)
MODELS = ("forecast", "empirical", "negative-binomial", "normal")
QUARTER = 91


@dataclass(frozen=True)
class Trial:
    name: str
    sales: pl.DataFrame
    days_to_delivery: int
    units_per_facing: int
    history_days: int = 364
    step_days: int = QUARTER
    period: str = "day"
    #: How many of a category's best sellers are planned.
    best_sellers: int | None = None
    #: The days before the first start, if not `history_days`.
    first_start: int | None = None

    @property
    def period_days(self) -> int:
        return 7 if self.period == "week" else 1

    def span(self, sales: pl.DataFrame) -> tuple[date, date]:
        """The first day of these sales, and the day after their last."""
        first, last = sales.select(first=pl.min("date"), last=pl.max("date")).row(0)
        return first, last + timedelta(self.period_days)

    def starts(self) -> list[date]:
        first, end = self.span(self.sales)
        days = range(self.first_start or self.history_days, (end - first).days - QUARTER + 1, self.step_days)
        return [first + timedelta(day) for day in days]

    def with_four_weeks(self) -> "Trial":
        return replace(self, history_days=28, first_start=self.history_days)


def public_trials(folder: Path) -> Iterator[Trial]:
    def read(name: str) -> pl.DataFrame:
        return pl.read_csv(
            folder / "sales" / f"{name}.csv.gz", try_parse_dates=True, infer_schema_length=None
        )

    yield Trial("bakery", read("bakery_daily"), 1, 8)
    yield Trial("juice", read("juice_weekly"), 7, 16, period="week")
    yield Trial("cereal", read("cereal_daily"), 14, 1, history_days=182, step_days=28, best_sellers=60)


def generated_trials() -> Iterator[Trial]:
    return (Trial(kind, generated_sales(kind), 5, 4) for kind in KINDS)


def held_out_trials() -> list[Trial]:
    return [Trial(*group, history_days=182, step_days=28, best_sellers=60) for group in held_out_sales()]


def measure(trial: Trial, models: tuple[str, ...] = MODELS) -> pl.DataFrame:
    """The summary of a back-test at each stock level. Assortment and shelf come from each start's past."""
    keys = [key for key in ("store", "category") if key in trial.sales]
    runs: dict[float, list[pl.DataFrame]] = {level: [] for level in LEVELS}
    for start in trial.starts():
        first, end = start - timedelta(trial.history_days), start + timedelta(QUARTER)
        sales = trial.sales.filter(pl.col("date").is_between(first, end, closed="left"))
        first, end = trial.span(sales)  # The stores may have been shut at either end.
        products = _assortment(trial, sales.filter(pl.col("date") < start), keys)
        for level in LEVELS:
            stock = level * trial.days_to_delivery * pl.sum("mean") / trial.units_per_facing
            backtest = shelfspace.backtest(
                products.select(*keys, "product", units_per_facing=trial.units_per_facing),
                sales=sales,
                shelves=products.group_by(keys).agg(width=pl.max_horizontal(stock.round(), pl.len())),
                solvers=["exact"],
                demands=models,
                history_days=(start - first).days,
                horizon_days=(end - start).days,
                width=1,
                days_to_delivery=trial.days_to_delivery,
                min_facings=1,
                sales_period=trial.period,
                jobs=1,
            )
            runs[level].append(backtest.runs)
    return pl.concat(
        Backtest(pl.concat(runs[level]), trial.history_days, QUARTER).summary().with_columns(level=level)
        for level in LEVELS
    ).filter(solver="exact")


def _assortment(trial: Trial, past: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """The products that sold, with their mean over the store's trading days."""
    trading_days = pl.col("date").n_unique() * trial.period_days
    sold = past.filter(pl.col("units") > 0)
    sold = sold.with_columns(days=trading_days.over("store") if "store" in keys else trading_days)
    products = sold.group_by(*keys, "product").agg(mean=pl.sum("units") / pl.first("days"))
    products = products.sort(*keys, -pl.col("mean"), "product")
    return products.filter(pl.int_range(pl.len()).over(keys) < (trial.best_sellers or products.height))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="the public data, with its sales/ folder")
    trials = [*public_trials(parser.parse_args().folder), *generated_trials()]
    logging.getLogger("shelfspace").setLevel(logging.ERROR)
    for title, models, chosen in (
        ("Full history", MODELS, trials),
        ("Four weeks of history", MODELS[:1], [trial.with_four_weeks() for trial in trials]),
        ("Held out", MODELS[:1], held_out_trials()),
    ):
        print(f"\n{title}\n\n| sales | model | saving | mean | predicted / realised |\n|---|---|---|---|---|")
        for trial in chosen:
            for (model,), rows in measure(trial, models).group_by("demand", maintain_order=True):
                savings = " / ".join(f"{saving:z.1%}" for saving in rows["saving"])
                ratios = " / ".join(f"{ratio:.2f}" for ratio in rows["predicted_to_realised"])
                mean = rows["saving"].to_numpy().mean()
                print(f"| {trial.name} | {model} | {savings} | {mean:z.1%} | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
