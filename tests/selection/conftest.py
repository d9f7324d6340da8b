import pytest

import shelfspace


@pytest.fixture
def select(dials, chain, kept_workers):
    def run(solvers, problems=None, **options):
        defaults = {"reference": "prover", "plugins": [dials], "jobs": 1}
        return shelfspace.select(problems or chain(tea=2), solvers, **defaults | options)

    return run
