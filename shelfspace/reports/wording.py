"""Gaps, times and lists of names, as reports write them."""

import math
from collections.abc import Sequence
from decimal import Decimal


def percent(fraction: float | None) -> str:
    """Up to three significant digits, and 0% for what is within the tolerance of optimality."""
    if fraction is None or not math.isfinite(fraction):
        return "-"
    if abs(fraction) <= 1e-9:
        return "0%"
    return f"{Decimal(f'{100 * fraction:.2g}'):f}%" if abs(fraction) < 1e-5 else f"{amount(100 * fraction)}%"


def amount(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return "-"
    if abs(value) < 1e-12:
        return "0"
    return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value:.3g}"


def duration(seconds: float | None) -> str:
    if seconds is None or not math.isfinite(seconds):
        return "-"
    return f"{amount(1000 * seconds)} ms" if abs(seconds) < 0.9995 else f"{amount(seconds)} s"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
