"""Plans drawn to scale: a page with the figures and tables, or the drawing alone."""

from shelfspace.errors import InputError
from shelfspace.reports.page import render
from shelfspace.reports.planogram import drawing, lettering, risk
from shelfspace.reports.planogram.sheet import Sheet, baseline_spec
from shelfspace.running.batch import product_count
from shelfspace.running.results import Results

#: Beyond these a browser takes minutes to open the file, and nobody reads it.
MOST_PROBLEMS, MOST_PRODUCTS = 500, 25_000
_STYLE = {"bands": risk.BANDS, "font": lettering.FONT, "clean": lettering.clean}


def html(results: Results) -> str:
    sheets = _sheets(results)
    return render("planogram.html", sheets=sheets, baseline=baseline_spec(), **_STYLE)


def svg(results: Results) -> str:
    sheets = _sheets(results)
    width = max([drawing.PAGE_WIDTH, *(panel.width for sheet in sheets for panel in sheet.panels)])
    return render("planogram.svg", sheets=sheets, width=width, wrap=lettering.paragraph, **_STYLE)


def _sheets(results: Results) -> list[Sheet]:
    products = product_count(results._problems)
    if len(results) > MOST_PROBLEMS or products > MOST_PRODUCTS:
        raise InputError(
            f"A planogram holds at most {MOST_PROBLEMS} problems and {MOST_PRODUCTS:,} products, not "
            f"{len(results):,} and {products:,}: pick some with --store or --category, or save the plans as "
            ".xlsx, .csv or .parquet"
        )
    return [Sheet(result) for result in results]
