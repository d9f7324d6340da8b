"""What each plan of a back-test lost, and the sums."""

from dataclasses import dataclass

import polars as pl

#: Space to sales as planners know it: shares of the plain mean, which is the one that `normal` has.
BASELINE = {"solver": "proportional", "demand": "normal"}
FIGURES = ("units", "lost_units", "predicted_lost_units", "refills")


@dataclass(frozen=True, eq=False, repr=False)
class Scores:
    runs: pl.DataFrame
    history_days: int
    horizon_days: int
    #: Whether the replay adds the demand that sold-out periods hid.
    _completed: bool = False

    @property
    def _contenders(self) -> list[str]:
        """The columns that tell apart what is compared."""
        several = self.runs["horizon_days"].n_unique() > 1
        return ["solver", "demand", *["horizon_days"] * several]

    def summary(self, *by: str) -> pl.DataFrame:
        """The sums for each solver, demand model and horizon, split `by` store, category or start if named.

        `saving` is the share of the baseline's lost units that was avoided, where both have a plan.
        """
        case = ["store", "category", "start", "horizon_days"]
        baseline = self.runs.filter(**BASELINE).select(*case, baseline="lost_units")
        runs = self.runs.join(baseline, case, "left", nulls_equal=True, maintain_order="left")
        lost, planned = pl.col("lost_units"), pl.col("lost_units").is_not_null()
        paired = planned & pl.col("baseline").is_not_null()
        return runs.group_by(*dict.fromkeys([*by, *self._contenders]), maintain_order=True).agg(
            planned.sum().alias("plans"),
            (~planned).sum().alias("failures"),
            *(pl.when(planned.any()).then(pl.col(name).sum()) for name in FIGURES),
            fill_rate=1 - _ratio(lost, pl.col("units")),
            predicted_to_realised=_ratio(pl.col("predicted_lost_units"), lost),
            saving=1 - _ratio(lost.filter(paired), pl.col("baseline").filter(paired)),
            in_range=lost.is_between(pl.col("predicted_low") - 1e-9, pl.col("predicted_high") + 1e-9).mean(),
            changes=pl.when(planned.any()).then(pl.sum("changes")),
        )


def _ratio(part: pl.Expr, whole: pl.Expr) -> pl.Expr:
    return pl.when(whole.sum() > 0).then(part.sum() / whole.sum())
