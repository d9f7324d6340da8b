"""The five published variants, with the settings that the thesis chose."""

import math
from typing import Annotated

from annotated_types import Ge

from shelfspace_annealing.thesis.solver import ThesisAnnealing
from shelfspace_annealing.thesis.walk import Walk, falling

NonNegative = Annotated[float, Ge(0)]


class Linear(ThesisAnnealing):
    """The thesis's annealing with linear cooling."""

    name = "sa-linear"
    t0: NonNegative = 0.1

    @falling
    def temperature(self, walk: Walk) -> float:
        """[3.3]"""
        return self.t0 * (1 - walk.k / walk.k_max)


class Dynamic(Linear):
    """The thesis's annealing with linear cooling and a step that follows the acceptance rate."""

    name = "sa-dynamic"
    dynamic_step = True
    t0: NonNegative = 1.0


class Logarithmic(ThesisAnnealing):
    """The thesis's annealing with logarithmic cooling."""

    name = "sa-log"
    c: NonNegative = 0.5

    @falling
    def temperature(self, walk: Walk) -> float:
        """[3.4]"""
        return self.c / math.log(walk.k + 1)


class Tsa(ThesisAnnealing):
    """The thesis's thermodynamic annealing, whose temperature is energy over entropy."""

    name = "sa-tsa"
    t0: NonNegative = 10.0
    ka: NonNegative = 1.0

    def temperature(self, walk: Walk) -> float:
        """[3.13]"""
        if walk.energy_change >= 0 or walk.entropy_change == 0:
            return self.t0
        return self.ka * walk.energy_change / walk.entropy_change


class TsaLinear(ThesisAnnealing):
    """The thesis's thermodynamic annealing with linear cooling as a floor."""

    name = "sa-tsa-linear"
    t0: NonNegative = 0.1
    ka: NonNegative = 0.1

    def temperature(self, walk: Walk) -> float:
        """[3.14], which gives T(k + 1): the floor is the linear value of the iteration before."""
        if walk.energy_change >= 0 or walk.entropy_change == 0:
            return self.t0
        floor = self.t0 * (1 - (walk.k - 1) / walk.k_max)
        return max(self.ka * walk.energy_change / walk.entropy_change, floor)
