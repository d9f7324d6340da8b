"""The answer of a selection: the policy, the evidence for it, and what it cost."""

from dataclasses import dataclass

from shelfspace.policies.policy import Policy
from shelfspace.reports.wording import counted
from shelfspace.selection.decisions import Decision
from shelfspace.selection.evaluation import Evaluation


@dataclass(frozen=True)
class Cost:
    """The candidates' runs against those of a full comparison. The reference solver's are apart."""

    runs: int
    reused_runs: int
    full_runs: int
    fraction: float
    seconds: float
    #: Estimated from each candidate's mean time in each category.
    full_seconds: float
    reference_seconds: float


@dataclass(frozen=True, repr=False)
class Selection:
    policy: Policy
    choices: list[Decision]
    evaluation: list[Evaluation]
    cost: Cost

    def __repr__(self) -> str:
        return f"<Selection of {counted(len(self.choices), 'choice')} from {counted(self.cost.runs, 'run')}>"
