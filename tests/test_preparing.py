"""After `shelfspace compile` nothing compiles."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
#: Numba then names each file of machine code that it loads or saves, so the cache need not start empty.
TELLING = os.environ | {"NUMBA_DEBUG_CACHE": "1"}
PLUGINS = """
import os
import shelfspace

@shelfspace.compiled
def none_each(count):
    return [0] * count

class Compiles(shelfspace.Solver):
    name = "compiles"
    def solve(self, problem, run):
        return none_each(len(problem.products))

class Dies(shelfspace.Solver):
    name = "dies"
    def solve(self, problem, run):
        os._exit(3)

class Unfinished(shelfspace.Solver):
    name = "unfinished"

@shelfspace.hookimpl
def shelfspace_solvers():
    return [Compiles, Dies, Unfinished]
"""


def code_files(output):
    return {Path(path).name for path in re.findall(r"data (?:loaded from|saved to) '(.*?\.nbc)'", output)}


def test_it_reaches_every_kernel_and_every_kind_of_problem_and_survives_broken_plugins(
    cli, tmp_path, examples
):
    (tmp_path / "mine.py").write_text(PLUGINS)
    done = cli("compile", "--plugin", "mine.py", env=TELLING)
    prepared = code_files(done.stderr)

    kernels = {
        f"{file.stem}.{name}"
        for folder in (ROOT / "shelfspace", *(ROOT / "plugins").glob("shelfspace_*"), tmp_path)
        for file in folder.rglob("*.py")
        for name in re.findall(
            r'^@(?:shelfspace\.)?compiled(?:\("lazy"\))?\ndef (\w+)', file.read_text(), re.M
        )
    }
    assert "mine.none_each" in kernels
    assert kernels <= {name.partition("-")[0] for name in prepared}
    assert re.findall(r"^(\S+) was left out", done.stderr, re.M) == ["unfinished", "dies"]
    assert "compiles, exact" in done.stdout

    program = [sys.executable, Path(__file__).parent / "compiling" / "every_path.py", examples]
    needed = code_files(subprocess.check_output(program, env=TELLING, text=True, stderr=subprocess.STDOUT))
    assert len(needed) > 20
    assert needed <= prepared


def test_a_cache_folder_that_cannot_be_written_is_refused_at_once(cli, tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    assert "cannot be written" in cli("compile", env=environment, code=2).stderr
