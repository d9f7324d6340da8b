"""Actions on one problem: each gesture as an edit of its tables, and the history of those."""

import re
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from shelfspace.errors import InputError
from shelfspace.reading.extracts import Edit, Lock
from shelfspace.reports.wording import counted
from shelfspace.web.jobs import comparing
from shelfspace.web.jobs.viewing import View
from shelfspace.web.state import Action, History, Notice, Place, State, Step
from shelfspace.web.wording import edit_words, outcome_words


class _OnProblem(Action):
    def view_of(self, state: State) -> View:
        if state.view is None or self.about != state.about:
            raise InputError("This tab was out of date, so nothing was changed. Now it is up to date.")
        return state.view


class Pick(Action):
    """A store keeps the category, if it has it."""

    do: Literal["store", "category"]
    value: str

    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        keys, (store, category) = state.survey.keys if state.survey else [], state.key
        store, category = (self.value, category) if self.do == "store" else (store, self.value)
        own = [key for key in keys if key[0] == store]
        if not (fitting := [key for key in own if key[1] == category] or own):
            raise InputError(f"There is no such {self.do}.")
        return replace(state, key=fitting[0]).opened(place)


class _Editing(_OnProblem):
    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        before, history = self.view_of(state), state.history
        if (step := self.step(before, history.edits)).edits == history.edits:
            return state, None
        try:
            state, notice = _moved_to(
                History((*history.done, step._replace(before=before.standing))), step.words, state, place
            )
            if before.has_plan and state.view and not state.view.has_plan:
                raise InputError(state.view.message)
        except InputError as error:
            raise InputError(f"Not possible, and undone: {step.words}. {self.why(str(error))}") from None
        return state, notice

    def why(self, message: str) -> str:
        return message.replace("keeps locked", "keeps the locks", 1)

    def step(self, view: View, edits: tuple[Edit, ...]) -> Step:
        raise NotImplementedError


def _moved_to(history: History, words: str, state: State, place: Place) -> tuple[State, Notice]:
    after = replace(state, histories={**state.histories, state.key: history}).viewed(place)
    return after, Notice(f"{words}. {outcome_words(state.view, after.view)}")


def _with(edits: tuple[Edit, ...], edit: Edit, view: View) -> Step:
    others = [other for other in edits if other[:2] != edit[:2]]
    return Step(edit_words(edit, view.names, view.unit), edits if edit in edits else (*others, edit))


class Handle(_Editing):
    """What the planner does to a product holds, so it is locked. A move leaves its facings free."""

    do: Literal["give", "take", "drop", "lock", "move"]
    product: int
    shelf: int = 0

    def why(self, message: str) -> str:
        """The lock in the message is the edit itself."""
        return re.sub(r'^Product ".*?" is locked .*?, but ', "But ", super().why(message))

    def step(self, view: View, edits: tuple[Edit, ...]) -> Step:
        if not (0 <= self.product < len(view.products) and 0 <= self.shelf < len(view.shelves)):
            raise InputError("There is no such product or shelf.")
        product = view.products[self.product]
        own = next((edit for edit in edits if edit[:2] == ("lock", product.id)), None)
        shelf = view.shelves[product.shelf].id if product.facings and len(view.shelves) > 1 else None
        if self.do == "lock" and product.is_locked:
            kept = (
                tuple(edit for edit in edits if edit != own)
                if own
                else (*edits, Edit("lock", product.id, Lock()))
            )
            return Step(f"{product.name} unlocked", kept)
        if self.do == "move":
            lock = Lock(product.locked_facings or None, view.shelves[self.shelf].id)
        else:
            more = product.facings + 1 if product.facings else product.fewest
            facings = {"give": more, "take": product.facings - 1, "drop": 0, "lock": product.facings}[self.do]
            lock = Lock(facings, shelf) if facings > 0 else Lock(0)
        return _with(edits, Edit("lock", product.id, lock), view)


class Hold(_Editing):
    do: Literal["hold"]

    def step(self, view: View, edits: tuple[Edit, ...]) -> Step:
        return _with(edits, Edit("column", "locked_shelf", view.standing), view)


class Widen(_Editing):
    do: Literal["width"]
    shelf: int
    value: str

    def step(self, view: View, edits: tuple[Edit, ...]) -> Step:
        if not 0 <= self.shelf < len(view.shelves):
            raise InputError("There is no such shelf.")
        width = float(f"{_number(self.value, 'A width'):.12g}")
        if width == view.shelves[self.shelf].width:
            return Step("", edits)
        return _with(edits, Edit("width", view.shelves[self.shelf].id, width), view)


class Rule(_Editing):
    """A blank value switches it off."""

    do: Literal["max_changes", "block_by"]
    value: str

    def step(self, view: View, edits: tuple[Edit, ...]) -> Step:
        value: str | float | None = self.value or None
        if self.do == "max_changes" and self.value:
            value = _number(self.value, "The most changes")
            value = int(value) if value.is_integer() else value
        edit = Edit("option", self.do, value)
        if value == view.given.get(self.do):
            return Step(edit_words(edit, {}, ""), tuple(other for other in edits if other[:2] != edit[:2]))
        return _with(edits, edit, view)


def _number(text: str, what: str) -> float:
    try:
        if 0 <= (number := float(text)) <= 1e9:
            return number
    except ValueError:
        pass
    raise InputError(f'{what} must be a number, 0 or more, not "{text[:40]}".')


class TakeBack(_Editing):
    """One edit, or without a `name` all of them."""

    do: Literal["take back"]
    what: str | None = None
    name: str | None = None

    def step(self, view: View, edits: tuple[Edit, ...]) -> Step:
        gone = [edit for edit in edits if self.name is None or edit[:2] == (self.what, self.name)]
        words = edit_words(gone[0], view.names, view.unit) if len(gone) == 1 else counted(len(gone), "edit")
        return Step(f"Taken back: {words}", tuple(edit for edit in edits if edit not in gone))


class Travel(_OnProblem):
    do: Literal["undo", "redo"]

    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        self.view_of(state)
        done, undone = state.history.done, state.history.undone
        if self.do == "undo" and done:
            return _moved_to(
                History(done[:-1], (*undone, done[-1])), f"Undone: {done[-1].words}", state, place
            )
        if self.do == "redo" and undone:
            return _moved_to(
                History((*done, undone[-1]), undone[:-1]), f"Redone: {undone[-1].words}", state, place
            )
        return state, Notice(f"There is nothing to {self.do}.")


class Compare(_OnProblem):
    """Solvers go by name alone, as an option could name a program."""

    do: Literal["compare"]
    solvers: list[str]
    seconds: Annotated[float, Field(gt=0, le=600)]
    seeds: Annotated[int, Field(ge=1, le=100)]

    def on(self, state: State, place: Place) -> tuple[State, Notice | None]:
        usable = {solver.name for solver in self.view_of(state).solvers if not solver.obstacle}
        if not self.solvers or not usable.issuperset(self.solvers):
            raise InputError("Choose at least one solver from the list.")
        solvers = list(dict.fromkeys(self.solvers))
        league = place.room.ask(
            "Comparing", comparing.league, state.subject, solvers, self.seconds, self.seeds
        )
        return replace(state, league=league), Notice(f"Compared {counted(len(solvers), 'solver')}.")


Any = Pick | Handle | Hold | Widen | Rule | TakeBack | Travel | Compare
