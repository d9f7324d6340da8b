"""The largest inputs that are read. Beyond them a file is more likely broken than meant."""

from shelfspace.errors import InputError

FILE_BYTES = 32 * 10**9
UNPACKED_BYTES = 8 * 10**9
WORKBOOK_BYTES = 2 * 10**9
WORKBOOK_CELLS = 50_000_000
LINE_BYTES = 2**20
COLUMNS = 20_000
ROWS = {
    "any": 1_000_000_000,
    "products": 100_000_000,
    "shelves": 100_000_000,
    "present": 100_000_000,
    "promotions": 100_000_000,
    "sales": 1_000_000_000,
}

# Real tables shrink 5 to 50 times. Small ones may shrink as they like.
_RATIO, _SMALL_BYTES = 200, 50 * 10**6


def check(name: str, size: int, limit: int, of: str) -> None:
    if size > limit:
        raise InputError(f"{name}: too large: it has over {limit:,} {of}, which is the limit; split it")


def check_unpacked(name: str, packed: int, unpacked: int, limit: int) -> None:
    check(name, unpacked, limit, "bytes when unpacked")
    if unpacked > max(_SMALL_BYTES, _RATIO * packed):
        raise InputError(
            f"{name}: too large: it unpacks to over {_RATIO} times its size, which is the limit; "
            "if it really is a table, give it as plain CSV"
        )
