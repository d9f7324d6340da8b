"""Everything that shelfspace raises on purpose, and the wording that its messages share."""

import re
import shlex
import sys
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

_TO_FILL_IN = re.compile(r"(?:^|=)(HEADER|DAYS|FILE|LENGTH|WIDTH|PERIOD|ORDER|KIND|MARK|UNIT)$")


class ShelfspaceError(Exception):
    """The base of all errors here. The message is written for the user."""


class InputError(ShelfspaceError, ValueError):
    """A file, table, name or option is wrong. The message says where, what, and the way out."""


class FaultyTerm(InputError):
    """A constraint or a cost term raised, or returned what cannot be summed."""


class Need(NamedTuple):
    """One thing to mend or to say, and any flags that say it. Capitals in them are to be filled in."""

    text: str
    flags: tuple[str, ...] = ()
    #: Values of flags that were given, and that these flags replace.
    instead_of: tuple[str, ...] = ()
    #: The row of a faulty cell.
    row: int | None = None


class Incomplete(InputError):
    """The files can be read once the user has met these needs, which are all that are known."""

    def __init__(self, *needs: Need) -> None:
        self.needs = tuple(dict.fromkeys(needs))
        super().__init__("\n".join(need.text for need in self.needs if need.text))

    def __reduce__(self) -> tuple[type["Incomplete"], tuple[Need, ...]]:
        return type(self), self.needs

    def completed(self, given: Iterable[str]) -> list[str]:
        """The arguments that were `given`, with the flags that are lacking."""
        stale = {value.replace(" ", "") for need in self.needs for value in need.instead_of}
        words: list[str] = []
        for word in given:
            if word.removeprefix("--column=").replace(" ", "") not in stale:
                words.append(word)
            elif not word.startswith("--"):
                del words[-1:]
        return words + [word for flags in dict.fromkeys(need.flags for need in self.needs) for word in flags]

    def advice(self, given: Iterable[str]) -> str:
        """The command to try next, on a line of its own."""
        added = [word for need in self.needs for word in need.flags]
        blanks = dict.fromkeys(found[1] for word in added if (found := _TO_FILL_IN.search(word)))
        lead = f"Fill in {', '.join(blanks)} and try:" if blanks else "Try:"
        return f"{lead}\n  {command_line(self.completed(given))}" if added else ""


class Infeasible(ShelfspaceError):
    """No plan exists. A solver raises this once it has a proof."""


class Unsupported(ShelfspaceError):
    """A solver raises this to decline a problem, with the reason."""


class NoPlanFound(ShelfspaceError):
    """The search for a first plan ended with neither a plan nor a proof that none exists."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, and give the nearest valid name and the others."""
    names = sorted(known)
    if not names:
        return f'unknown {kind} "{name}": there are none'
    nearest = get_close_matches(name.lower(), names, n=1, cutoff=0.3)
    hint = f' did you mean "{nearest[0]}"?' if nearest else ""
    return f'unknown {kind} "{name}":{hint} Choose from {", ".join(names)}'


def command_line(args: Iterable[object]) -> str:
    """A command to paste into the user's shell: on Windows that is cmd.exe, which has no single quotes."""
    return " ".join(map(_quoted_for_cmd if sys.platform == "win32" else shlex.quote, map(str, args)))


def _quoted_for_cmd(word: str) -> str:
    """Not `subprocess.list2cmdline`, which leaves bare what the shell reads: the | of a grid, or a &."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'
