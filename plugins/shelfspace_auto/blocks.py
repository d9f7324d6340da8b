"""With blocks: search, and if that finds no plan at all, let `milp` find one or prove that there is none."""

import math
from dataclasses import replace

import numpy as np

from shelfspace import Plan, Problem, Run
from shelfspace_blocks import BlockSearch
from shelfspace_milp import Milp
from shelfspace_rules import Proportional

_REASON = "auto: it keeps each block in a rectangle"
#: Rounds without a plan, seconds for the proof, and the most pairs of product and shelf that it is tried on.
_PATIENCE, _PROOF_SECONDS, _PROVABLE = 12, 10, 1500


def plan_with_blocks(problem: Problem, run: Run) -> Plan | None:
    start = None
    if math.isfinite(run.time_left) and not problem.constraints:
        start = run.delegate(Proportional(), problem, "auto: a planner's rule, as time was short for more")
    most = problem.shelf_max_facings
    if not problem.constraints:  # Then a plan exists only if one exists with nothing but the minimums.
        most = np.minimum(most, problem.shelf_min_facings * problem.required[:, None])
    patience = _PATIENCE if np.count_nonzero(most) <= _PROVABLE else None
    plan = run.delegate(BlockSearch().within(patience, start), problem, _REASON)
    if plan or not (patience and run.time_left):
        return plan
    bare = replace(
        problem, shelf_max_facings=most, values=0 * problem.values, substitution=0.0, cost_terms=()
    )
    start = run.delegate(
        Milp(patience=_PROOF_SECONDS), bare, "auto: the search found no plan with these blocks"
    )
    return start and run.delegate(BlockSearch().within(start=start), problem, _REASON)
