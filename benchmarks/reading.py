"""`estimate` on long generated sales, against another checkout of this project, such as a release.

python -m benchmarks.reading ../release --rows 50000000
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import polars as pl
from polars.testing import assert_frame_equal


def _files(folder: Path, rows: int) -> list[Path]:
    """A year of sales of 500 products, in as many stores as it takes."""
    series, day = pl.int_range(rows) // 365, pl.int_range(rows) % 365
    sales = pl.select(
        date=pl.lit(date(2025, 1, 1)) + pl.duration(days=day),
        store=pl.format("S{}", series // 500),
        product=pl.format("P{}", series % 500),
        units=np.random.default_rng(0).poisson(3, rows),
    )
    sales.write_parquet(folder / "daily.parquet")
    sales.write_csv(folder / "daily.csv")
    sold_at = pl.col("date").cast(pl.Datetime) + pl.duration(minutes=480 + pl.int_range(rows) % 601)
    sales.select(
        Timestamp=sold_at,
        Branch="store",
        SKU="product",
        Description=pl.format("Pack of {}", "product"),
        Qty="units",
    ).write_csv(folder / "till.csv", datetime_format="%Y-%m-%d %H:%M")
    return [folder / name for name in ("daily.parquet", "daily.csv", "till.csv")]


def _usage(checkout: Path, sales: Path, output: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU, and the peak memory."""
    command = [sys.executable, "-m", "shelfspace", "estimate", str(sales), "-o", str(output)]
    began = time.perf_counter()
    child = subprocess.Popen(command, cwd=checkout, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise RuntimeError(f"estimate failed on {sales.name} in {checkout}")
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    checkouts = (Path(__file__).parents[1], arguments.checkout)
    print("This checkout over the other, each at its best\nfile           clock    CPU  memory")
    with tempfile.TemporaryDirectory() as name:
        outputs = [Path(name) / f"{at}.parquet" for at in range(2)]
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            # A child's peak memory starts from that of its parent.
            files = pool.submit(_files, Path(name), arguments.rows).result()
        for sales in files:
            runs = [
                [_usage(checkout, sales, output) for checkout, output in zip(checkouts, outputs, strict=True)]
                for _ in range(arguments.repeats)
            ]
            ours, theirs = map(pl.read_parquet, outputs)
            assert_frame_equal(ours.select(theirs.columns), theirs)
            best = np.min(runs, axis=0)
            print(f"{sales.name:13}", *(f"{ratio:6.2f}" for ratio in best[0] / best[1]))


if __name__ == "__main__":
    main()
