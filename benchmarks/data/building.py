"""Converts each set, and holds every file to the checksum of the one that was measured."""

import gzip
import hashlib
from pathlib import Path

from benchmarks.data import sales
from benchmarks.data.aalto import aalto
from benchmarks.data.sources import Sources
from shelfspace.files import atomic_path

SETS = {make.__name__: make for make in (aalto, sales.bakery, sales.cereal, sales.juice, sales.giftware)}


def checksums() -> dict[str, str]:
    """SHA-256 of each file's content, before any compression."""
    lines = (Path(__file__).parent / "checksums.txt").read_text().splitlines()
    return {name: checksum for checksum, name in map(str.split, lines)}


def build(name: str, sources: Sources, folder: Path) -> list[Path]:
    """Write one set, and return the files that fail their checksum. Those get a name that nothing reads."""
    expected, differing = checksums(), []
    for file, content in SETS[name](sources):
        target = folder / file
        if hashlib.sha256(content).hexdigest() != expected[file]:
            differing.append(target := target.with_name(f"unverified-{target.name}"))
        with atomic_path(target) as scratch:
            scratch.write_bytes(gzip.compress(content, mtime=0) if file.endswith(".gz") else content)
    return differing
