from pathlib import Path
from typing import Annotated

from shelfspace.cli import flags
from shelfspace.cli.flags import SummaryFormat, flag


def report(
    folders: Annotated[list[Path], flags.argument("DIR...", "The --out of each study.")],
    out: Annotated[
        Path | None, flag("--out", "DIR", "Where report.html and the figures go (one whole study's own).")
    ] = None,
    figures: Annotated[
        list[str] | None, flag("--figures", "pdf|svg|png", "Save each chart, one column wide. Repeatable.")
    ] = None,
    style: flags.SummaryFormatFlag = SummaryFormat.TABLE,
    solvers: Annotated[list[str] | None, flag("--solver", "SPEC", "Only this solver. Repeatable.")] = None,
    categories: Annotated[
        list[str] | None, flag("--category", "NAME", "Only this category. Repeatable.")
    ] = None,
    stores: Annotated[list[str] | None, flag("--store", "NAME", "Only this store. Repeatable.")] = None,
) -> None:
    """Merge stored runs into a report, figures and tables. No solver runs."""
    from shelfspace.study.stored import reporting

    only = {"solvers": solvers, "categories": categories, "stores": stores}
    print(reporting.report(*folders, out=out, figures=figures, format=style, **only), end="")
