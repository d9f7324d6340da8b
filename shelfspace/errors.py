"""Everything that shelfspace raises on purpose, and the wording that its messages share."""

import re
import shlex
import sys
from collections.abc import Iterable
from difflib import get_close_matches


class ShelfspaceError(Exception):
    """The base of all errors here. The message is written for the user."""


class InputError(ShelfspaceError, ValueError):
    """A file, table, name or option is wrong. The message says where, what, and the way out."""


class FaultyTerm(InputError):
    """A constraint or a cost term raised, or returned what cannot be summed."""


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
