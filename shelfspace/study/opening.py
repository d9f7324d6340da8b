"""From what the user gave, a study file included, to a study that is ready to run."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shelfspace.study.candidates import Solvers
from shelfspace.study.problem_sets import Problems, problem_set
from shelfspace.study.run_ledger import Ledger
from shelfspace.study.settings import Settings, StudyOptions

#: Options that exclude each other, so that one given outright displaces the other in a study file.
_RIVALS = (("iterations", "seconds"), ("time_limit", "seconds"), ("shelf_width", "shelves"))


def open_study(
    problems: Problems, solvers: Solvers, options: Mapping[str, Any], reading: Mapping[str, Any] | None = None
) -> Ledger:
    """What is given here wins over a study file. `reading` holds the options of `read_problems`."""
    given = options.get("plugins", ())
    plugins = [given] if isinstance(given, str | os.PathLike | type) else list(given)
    options, reading = dict(options), dict(reading or {})
    if isinstance(problems, str | os.PathLike) and Path(problems).suffix.lower() == ".toml":
        from shelfspace.study.study_file import read_study_file

        written = read_study_file(problems)
        problems, listed = written.pop("products"), written.pop("solvers", None)
        solvers = listed if solvers is None else solvers
        plugins += written.pop("plugins")
        for pair in _RIVALS:
            if (options | reading).keys() & pair:
                written = {name: value for name, value in written.items() if name not in pair}
        for name, value in written.items():
            (options if name in StudyOptions.__annotations__ else reading).setdefault(name, value)
    settings = Settings.of(options | {"plugins": plugins}, is_survey=solvers is None)
    return Ledger(problem_set(problems, reading, plugins), solvers, settings)
