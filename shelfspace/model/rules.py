"""The planners' rules for how few facings a product may have, and what else binds a plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from shelfspace.model.arrays import Floats, Ints
from shelfspace.model.dimensions import whole_at_least
from shelfspace.model.terms import Charge, Rows


@dataclass(frozen=True)
class Rules:
    min_facings: int = 0
    min_days_of_supply: float = 0.0
    min_cases: float = 0.0
    optional: bool = False
    constraints: tuple[Rows, ...] = ()
    cost_terms: tuple[Charge, ...] = ()

    def minimums(self, products: Mapping[str, Any], mean: Floats, units: Ints) -> dict[str, Ints]:
        """The facings that each rule in force asks for, by product and shelf."""
        asked = {}
        if "min_facings" in products:
            asked["min_facings"] = products["min_facings"][:, None]
        if self.min_facings:
            asked[f"--min-facings {self.min_facings}"] = np.full_like(units, self.min_facings)
        if self.min_days_of_supply:
            stock = self.min_days_of_supply * mean
            asked[f"--min-days-of-supply {self.min_days_of_supply:g}"] = _facings_for(stock, units)
        if self.min_cases:
            stock = self.min_cases * products["case_pack"]
            asked[f"--min-cases {self.min_cases:g}"] = _facings_for(stock, units)
        return asked


def _facings_for(stock: Floats, units: Ints) -> Ints:
    return whole_at_least(stock[:, None] / np.maximum(units, 1))
