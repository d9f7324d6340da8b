"""What a cooling schedule may read."""

from collections.abc import Callable
from typing import Protocol, TypeVar

_Method = TypeVar("_Method", bound=Callable[..., float])
FALLING: set[Callable[..., float]] = set()


class Walk(Protocol):
    """What a cooling schedule knows before iteration `k`, which runs from 1 to `k_max`."""

    k: int
    k_max: int
    #: The temperature of the iteration before; 0 before the first.
    temperature: float
    #: Σ ΔE over the accepted candidates [3.11].
    energy_change: float
    #: −Σ ΔE/T over the uphill candidates, accepted or not [3.10]; −∞ once one has met T = 0.
    entropy_change: float
    #: The number of candidates accepted.
    accepted: int
    #: The facings that a move adds or removes.
    step: int


def falling(temperature: _Method) -> _Method:
    """Mark a schedule that reads only `k` and `k_max` and never rises, so that one value bounds the next."""
    FALLING.add(temperature)
    return temperature
