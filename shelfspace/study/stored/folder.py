"""The records of one folder, which is left as it is."""

import json
import os
import sqlite3
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from shelfspace.errors import InputError
from shelfspace.study.entrant import Entrant
from shelfspace.study.environment import machine_text
from shelfspace.study.facts import Facts, Known
from shelfspace.study.store import STORE_NAME, Page, check_version, explained, trial_of
from shelfspace.study.stored.first_release import migrated
from shelfspace.study.stored.record import Record


@dataclass(frozen=True)
class Folder:
    records: list[Record]
    pages: list[Page]
    cautions: list[str]


def read_folder(folder: str | os.PathLike[str]) -> Folder:
    path = Path(folder) if Path(folder).suffix == ".sqlite" else Path(folder) / STORE_NAME
    if not path.is_file():
        raise InputError(f"{folder}: has no {STORE_NAME}: name a folder that was the --out of a study")
    with explained(path, "check that it can be read"), closing(_connect(path)) as db:
        db.row_factory = sqlite3.Row
        db.execute("BEGIN")  # A study may be writing.
        check_version(db, path)
        try:
            return _read(db, path)
        except (ValueError, TypeError, LookupError, AttributeError):
            raise sqlite3.DatabaseError("a run cannot be read") from None


def _connect(path: Path) -> sqlite3.Connection:
    """Only a connection that may write tidies away the files that SQLite keeps beside a store."""
    if os.access(path, os.W_OK) and os.access(path.parent, os.W_OK):
        mode = "mode=rw"
    else:
        mode = "mode=ro" if path.with_name(f"{path.name}-wal").exists() else "immutable=1"
    return sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True, timeout=60, isolation_level=None)


def _read(db: sqlite3.Connection, path: Path) -> Folder:
    tables = {name for (name,) in db.execute("SELECT name FROM sqlite_master")}
    if not tables >= {"runs", "pages"}:
        raise sqlite3.DatabaseError("it has no table of runs")
    pages = [Page(name, html, at, None) for name, html, at in db.execute("SELECT * FROM pages")]
    runs = {row["key"]: row for row in db.execute("SELECT * FROM runs ORDER BY rowid")}
    problems: dict[str, Facts] = {}
    uses = []
    if "uses" in tables:
        for row in db.execute("SELECT * FROM problems ORDER BY rowid"):
            referees, known = tuple(json.loads(row["referees"])), json.loads(row["known"])
            facts = Facts(**{**row, "referees": referees, "known": known and Known.of(known)})
            problems[facts.problem_id] = joined(problems.get(facts.problem_id, facts), facts)
        uses = db.execute("SELECT * FROM uses ORDER BY rowid").fetchall()
    records = [
        Record(
            problems[use["problem_id"]],
            Entrant(use["name"], use["solver"], run["time_limit"], run["package"] == "shelfspace"),
            run["seed"],
            trial_of(run),
            use["role"],
            run["cpu"],
            machine_text(run["cpu"], json.loads(run["libraries"])),
            use["revision"],
            use["asked"],
        )
        for use in uses
        if (run := runs.get(use["key"]))
    ]
    used = {use["key"] for use in uses}
    older, doubts = migrated([run for key, run in runs.items() if key not in used], pages)
    return Folder(older + records, pages, [f"{path.parent}: {doubt}" for doubt in doubts])


def joined(facts: Facts, more: Facts) -> Facts:
    """What two studies know of one problem."""
    referees = tuple(dict.fromkeys(facts.referees + more.referees))
    return replace(facts, referees=referees, known=more.known or facts.known)
