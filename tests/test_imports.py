import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import grimp


def test_no_files_import_each_other_in_a_circle():
    """import-linter compares siblings, so it misses a circle through a folder's own `__init__`."""
    plugins = [folder.name for folder in (Path(__file__).parents[1] / "plugins").glob("shelfspace_*")]
    graph = grimp.build_graph("shelfspace", *plugins, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("shelfspace.model.problem") < order.index("shelfspace.solving")


def test_the_backtest_folder_does_not_hide_the_function():
    program = "import shelfspace.backtest.report; print(shelfspace.backtest.__module__)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout == "shelfspace.backtest.backtesting\n"
