"""Finished runs in a SQLite file. Each is committed as it ends, so an interruption loses none."""

import json
import os
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.errors import InputError
from shelfspace.model.arrays import Floats
from shelfspace.reports.text import finite
from shelfspace.study.entrant import Entrant
from shelfspace.study.environment import cpu, library_versions
from shelfspace.study.facts import Facts
from shelfspace.study.trial import FAULTS, Trial

FORMAT_VERSION = 1
STORE_NAME, REPORT_NAME = "runs.sqlite", "report.html"
#: Why a study made a run. Only the first kind is reported.
Role = Literal["compared", "reference", "search"]
_PATIENCE = 60.0
_TABLES = (
    """CREATE TABLE runs (
        key TEXT PRIMARY KEY, store TEXT, category TEXT, solver TEXT, options TEXT, package TEXT,
        version TEXT, seed INTEGER, time_limit REAL, status TEXT, message TEXT, seconds REAL, objective REAL,
        bound REAL, facings TEXT, shelves TEXT, progress TEXT, diagnostics TEXT, libraries TEXT, cpu TEXT,
        finished TEXT)""",
    "CREATE TABLE pages (name TEXT PRIMARY KEY, html TEXT, finished TEXT)",
)
#: A store of release 1.0.0 lacks these, and that release ignores them.
_LATER_TABLES = (
    "CREATE TABLE IF NOT EXISTS coverage (page TEXT PRIMARY KEY, runs TEXT)",
    """CREATE TABLE IF NOT EXISTS problems (
        problem_id TEXT, store TEXT, category TEXT, product_count INTEGER, empty_objective REAL,
        referees TEXT, known TEXT, PRIMARY KEY (problem_id, referees, known))""",
    """CREATE TABLE IF NOT EXISTS uses (
        key TEXT, name TEXT, role TEXT, problem_id TEXT, solver TEXT, revision TEXT, asked INTEGER,
        PRIMARY KEY (key, name, role))""",
    "CREATE INDEX IF NOT EXISTS uses_by_turn ON uses (asked)",
)
_IS_SOUND = f"status NOT IN {FAULTS}"


class Page(NamedTuple):
    name: str
    html: str
    finished: str
    #: How many runs of each solver its study asked for, if that is known.
    runs: Mapping[str, int] | None


class Use(NamedTuple):
    """That a study asked for a run. One run can serve under several names, and as a reference too."""

    key: str
    problem: Facts
    by: Entrant
    revision: str


