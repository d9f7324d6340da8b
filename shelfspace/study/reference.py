"""What a problem's gaps are measured against, and which claims the other runs refute."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from shelfspace.running.checking import standing_bound
from shelfspace.study.entrant import Entrant
from shelfspace.study.facts import Facts
from shelfspace.study.trial import Trial

#: One problem's runs, by solver and seed.
Trials = Mapping[tuple[Entrant, int], Trial]
#: Below this share of the empty shelf's objective, a reference is too near zero to divide by.
NEGLIGIBLE = 1e-6
_SHIPPED = ""


@dataclass(frozen=True)
class Reference:
    value: float
    kind: str
    solver: str
    empty_objective: float
    #: True if one solver's own plans are all there is. They give no gap.
    is_own: bool = False

    @property
    def has_ratio(self) -> bool:
        return abs(self.value) > NEGLIGIBLE * abs(self.empty_objective)

    @property
    def scale(self) -> float:
        """What an absolute gap is set against where a ratio is needed regardless."""
        return max(abs(self.value), NEGLIGIBLE * abs(self.empty_objective), 1e-300)


def judge(problem: Facts, trials: Trials) -> tuple[Trials, Reference | None]:
    """The runs after each has been held against the others, and their reference.

    A shipped optimum or bound takes part as a run, so that it too can be refuted.
    """
    if known := problem.known:
        status = "optimal" if problem.is_optimal(known.objective, known.bound) else "feasible"
        shipped = Trial(status, None, 0.0, known.objective, known.bound, np.empty((0, 3)))
        trials = {**trials, (Entrant(f"{known.solver} as shipped", _SHIPPED, 0.0, True), 0): shipped}
    trials = without_refuted(problem, trials)
    return trials, find_reference(problem, trials)


def without_refuted(problem: Facts, trials: Trials) -> Trials:
    """A run whose bound lies above a checked plan, or which denies that plans exist, is invalid.

    A bound that is off only by an engine's tolerance is weakened, and its run loses its proof.
    """
    plans = [
        (trial.path()[-1, 2], run[0].name) for run, trial in trials.items() if trial.objective is not None
    ]
    if not plans:
        return trials
    lowest, finder = min(plans)

    def judged(trial: Trial) -> Trial:
        if trial.status == "infeasible":
            claim = "that no plan exists"
        elif trial.bound is None or trial.objective is None or problem.is_optimal(trial.bound, lowest):
            return trial
        elif (bound := standing_bound(problem, trial.bound, lowest)) is None:
            claim = f"that no plan is below {trial.bound:.12g}"
        else:
            is_proven = problem.is_optimal(trial.objective, bound)
            return replace(trial, status="optimal" if is_proven else "feasible", bound=bound)
        message = f"it claims {claim}, but {finder} found one of {lowest:.12g}"
        return replace(trial, status="invalid", message=message, objective=None, bound=None)

    return {run: judged(trial) for run, trial in trials.items()}


def find_reference(problem: Facts, trials: Trials) -> Reference | None:
    """A proven optimum, else the highest bound, else the best plan. None if no run has a plan.

    A bound can be refuted but not checked, so a third party's counts only where there is no other.
    """
    plans = [(trial.objective, run[0].name) for run, trial in trials.items() if trial.objective is not None]
    if not plans:
        return None
    best, finder = min(plans)
    bounds = [(run[0], trial.bound) for run, trial in trials.items() if trial.bound is not None]
    if not bounds:
        is_own = len({by.text for (by, _), trial in trials.items() if trial.objective is not None}) == 1
        return Reference(best, "best_known", finder, problem.empty_objective, is_own)
    in_turn = [[claim for claim in bounds if claim[0].text == text] for text in (_SHIPPED, *problem.referees)]
    trusted = [*chain(*in_turn), *(claim for claim in bounds if claim[0].is_bundled)] or bounds
    for claims in filter(None, (*in_turn, trusted)):
        bound, prover = max((bound, by.name) for by, bound in claims)
        if problem.is_optimal(best, bound):
            return Reference(best, "optimal", prover, problem.empty_objective)
    return Reference(bound, "bound", prover, problem.empty_objective)
