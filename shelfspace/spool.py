"""What a long chain keeps on disk, so that only a slice of it is in memory at a time."""

import mmap
import tempfile
import weakref

from shelfspace.errors import InputError

#: About this many products are solved and written at a time.
SLICE_ROWS = 400_000
#: Up to this many slices are quicker in one piece, and still take little memory.
FEW_SLICES = 3


class Spool:
    """Numbered runs of bytes in a temporary file without a name, which not even a kill leaves behind."""

    def __init__(self) -> None:
        self._ends = [0]
        try:
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        except OSError as error:
            raise _no_room(error) from None
        weakref.finalize(self, self._file.close)

    def append(self, content: bytes | memoryview) -> None:
        rest = memoryview(content)
        try:
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            raise _no_room(error) from None
        self._ends.append(self._ends[-1] + len(content))

    def __getitem__(self, number: int) -> bytes:
        # A map has no position for threads or forked processes to fight over.
        with mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            return content[self._ends[number] : self._ends[number + 1]]


def _no_room(error: OSError) -> InputError:
    return InputError(
        f"A chain this long is kept in the temporary folder, which cannot be written: {error.strerror}. "
        "It takes about 100 bytes a row; make room, or name another folder in the variable TMPDIR"
    )
