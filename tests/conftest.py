import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


def _missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is required under CI")
    pytest.skip(f"{what} is absent")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public data, which is not part of the project."""
    folder = Path(os.environ.get("SHELFSPACE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        _missing(f"the public data folder {folder}")
    return folder
