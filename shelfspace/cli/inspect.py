import sys
from typing import Annotated

import shelfspace
from shelfspace.cli import flags
from shelfspace.cli.flags import FileFlags, Format
from shelfspace.errors import Incomplete, Need


def inspect(
    files: Annotated[list[str], flags.argument("FILE...", "Products, shelves or sales.")],
    *,
    kind: Annotated[
        str | None, flags.flag("--kind", "KIND", "Read them as products, shelves or sales, without a guess.")
    ] = None,
    style: flags.FormatFlag = Format.TABLE,
    reading: FileFlags,
) -> None:
    """Show how each file is understood, and the flags that would change that."""
    from shelfspace.reading import report

    tables = shelfspace.inspect(*files, kind=kind, **reading.options())
    sys.stdout.write(report.FORMATS[style](tables))
    if refused := [table for table in tables if table.faults]:
        names = ", ".join(table.name for table in refused)
        wanted = [fault._replace(text="") for table in refused for fault in table.faults if fault.flags]
        raise Incomplete(Need(f"{names} cannot be read as it stands"), *wanted)
