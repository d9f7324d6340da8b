"""Build the folder of public data from its published sources. It needs the `peers` extra."""

import argparse
import sys
from pathlib import Path

from benchmarks.data.building import SETS, build
from benchmarks.data.reference import reference
from benchmarks.data.sources import Sources
from shelfspace.files import write_text

parser = argparse.ArgumentParser(prog="python -m benchmarks.data", description=__doc__)
parser.add_argument("folder", type=Path, nargs="?", default=Path("../shared/data"), help="%(default)s")
parser.add_argument("--only", action="append", choices=list(SETS), help="one set; it can be repeated")
parser.add_argument("--cache", type=Path, help="where downloads are kept; by default FOLDER/downloads")
arguments = parser.parse_args()
folder, failed = arguments.folder, False
for name in arguments.only or SETS:
    try:
        differing = build(name, Sources(arguments.cache or folder / "downloads"), folder)
        faults = [
            f"{path} differs from the file that the docs' figures were measured on" for path in differing
        ]
    except OSError as error:
        faults = [str(error)]
    print(f"{name}:", "\n  ".join(faults) or "built, and the checksums match", flush=True)
    failed |= bool(faults)
    if name == "aalto" and not faults and not (folder / "reference.csv").exists():
        print("reference.csv: solving, for about two minutes", flush=True)
        write_text(folder / "reference.csv", reference(folder).write_csv())
sys.exit(failed)
