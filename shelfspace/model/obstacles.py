"""Why a problem has no plan, where arithmetic shows it. All lengths here are in millionths."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from shelfspace.model.arrays import Flags, Ints
from shelfspace.model.dimensions import MILLION, length_text
from shelfspace.model.facing_limits import LOCK, FacingLimits

_LISTED = 5


@dataclass(frozen=True)
class Needs:
    """What the rules ask of the shelves. The matrices are by product and shelf."""

    products: Mapping[str, Any]
    shelves: Mapping[str, Any]
    unit: str | None
    limits: FacingLimits
    required: Flags
    fewest: Ints
    allowed: Flags

    def obstacle(self) -> str | None:
        homeless = np.flatnonzero(self.required & ~self.allowed.any(axis=1))
        reasons = [reason for product in homeless[: _LISTED + 1] if (reason := self._homeless(product))]
        if len(reasons) > _LISTED:
            reasons[_LISTED] = f"And {homeless.size - _LISTED} more products fit no shelf"
        return ". ".join(reasons) or self._shortfall()

    def _length(self, millionths: int) -> str:
        return length_text(millionths, MILLION, self.unit)

    def _homeless(self, product: int) -> str | None:
        name = f'Product "{self.products["product"][product]}"'
        if self.limits.is_locked(product):
            clash = self._against_lock(product)
            return clash and f"{name} is locked {clash}"
        if not (fits := self.limits.fits(product)).any():
            causes = self.limits.misfit_words(product, ~fits)
            return f"{name} fits no shelf, being {causes}: make it optional or change a shelf"
        count, rule = int(self.fewest[product, fits].min()), self.limits.strictest_minimum(product, fits)
        if "max_facings" in self.products and count > (most := self.products["max_facings"][product]):
            return f"{name} needs {count} facings for {rule} but has max_facings {most}: change either"
        if fits.size == 1:
            return None  # On one shelf, the shortfall of all products together says more.
        need, widest = count * int(self.products["width"][product]), int(self.shelves["width"][fits].max())
        return (
            f"{name} fits no shelf: {rule} needs {self._length(need)} but its widest shelf is "
            f"{self._length(widest)}"
        )

    def _against_lock(self, product: int) -> str | None:
        assert self.limits.locks is not None
        own, held = self.limits.locks.most[product] > 0, self.limits.locked_at(product)
        own |= not own.any()
        locked = f'on shelf "{self.shelves["shelf"][own.argmax()]}"'
        if held is None:
            held = int(self.fewest[product, own].min())
        else:
            locked = f"at {held} facing{'s' * (held != 1)}{f' {locked}' * bool(own.sum() == 1 < own.size)}"
        if breach := self.limits.breach(product, held, own):
            return f"{locked}, but {breach}: unlock it or change that"
        if own.size == 1:
            return None
        need, widest = held * int(self.products["width"][product]), int(self.shelves["width"][own].max())
        return f"{locked} and needs {self._length(need)}, but has {self._length(widest)}: unlock it"

    def _shortfall(self) -> str | None:
        """Look at all shelves together, then at each set of shelves that some products are confined to."""
        allowed = self.allowed if self.allowed.shape[1] > 1 else np.ones_like(self.allowed)
        groups = [np.ones(allowed.shape[1], bool)]
        if not allowed[self.required].all():
            groups += list(np.unique(allowed[self.required], axis=0))
        for group in groups:
            confined = self.required & ~allowed[:, ~group].any(axis=1)
            need = self._width(self.fewest, allowed, confined)
            if need > (width := sum(self.shelves["width"][group].tolist())):
                asking = dict(self.limits.minimums)
                if self.limits.locks is not None:
                    asking[LOCK] = self.limits.locks.fewest
                needs = {rule: self._width(asked, allowed, confined) for rule, asked in asking.items()}
                return self._explain(group, need, width, needs)
        return None

    def _width(self, facings: Ints, allowed: Flags, confined: Flags) -> int:
        counts = np.where(allowed, facings, np.iinfo(np.int64).max).min(axis=1)[confined]
        return sum(map(int.__mul__, counts.tolist(), self.products["width"][confined].tolist()))

    def _explain(self, group: Flags, need: int, width: int, needs: dict[str, int]) -> str:
        who, where, them = "Minimum facings", "the shelf is", "it"
        if group.size > 1:
            where, them = "the shelves are", "them"
        if needs.get(LOCK):
            who = "Minimum and locked facings" if sum(map(bool, needs.values())) > 1 else "Locked facings"
        if not group.all():
            names = ", ".join(self.shelves["shelf"][shelf] for shelf in np.flatnonzero(group))
            who, where = f"{who} of the products that fit only {names}", "those shelves are"
        rules = {rule: width for rule, width in needs.items() if width}
        lower = " or ".join(
            rule if len(rules) == 1 else f"{rule} (alone it needs {self._length(width)})"
            for rule, width in rules.items()
            if rule != LOCK
        )
        ways = [f"lower {lower}"] * bool(lower) + ["unlock a product"] * (LOCK in rules)
        return (
            f"{who} need {self._length(need)} but {where} {self._length(width)} wide: "
            f"widen {them} by {self._length(need - width)} or {' or '.join(ways)}"
        )
