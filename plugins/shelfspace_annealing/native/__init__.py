"""What the loops need from Numba beyond `shelfspace.compiled`, also where its compiler is switched off."""

from shelfspace import compiled
from shelfspace_annealing.native.addresses import INTERPRETED, call_address
from shelfspace_annealing.native.spans import spans

__all__ = ["INTERPRETED", "call_address", "piece", "spans"]

#: Makes a function part of the loops that call it.
piece = compiled("leaf")
