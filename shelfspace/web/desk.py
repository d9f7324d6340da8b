"""One planner's work, which outlasts any reload of the page."""

import threading
from dataclasses import replace
from pathlib import Path

from shelfspace.errors import InputError
from shelfspace.plans.report.planogram.drawing import Canvas
from shelfspace.web.back_room import BackRoom
from shelfspace.web.jobs import taking
from shelfspace.web.setup import stamp
from shelfspace.web.state import Action, Notice, State
from shelfspace.web.uploads import MOST_FILES


class Desk:
    """Actions take turns. `state` can be read at any time, as it is only ever replaced."""

    def __init__(self, folder: Path, state: State, room: BackRoom) -> None:
        self.folder, self.state, self.room = folder, state, room
        self._turn = threading.Lock()

    def act(self, action: Action) -> Notice | None:
        with self._turn:
            canvas = Canvas(*action.canvas, is_screen=True) if action.canvas else self.state.canvas
            state, notice = action.on(replace(self.state, canvas=canvas), self)
            self._become(state)
            return notice

    def _become(self, state: State) -> None:
        for name in self.state.setup.files.keys() - state.setup.files.keys():
            (self.folder / name).unlink(missing_ok=True)
        self.state = state

    def add(self, arrived: Path, name: str) -> None:
        """It takes the place of a file of the same name, and of the whole example."""
        with self._turn:
            state = State(self.state.setup.emptied()) if self.state.setup.is_example else self.state
            files = state.setup.files
            name = next((known for known in files if known.casefold() == name.casefold()), name)
            if name not in files and len(files) >= MOST_FILES:
                raise InputError(f"The page holds {MOST_FILES} files at most: remove some.")
            arrived.replace(self.folder / name)
            self._become(state.given(state.setup.but(files={**files, name: stamp()})))

    def download(self, what: taking.Download) -> bytes:
        with self._turn:
            if not (self.state.view and self.state.view.has_plan):
                raise InputError("There is no plan to take away yet.")
            return self.room.ask("Saving", taking.download, self.state.subject, what)
