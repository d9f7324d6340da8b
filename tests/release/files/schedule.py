"""A cooling schedule for shelfspace 1.0.0: the linear one again, from every field of the walk."""

import shelfspace
from shelfspace_annealing import ThesisAnnealing


class Again(ThesisAnnealing):
    name = "sa-again"
    dynamic_step = False
    t0: float = 0.1

    def temperature(self, walk):
        state = walk.temperature + walk.energy_change + walk.entropy_change + walk.accepted + walk.step
        return 0.0 if state != state else self.t0 * (1 - walk.k / walk.k_max)


@shelfspace.hookimpl
def shelfspace_solvers():
    return [Again]