class Store:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        self._path, self.report = self.folder / STORE_NAME, self.folder / REPORT_NAME
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"--out {folder}: cannot be used as a folder: {error.strerror}") from None
        with self._explained():
            self._db = sqlite3.connect(self._path, timeout=_PATIENCE, isolation_level=None)
            self._db.row_factory = sqlite3.Row
            try:
                self._prepare()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._db.close()

    def _prepare(self) -> None:
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            if check_version(self._db, self._path) == 0:
                if self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
                    raise sqlite3.DatabaseError("it holds other tables")
                for statement in (*_TABLES, f"PRAGMA user_version = {FORMAT_VERSION}"):
                    self._db.execute(statement)
            for statement in _LATER_TABLES:
                self._db.execute(statement)
        # A write-ahead log makes a commit cheap. SQLite does not wait its turn to switch to one.
        deadline = time.monotonic() + _PATIENCE
        while True:
            try:
                self._db.execute("PRAGMA journal_mode = WAL")
                break
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)
        self._db.execute("PRAGMA synchronous = NORMAL")

    def get(self, key: str) -> Trial | None:
        """The stored run, unless it failed."""
        with self._explained():
            row = self._db.execute(f"SELECT * FROM runs WHERE key = ? AND {_IS_SOUND}", [key]).fetchone()
            return None if row is None else trial_of(row)

    def note(self, uses: Sequence[Use], role: Role) -> None:
        """Keep what a report needs beside the runs themselves."""
        problems = [
            (
                facts.problem_id,
                facts.store,
                facts.category,
                facts.product_count,
                facts.empty_objective,
                _json(facts.referees),
                _json(facts.known and vars(facts.known)),
            )
            for facts in dict.fromkeys(use.problem for use in uses)
        ]
        with self._explained(), self._db:
            self._db.execute("BEGIN IMMEDIATE")
            (turn,) = self._db.execute("SELECT coalesce(max(asked), 0) + 1 FROM uses").fetchone()
            self._db.executemany("INSERT OR IGNORE INTO problems VALUES (?, ?, ?, ?, ?, ?, ?)", problems)
            self._db.executemany(
                "INSERT INTO uses VALUES (?, ?, ?, ?, ?, ?, ?) "
                "ON CONFLICT (key, name, role) DO UPDATE SET asked = excluded.asked",
                [
                    (key, by.name, role, on.problem_id, by.text, revision, turn)
                    for key, on, by, revision in uses
                ],
            )

    def put(self, key: str, trial: Trial, about: Mapping[str, object]) -> None:
        """`about` has the columns that a `Trial` lacks. A sound run that is already stored stays."""
        row = {"key": key, **about, **vars(trial), "libraries": library_versions(), "cpu": cpu()}
        row["finished"] = now()
        for name in ("options", "facings", "shelves", "progress", "diagnostics", "libraries"):
            row[name] = None if row[name] is None else _json(row[name])
        with self._explained():
            self._db.execute(
                f"INSERT OR REPLACE INTO runs ({', '.join(row)}) SELECT :{', :'.join(row)} "
                f"WHERE NOT EXISTS (SELECT 1 FROM runs WHERE key = :key AND {_IS_SOUND})",
                row,
            )

    def page(self, name: str) -> Page | None:
        with self._explained():
            return next((page for page in self._pages(name) if page.name == name), None)

    def add_page(self, name: str, html: str, runs: Mapping[str, int]) -> list[Page]:
        """Keep a page of the report. Returns every page, this one first."""
        with self._explained():
            self._db.execute("INSERT OR REPLACE INTO pages VALUES (?, ?, ?)", [name, html, now()])
            self._db.execute("INSERT OR REPLACE INTO coverage VALUES (?, ?)", [name, json.dumps(runs)])
            return self._pages(name)

    def _pages(self, first: str) -> list[Page]:
        query = "SELECT pages.*, runs FROM pages LEFT JOIN coverage ON page = name ORDER BY name != ?"
        rows = self._db.execute(query, [first])
        return [Page(name, html, at, runs and json.loads(runs)) for name, html, at, runs in rows]

    def _explained(self) -> AbstractContextManager[None]:
        return explained(
            self._path,
            "free some disk space or check the folder's permissions, and give the same command again",
        )


def check_version(db: sqlite3.Connection, path: Path) -> int:
    (version,) = db.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, and this shelfspace reads up to {FORMAT_VERSION}: "
            "upgrade shelfspace, or use another folder"
        )
    return version


def trial_of(row: sqlite3.Row) -> Trial:
    try:
        recorded = {name: _rows(pairs, 2) for name, pairs in json.loads(row["diagnostics"]).items()}
        figures = float(row["seconds"]), row["objective"], row["bound"]
        return Trial(row["status"], row["message"], *figures, _rows(json.loads(row["progress"]), 3), recorded)
    except (ValueError, TypeError, AttributeError):
        raise sqlite3.DatabaseError("a run cannot be read") from None


@contextmanager
def explained(path: Path, remedy: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise InputError(
            f"{path}: cannot be used: {error}. The runs stored so far are kept: {remedy}"
        ) from None
    except sqlite3.DatabaseError as error:
        raise InputError(
            f"{path}: is damaged, or is no store of runs ({error}): move it away to start afresh, "
            "or use another folder"
        ) from None


def _json(value: object) -> str:
    def plain(item: object) -> object:
        if not isinstance(item, np.ndarray):
            return str(item)
        return item.tolist() if np.isfinite(item).all() else finite(item.tolist())

    return json.dumps(finite(value), default=plain, separators=(",", ":"), skipkeys=True)


def _rows(values: ArrayLike, width: int) -> Floats:
    return np.array(values, dtype=np.float64).reshape(-1, width)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
