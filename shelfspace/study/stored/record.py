"""A stored run, with what it was asked for as."""

from dataclasses import dataclass

from shelfspace.study.entrant import Entrant
from shelfspace.study.facts import Facts
from shelfspace.study.store import Role
from shelfspace.study.trial import Trial


@dataclass(frozen=True, eq=False)
class Record:
    problem: Facts
    by: Entrant
    seed: int
    trial: Trial
    role: Role
    cpu: str
    #: The processor with the versions of the libraries.
    machine: str
    #: The solver's fingerprint; None for a run of release 1.0.0.
    revision: str | None
    #: Of two records in a folder, the one that was asked for later has the higher number.
    asked: int
