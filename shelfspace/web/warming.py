"""A process that compiles the solvers while the planner looks for their files, so that no edit has to."""

import os

from shelfspace.preparing import prepare


def serve() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    prepare(jobs=1)
