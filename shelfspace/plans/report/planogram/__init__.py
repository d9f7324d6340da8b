"""Plans drawn to scale: a page with the figures and tables, or the drawing alone."""

from shelfspace.errors import InputError
from shelfspace.model.chain import product_count
from shelfspace.plans.report.planogram import drawing, lettering, risk
from shelfspace.plans.report.planogram.sheet import Sheet, baseline_spec
from shelfspace.plans.resolving import Resolver
from shelfspace.plans.solved import Plans
from shelfspace.reports.page import render

#: Beyond these a browser takes minutes to open the file, and nobody reads it.
MOST_PROBLEMS, MOST_PRODUCTS = 500, 25_000
#: Seconds for one point of a saving's curve, and for all the points of a page.
_POINT_SECONDS, _CURVES_SECONDS = 0.5, 4.0
_TEMPLATES = "shelfspace.plans.report"
_STYLE = {"bands": risk.BANDS, "font": lettering.FONT, "clean": lettering.clean}


def html(plans: Plans) -> str:
    further = {"baseline": baseline_spec(), "resolver": Resolver(_POINT_SECONDS, _CURVES_SECONDS)}
    return render(_TEMPLATES, "planogram.html", sheets=_sheets(plans), **further, **_STYLE)


def figures(sheet: Sheet) -> str:
    """The page's drawing and legend alone."""
    return render(_TEMPLATES, "planogram_figures.html", sheet=sheet, **_STYLE)


def svg(plans: Plans) -> str:
    sheets = _sheets(plans)
    width = max([drawing.PAGE_WIDTH, *(panel.width for sheet in sheets for panel in sheet.panels)])
    return render(_TEMPLATES, "planogram.svg", sheets=sheets, width=width, wrap=lettering.paragraph, **_STYLE)


def _sheets(plans: Plans) -> list[Sheet]:
    products = product_count(plans._problems)
    if len(plans) > MOST_PROBLEMS or products > MOST_PRODUCTS:
        raise InputError(
            f"A planogram holds at most {MOST_PROBLEMS} problems and {MOST_PRODUCTS:,} products, not "
            f"{len(plans):,} and {products:,}: pick some with --store or --category, or save the plans as "
            ".xlsx, .csv or .parquet"
        )
    return [Sheet(result, drawing.Canvas()) for result in plans._solved()]
