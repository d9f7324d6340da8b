"""A share of the width, as a contract gives it to a brand."""

import logging
from typing import Annotated, Any

import numpy as np
from annotated_types import Interval
from numpy.typing import NDArray

import shelfspace

_Share = Annotated[float, Interval(ge=0, le=1)]
_log = logging.getLogger("shelfspace")


class Share(shelfspace.Constraint):
    """The products whose `column` holds `value` take `least` to `most` of all the shelves' width."""

    name = "share"
    column: str = "brand"
    value: str
    least: _Share = 0.0
    most: _Share = 1.0
    _has_warned = False

    def __init__(self, /, **given: Any) -> None:
        super().__init__(**given)
        if not given.keys() & {"least", "most"}:
            raise shelfspace.InputError(f"{self}: add least=SHARE, most=SHARE or both, such as least=0.4")
        if self.least > self.most:
            raise shelfspace.InputError(f"{self}: least is above most")

    def usage(
        self,
        problem: shelfspace.Problem,
        products: shelfspace.Ints,
        facings: shelfspace.Ints,
        shelves: shelfspace.Ints,
    ) -> shelfspace.Floats:
        widths = (problem.widths * self._members(problem)).astype(np.float64)[products] * facings
        return np.stack([sign * widths for sign, _ in self._sides()])

    def limits(self, problem: shelfspace.Problem) -> list[float]:
        if not (self._has_warned or self._members(problem).any()):
            self._has_warned = True
            others = ", ".join(sorted(set(map(str, problem.column(self.column))) - {"None", "nan"})[:12])
            where = f" of {problem.label}" if problem.label else ""
            _log.warning('%s: no product%s has "%s"; they have %s', self, where, self.value, others or "none")
        return [sign * share * problem.shelf_width for sign, share in self._sides()]

    def _sides(self) -> list[tuple[int, float]]:
        """A side that every plan keeps is left out, as each row costs a solver time."""
        return [(-1, self.least)] * (self.least > 0) + [(1, self.most)] * (self.most < 1) or [(1, 1.0)]

    def _members(self, problem: shelfspace.Problem) -> NDArray[np.bool_]:
        cells, value = problem.column(self.column), self.value.strip().casefold()
        if cells.dtype.kind == "f":
            try:
                return cells == float({"yes": 1, "true": 1, "no": 0, "false": 0}.get(value, value))
            except ValueError:
                return np.zeros(cells.size, bool)
        return np.array([cell is not None and cell.casefold() == value for cell in cells], bool)
