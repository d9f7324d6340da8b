import json
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def _among_the_released_files(tmp_path, monkeypatch):
    shutil.copytree(HERE / "files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def losses(then, now, place=""):
    """What `now` lacks of `then`. A mapping may gain keys, and a null may gain a value."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from losses(value, now[key], f"{place}/{key}") if key in now else [f"{place}/{key} is gone"]
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from losses(*pair, f"{place}/{index}")
    elif then is not None and now != (pytest.approx(then, abs=1e-9) if isinstance(then, float) else then):
        yield f"{place} was {then!r}, and is {now!r}"


@pytest.fixture
def still_holds():
    def check(then, now):
        assert list(losses(then, json.loads(json.dumps(now)))) == []

    return check


@pytest.fixture
def record():
    return lambda name: json.loads((HERE / "records" / f"{name}.json").read_text(encoding="utf-8"))
