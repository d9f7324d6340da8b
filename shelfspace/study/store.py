"""Finished runs in a SQLite file. Each is committed as it ends, so an interruption loses none."""

import json
import os
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shelfspace.errors import InputError
from shelfspace.model.arrays import Floats
from shelfspace.reports.text import finite
from shelfspace.study.environment import cpu, library_versions
from shelfspace.study.trial import FAULTS, Trial

FORMAT_VERSION = 1
_PATIENCE = 60.0
_TABLES = (
    """CREATE TABLE runs (
        key TEXT PRIMARY KEY, store TEXT, category TEXT, solver TEXT, options TEXT, package TEXT,
        version TEXT, seed INTEGER, time_limit REAL, status TEXT, message TEXT, seconds REAL, objective REAL,
        bound REAL, facings TEXT, shelves TEXT, progress TEXT, diagnostics TEXT, libraries TEXT, cpu TEXT,
        finished TEXT)""",
    "CREATE TABLE pages (name TEXT PRIMARY KEY, html TEXT, finished TEXT)",
)
#: What each page was made from. Older stores lack this table, and older releases ignore it.
_COVERAGE = "CREATE TABLE IF NOT EXISTS coverage (page TEXT PRIMARY KEY, runs TEXT)"
_IS_SOUND = f"status NOT IN {FAULTS}"


class Page(NamedTuple):
    name: str
    html: str
    finished: str
    #: How many runs of each solver its study asked for, if that is known.
    runs: Mapping[str, int] | None


class Store:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        self._path, self.report = self.folder / "runs.sqlite", self.folder / "report.html"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"--out {folder}: cannot be used as a folder: {error.strerror}") from None
        with self._explained():
            self._db = sqlite3.connect(self._path, timeout=_PATIENCE, isolation_level=None)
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
            (version,) = self._db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{self._path}: has format version {version}, and this shelfspace reads up to "
                    f"{FORMAT_VERSION}: upgrade shelfspace, or choose another --out"
                )
            if version == 0:
                if self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
                    raise sqlite3.DatabaseError("it holds other tables")
                for statement in (*_TABLES, f"PRAGMA user_version = {FORMAT_VERSION}"):
                    self._db.execute(statement)
            self._db.execute(_COVERAGE)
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
        columns = "status, message, seconds, objective, bound, progress, diagnostics"
        with self._explained():
            row = self._db.execute(
                f"SELECT {columns} FROM runs WHERE key = ? AND {_IS_SOUND}", [key]
            ).fetchone()
            if row is None:
                return None
            status, message, seconds, objective, bound, progress, diagnostics = row
            try:
                recorded = {name: _rows(pairs, 2) for name, pairs in json.loads(diagnostics).items()}
                points = _rows(json.loads(progress), 3)
                return Trial(status, message, float(seconds), objective, bound, points, recorded)
            except (ValueError, TypeError, AttributeError):
                raise sqlite3.DatabaseError("a run cannot be read") from None

    def put(self, key: str, trial: Trial, about: Mapping[str, object]) -> None:
        """`about` has the columns that a `Trial` lacks. A sound run that is already stored stays."""
        row = {"key": key, **about, **vars(trial), "libraries": library_versions(), "cpu": cpu()}
        row["finished"] = _now()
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
            self._db.execute("INSERT OR REPLACE INTO pages VALUES (?, ?, ?)", [name, html, _now()])
            self._db.execute("INSERT OR REPLACE INTO coverage VALUES (?, ?)", [name, json.dumps(runs)])
            return self._pages(name)

    def _pages(self, first: str) -> list[Page]:
        query = "SELECT pages.*, runs FROM pages LEFT JOIN coverage ON page = name ORDER BY name != ?"
        rows = self._db.execute(query, [first])
        return [Page(name, html, at, runs and json.loads(runs)) for name, html, at, runs in rows]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise InputError(
                f"{self._path}: cannot be used: {error}. The runs stored so far are kept: free some disk "
                "space or check the folder's permissions, and give the same command again"
            ) from None
        except sqlite3.DatabaseError as error:
            raise InputError(
                f"{self._path}: is damaged, or is no store of runs ({error}): move it away to start afresh, "
                "or choose another --out"
            ) from None


def _json(value: object) -> str:
    def plain(item: object) -> object:
        if not isinstance(item, np.ndarray):
            return str(item)
        return item.tolist() if np.isfinite(item).all() else finite(item.tolist())

    return json.dumps(finite(value), default=plain, separators=(",", ":"), skipkeys=True)


def _rows(values: ArrayLike, width: int) -> Floats:
    return np.array(values, dtype=np.float64).reshape(-1, width)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
