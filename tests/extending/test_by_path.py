"""A plugin file imports the files beside it, as a script would, and disturbs nobody else."""

import pickle
import subprocess
import sys

import pytest

from shelfspace.extending.plugin_file import PluginFile
from shelfspace.extending.registry import load_registry
from shelfspace.study.fingerprints import Fingerprints


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def write_and_load(folder, source, neighbours):
        for name, text in (neighbours | {"my.plugin-1.py": source}).items():
            (file := tmp_path / folder / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)
        return PluginFile.read(file).load()

    return write_and_load


@pytest.mark.parametrize(
    ("file", "statement"),
    [
        ("utils.py", "import utils as found"),
        ("random.py", "import random as found"),
        ("numpy.py", "import numpy as found"),
        ("tools/inner.py", "import tools.inner; found = tools.inner"),
        ("tools/inner.py", "from tools import inner as found"),
        ("utils.py", "from between import utils as found"),
        ("utils.py", "import importlib.util; found = importlib.import_module('utils')"),
    ],
)
def test_each_file_gets_its_own_neighbours_under_any_name(load, file, statement):
    source = f"def late():\n    {statement}\n    return found.OWNER"
    plugins = [
        load(owner, source, {file: f"OWNER = {owner!r}", "between.py": "import utils"}) for owner in "ab"
    ]
    assert [plugin.late() for plugin in plugins] == ["a", "b"]
    assert not any(hasattr(sys.modules.get(name), "OWNER") for name in ("utils", "random", "numpy"))


def test_neither_another_plugin_nor_a_mere_folder_hides_a_library(load):
    neighbours = {"random.py": "import shelfspace\n@shelfspace.hookimpl\ndef _(): ...", "json/plan.json": ""}
    plugin = load("a", "import json, random", neighbours)
    assert (plugin.json, plugin.random) == (sys.modules["json"], sys.modules["random"])


def test_a_neighbour_that_the_program_imports_too_is_one_module(load, tmp_path):
    sys.path.insert(0, str(tmp_path / "a"))
    assert load("a", "import in_common", {"in_common.py": ""}).in_common is sys.modules.pop("in_common")


def test_a_new_interpreter_finds_the_functions_of_a_file_and_of_its_neighbours(load):
    plugin = load(
        "a", "from utils import six\ndef seven(): return six() + 1", {"utils.py": "def six(): return 6"}
    )
    program = f"import pickle, sys; sys.path[:] = {sys.path}\n"
    program += "print([function() for function in pickle.load(sys.stdin.buffer)])"
    functions = pickle.dumps([plugin.seven, plugin.six])
    assert subprocess.check_output([sys.executable, "-c", program], input=functions).strip() == b"[7, 6]"


def test_a_stored_run_depends_on_the_plugins_own_neighbour_and_not_on_its_place(load, solver_source):
    def fingerprint(folder, neighbour):
        file = load(folder, "import random" + solver_source(), {"random.py": neighbour}).__file__
        return Fingerprints().of_solver(load_registry([file]).spec("mine"))

    assert fingerprint("a", "STEP = 1") == fingerprint("b", "STEP = 1") != fingerprint("c", "STEP = 2")
