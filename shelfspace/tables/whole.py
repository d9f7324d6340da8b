"""What is true of a whole table, for code that may have only a slice of it in hand.

A decimal mark, a unit or a spelling is settled by all rows. So code that reads cells asks `table.whole`,
and tells it what its own rows show. If a later slice changes an answer that an earlier one was given, all
are read again. A slice is thus never read otherwise than it would be within the whole.
"""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from shelfspace.errors import InputError

_Item = TypeVar("_Item")
_Facts = dict[Hashable, set[Any]]


@dataclass
class _Pass:
    #: What the pass before found, and what this one has so far.
    expected: _Facts
    found: _Facts = field(default_factory=lambda: defaultdict(set))
    #: The first answer to each question. Later ones can only be larger.
    answers: _Facts = field(default_factory=dict)
    carried: dict[Hashable, Any] = field(default_factory=dict)
    is_last: bool = False
    is_spoilt: bool = False

    def answer(self, question: Hashable) -> set[Any]:
        return self.expected.get(question, set()) | self.found[question]


class Whole:
    """Outside `settled`, the rows in hand are all that there are."""

    def __init__(self) -> None:
        self._pass: _Pass | None = None

    @property
    def is_sliced(self) -> bool:
        return self._pass is not None

    @property
    def is_last(self) -> bool:
        return self._pass is None or self._pass.is_last

    @property
    def is_stale(self) -> bool:
        """Whether it is known already that the slices will be read again."""
        now = self._pass
        return now is not None and (
            now.is_spoilt or any(answer != now.answer(question) for question, answer in now.answers.items())
        )

    def tell(self, question: Hashable, found: Iterable[object]) -> None:
        if self._pass:
            self._pass.found[question].update(found)

    def union(self, question: Hashable, found: Iterable[_Item]) -> set[_Item]:
        """What any slice finds."""
        if self._pass is None:
            return set(found)
        self.tell(question, found)
        self._pass.answers.setdefault(question, self._pass.answer(question))
        return self._pass.answer(question)

    def any(self, question: Hashable, found: object) -> bool:
        return bool(self.union(question, [True] if found else []))

    def carried(self, question: Hashable, start: Callable[[], _Item]) -> _Item:
        """One object for all the slices, which the first of them starts."""
        if self._pass is None:
            return start()
        if question not in self._pass.carried:
            self._pass.carried[question] = start()
        return self._pass.carried[question]

    def gathered(self, question: Hashable, part: _Item) -> list[_Item]:
        """For a notice: the part of each slice, but nothing until the last."""
        parts: list[_Item] = self.carried(question, list)
        parts.append(part)
        return parts if self.is_last else []

    def spoil(self) -> None:
        """Have the slices read again in any case."""
        if self._pass:
            self._pass.is_spoilt = True

    def each(self, slices: Iterable[_Item]) -> Iterator[_Item]:
        """The slices, with `is_last` set for each."""
        held: list[_Item] = []
        for one in slices:
            if held:
                yield held.pop()
            held.append(one)
        if self._pass:
            self._pass.is_last = True
        yield from held

    def settled(self, read: Callable[[], _Item]) -> _Item:
        """What `read` returns, raises and logs once it has gone through the slices on true answers."""
        expected: _Facts = {}
        try:
            while True:
                now = self._pass = _Pass(expected)
                with _held_notices() as notices:
                    try:
                        result: _Item | InputError = read()
                    except InputError as error:
                        result = error
                if not now.is_spoilt and all(now.found[one] == answer for one, answer in now.answers.items()):
                    break
                expected = now.found
        finally:
            self._pass = None
        for notice in notices.values():
            logging.getLogger("shelfspace").handle(notice)
        if isinstance(result, InputError):
            raise result
        return result


@contextmanager
def _held_notices() -> Iterator[dict[str, logging.LogRecord]]:
    """Those of this thread, each once."""
    notices: dict[str, logging.LogRecord] = {}
    thread, log = threading.get_ident(), logging.getLogger("shelfspace")

    def hold(record: logging.LogRecord) -> bool:
        if threading.get_ident() != thread:
            return True
        notices.setdefault(record.getMessage(), record)
        return False

    log.addFilter(hold)
    try:
        yield notices
    finally:
        log.removeFilter(hold)
