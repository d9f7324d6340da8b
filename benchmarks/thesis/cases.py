"""The set-ups of the thesis's Table 4.1, and the shelves that they run on."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

import shelfspace

LINEAR = [f"sa-linear:t0={t0}" for t0 in (0.01, 0.05, 0.1, 0.3, 0.5, 1)]
DYNAMIC = "sa-dynamic:t0=1"
LOG = [f"sa-log:c={c}" for c in (0.1, 0.5, 1, 10)]
TSA = [f"sa-tsa:t0={t0},ka={ka}" for t0, ka in ((1, 0.1), (5, 1), (10, 1), (20, 1))]
TSA_LINEAR = [f"sa-tsa-linear:t0=0.1,ka={ka}" for ka in (0.1, 0.5, 0.9, 1, 1.1, 2)]
SETUPS = [*LINEAR, DYNAMIC, *LOG, *TSA, *TSA_LINEAR]
#: The thesis's choice for each variant, in the order of its Figure 4.13.
CHOSEN = [DYNAMIC, LINEAR[2], LOG[1], TSA_LINEAR[0], TSA[2]]
#: The same linear cooling as the dynamic step has, with a step of 1.
STATIC = LINEAR[-1]
K_MAX = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)
#: The shelf's width for each product.
SPACES = {"tight": 5, "medium": 10, "roomy": 20}
#: Set so that 20 products on a shelf of 200 lose about 6.9 units a day, as in the thesis.
_MEDIAN_SALES = 0.81


@dataclass(frozen=True)
class Case:
    #: "thesis", or one of the three things that it left for future work.
    family: str
    space: str
    problem: shelfspace.Problem


def stand_in(count: int, space: str, family: str = "thesis", substitution: float = 0.0) -> Case:
    """Generated cereals in place of the thesis's, which are unpublished."""
    rng = np.random.default_rng(count)
    mean = _MEDIAN_SALES * rng.lognormal(0, 0.35, count)
    std = np.sqrt(mean * rng.uniform(1, 2, count))
    widths, days = rng.uniform(2, 5.4, count).round(1), rng.integers(2, 9, count)
    products = {
        "product": [f"P{number}" for number in range(count)],
        "width": widths if family == "mixed widths" else np.full(count, 3.7),
        "mean_daily_sales": mean.round(3),
        "std_daily_sales": std.round(3),
        "days_to_delivery": days if family == "mixed days" else np.full(count, 5),
    }
    problem = shelfspace.read_problem(products, shelf_width=count * SPACES[space], substitution=substitution)
    return Case(family, space, problem)


def cases(data: Path) -> Iterator[Case]:
    for family in ("thesis", "mixed widths", "mixed days"):
        for count in (5, 10, 20):
            yield from (stand_in(count, space, family) for space in SPACES)
    optima = pl.read_csv(data / "reference.csv").filter(kind="optimal").sort("products", "shelf_width")
    for (products,), rows in optima.group_by("products", maintain_order=True):
        for space, width in zip(SPACES, rows["shelf_width"], strict=True):
            yield Case("Aalto", space, shelfspace.read_problem(data / str(products), shelf_width=width))
