"""Reference objectives for the Aalto sets: optima on one shelf, and a plain MILP's best on several."""

from pathlib import Path

import polars as pl

import shelfspace
from benchmarks.data.aalto import SIZES
from benchmarks.races.plain_model import by_highs

_SHARES_OF_THE_WIDTH = (0.25, 0.5, 1)


def optima(folder: Path, size: str) -> list[dict[str, object]]:
    """On one shelf that is a share of the set's shelves wide, where two independent solvers agree."""
    products, rows = f"aalto/{size}/one_shelf.csv", []
    total = pl.read_csv(folder / "aalto" / size / "shelves.csv")["width"].sum()
    for width in (round(share * int(total)) for share in _SHARES_OF_THE_WIDTH):
        problem = shelfspace.read_problem(folder / products, shelf_width=width)
        first, second = (shelfspace.solve(problem, solver).objective for solver in ("exact", "milp"))
        if first is None or second is None or abs(first - second) > 1e-9 * first:
            raise ValueError(f"{products} at a width of {width}: exact finds {first} and milp {second}")
        rows.append(_row(products, None, width, first, first, "optimal"))
    return rows


def best_known(folder: Path, size: str) -> dict[str, object]:
    """After 30 s, so the figures depend on the machine."""
    products = f"aalto/{size}/products.csv"
    problem = shelfspace.read_problem(folder / products, shelves=folder / "aalto" / size / "shelves.csv")
    return _row(products, "shelves.csv", None, *by_highs(problem, 30)[:2], "best_known")


def reference(folder: Path) -> pl.DataFrame:
    return pl.DataFrame([row for size in SIZES for row in (best_known(folder, size), *optima(folder, size))])


def _row(*cells: object) -> dict[str, object]:
    return dict(zip(("products", "shelves", "shelf_width", "objective", "bound", "kind"), cells, strict=True))
