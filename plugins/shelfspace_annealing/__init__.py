"""Simulated annealing: the five variants of Warras's thesis, and one with nothing to tune."""

import shelfspace
from shelfspace_annealing.search.solver import Anneal
from shelfspace_annealing.thesis.solver import ThesisAnnealing
from shelfspace_annealing.thesis.variants import Dynamic, Linear, Logarithmic, Tsa, TsaLinear
from shelfspace_annealing.thesis.walk import Walk

__all__ = ["Anneal", "ThesisAnnealing", "Walk"]


@shelfspace.hookimpl
def shelfspace_solvers() -> list[type[shelfspace.Solver]]:
    return [Anneal, Linear, Dynamic, Logarithmic, Tsa, TsaLinear]
