import sys
from pathlib import Path
from typing import Annotated

import shelfspace
from shelfspace.cli import flags
from shelfspace.cli.flags import FileFlags, Format
from shelfspace.files import check_target


def estimate(
    sales: Annotated[str, flags.argument("SALES", "The sales: long, wide or till lines.")],
    *,
    output: Annotated[
        list[Path] | None,
        flags.output("FILE", "Save as .csv .xlsx .parquet or .json."),
    ] = None,
    style: flags.FormatFlag = Format.TABLE,
    reading: FileFlags,
) -> None:
    """Work out each product's daily mean and deviation from its sales."""
    from shelfspace.sales import report

    for path in output or ():
        check_target(path, report.ENDINGS, inputs=[sales, *reading.inputs()])
    table = shelfspace.estimate(sales, **reading.options())
    for path in output or ():
        report.write(table, path)
    sys.stdout.write(report.FORMATS[style](table))
