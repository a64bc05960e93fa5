"""The one writer of a run file."""

import contextlib
import json
import sqlite3
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from dewscale import DewscaleError
from dewscale._board.messages import STORED, Event, Reading
from dewscale._run import schema, timeline

_WAITING_LIMIT = 50_000  # records held in memory while the disk is full
_CHECKPOINT_S = 60  # a copy that is made without the log lacks no more than this
_BOOT = """INSERT INTO boots VALUES (?1, ?2, ?3)
    ON CONFLICT (boot) DO UPDATE SET first_s = min(first_s, ?2), last_s = max(last_s, ?3)"""


class CannotWrite(DewscaleError):
    """The file is whole and nothing has been forgotten; `commit` may be tried again."""


class Store:
    """Changes wait in memory and reach the file together, so it is whole whenever the program dies."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.parent.is_dir():
            raise DewscaleError(f"There is no folder {path.parent}.")
        if path.is_dir():
            raise DewscaleError(f"{path} is a folder. Name a file, such as {path / 'run.db'}.")
        self._lock = FileLock(f"{path.resolve()}.lock", thread_local=False)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise DewscaleError(
                f"Another monitor is recording into {path}. Stop that recording, or use another file."
            ) from None
        try:
            self._db = schema.connect(path, write=True)
        except DewscaleError:
            self._unlock()
            raise
        try:
            self.meta: dict[str, Any] = dict(self._db.execute("SELECT key, value FROM meta"))
            self._snapshots = dict(self._db.execute("SELECT kind, json FROM snapshots ORDER BY rowid"))
        except sqlite3.Error as error:
            self._db.close()
            self._unlock()
            raise schema.unreadable(path, error) from None
        self.before_commit: Callable[[], object] = lambda: None  # may add to `meta`
        self._real_path = path.resolve()
        self._committed_meta = dict(self.meta)
        self._checkpoint_due = time.monotonic() + _CHECKPOINT_S
        self._records: list[Reading | Event] = []
        self._rows: list[tuple[str, tuple[Any, ...]]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            self.commit()
        finally:
            schema.fold_in_log(self._db)
            self._db.close()
            self._unlock()

    def _unlock(self) -> None:
        with contextlib.suppress(OSError):  # while it is still held, so that it is never someone else's
            Path(self._lock.lock_file).unlink()
        self._lock.release()

    def boots(self) -> dict[int, timeline.Boot]:
        """The boots that have reached the file, placed in time."""
        try:
            return timeline.boots(self._db)
        except sqlite3.Error:
            return {}

    def claim(self, header: dict[str, Any]) -> None:
        """Tie the file to a board, or refuse a board that it does not belong to."""
        if self.meta.setdefault("board", header["board"]) != header["board"]:
            raise DewscaleError(
                f"{self.path} belongs to board {self.meta['board']}, not to {header['board']}. "
                "Use another file."
            )
        if self.meta.setdefault("era", header["era"]) != header["era"]:
            raise DewscaleError(
                f"The board's memory has been erased since {self.path} began. Use a new file."
            )

    def add(self, record: Reading | Event) -> None:
        """A record that is already in the file is ignored."""
        self._records.append(record)

    def anchor(self, boot: int, uptime_s: int, utc_s: float) -> None:
        self._rows.append(("INSERT OR IGNORE INTO anchors VALUES (?, ?, ?)", (boot, uptime_s, utc_s)))

    def snapshot(self, boot: int, uptime_s: int, kind: str, value: object) -> None:
        text = json.dumps(value, sort_keys=True)
        if self._snapshots.get(kind) != text:
            self._snapshots[kind] = text
            self._rows.append(("INSERT INTO snapshots VALUES (?, ?, ?, ?)", (boot, uptime_s, kind, text)))

    def commit(self) -> None:
        self.before_commit()
        if not (self._records or self._rows or self.meta != self._committed_meta):
            return
        try:
            if not self._real_path.exists():  # SQLite would go on writing to a file that nobody can open
                raise sqlite3.OperationalError("it has been moved or deleted")
            with self._db:
                self._write()
        except sqlite3.Error as error:
            if len(self._records) > _WAITING_LIMIT:
                # The place in the journal goes back too, so what matters of these is fetched again.
                self._records = []
                self.meta |= {key: self._committed_meta.get(key, 0) for key in ("place", "place_boot", "gap")}
            raise CannotWrite(
                f"Cannot write to {self.path} ({error}). Check that the disk has room and the file is in "
                "place. The board's journal keeps records meanwhile."
            ) from None
        self._records, self._rows, self._committed_meta = [], [], dict(self.meta)
        if time.monotonic() >= self._checkpoint_due:
            self._checkpoint_due = time.monotonic() + _CHECKPOINT_S
            with contextlib.suppress(sqlite3.Error):
                self._db.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()

    def _write_readings(self, readings: list[Reading]) -> None:
        """A column comes into being with its first value, so a part that is not fitted leaves no trace."""
        db, held = self._db, schema.columns(self._db)
        new = [n for n in STORED if n not in held and any(r.values.get(n) is not None for r in readings)]
        schema.widen(db, new)
        names = [name for name in STORED if name in held or name in new]
        db.executemany(
            f"""INSERT OR IGNORE INTO readings (boot, seq, uptime_s, {", ".join(names)})
            VALUES (?, ?, ?{", ?" * len(names)})""",
            [(*reading[:3], *map(reading.values.get, names)) for reading in readings],
        )
        db.executemany(
            f"""INSERT OR REPLACE INTO overview
            SELECT ?1, ?2, {", ".join(f"min({name}), max({name})" for name in schema.plotted(db))}
            FROM readings WHERE boot = ?1 AND uptime_s >= ?2 AND uptime_s < ?2 + {schema.BUCKET_S}""",
            {(r.boot, r.uptime_s - r.uptime_s % schema.BUCKET_S) for r in readings},
        )

    def _write(self) -> None:
        db = self._db
        db.execute("BEGIN")
        if readings := [record for record in self._records if isinstance(record, Reading)]:
            self._write_readings(readings)
        db.executemany(
            "INSERT OR IGNORE INTO events (boot, seq, uptime_s, kind, text) VALUES (?, ?, ?, ?, ?)",
            [record for record in self._records if isinstance(record, Event)],
        )
        uptimes: dict[int, list[int]] = {}
        for record in self._records:
            uptimes.setdefault(record.boot, []).append(record.uptime_s)
        db.executemany(_BOOT, [(boot, min(times), max(times)) for boot, times in uptimes.items()])
        for statement, values in self._rows:
            db.execute(statement, values)
        changed = self.meta.items() - self._committed_meta.items()
        db.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", sorted(changed))
