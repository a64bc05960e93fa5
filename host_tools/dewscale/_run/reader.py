"""Reading a run file, also while a monitor writes to it."""

import json
import sqlite3
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

from dewscale import _Caution
from dewscale._common.times import format_utc
from dewscale._run import schema, timeline
from dewscale_fw.board import parts

_FOR_EVER_S = 1 << 40


class RunEvent(NamedTuple):
    elapsed_s: int
    utc_s: float
    estimated: bool
    kind: str
    text: str


class Run:
    """The file as it stood when it was opened. Use it in a `with`, and briefly if the file is growing.

    It is first checked from end to end, unless it is `trusted`.
    """

    def __init__(self, path: Path, trusted: bool = False) -> None:
        self.path = path
        self._had_log = schema.log_of(path).exists()
        self._db = schema.connect(path, write=False)
        try:
            self._db.execute("BEGIN")
            if not trusted and self._db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise sqlite3.DatabaseError("parts of it cannot be read")
            self.meta: dict[str, Any] = dict(self._db.execute("SELECT key, value FROM meta"))
            self.columns = schema.columns(self._db)
            self.boots = timeline.boots(self._db)
            self.lacks_log = not self._had_log and self._expects_log()
        except sqlite3.Error as error:
            self.__exit__(None, error, None)
        self.length_s = max((boot.offset_s + boot.last_s for boot in self.boots.values()), default=0)
        if self.lacks_log:
            warnings.warn(self._lack(), _Caution, stacklevel=1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if self._had_log and not error:  # or a killed monitor's file would now look like a copy with no log
            schema.fold_in_log(self._db)
        self._db.close()
        if isinstance(error, sqlite3.Error):
            raise schema.unreadable(self.path, error) from None

    def _expects_log(self) -> bool:
        mode, changes = (
            self._db.execute(f"PRAGMA {n}").fetchone()[0] for n in ("journal_mode", "schema_version")
        )
        return schema.expects_log(mode == "wal", changes)

    def _lack(self) -> str:
        ends = [format_utc(boot.utc_s(boot.last_s)) for boot in self.boots.values()]
        return (
            f"{self.path} seems to be a copy of a file that was being recorded, made without its -wal file, "
            f"which has the newest records. {f'It ends at {ends[-1]}' if ends else 'It is empty'}. "
            "Copy both files, or export from the original."
        )

    def elapsed_s(self, utc_s: float) -> float:
        """When that moment fell, by the clock of the last boot that had begun by then."""
        if not (boots := list(self.boots.values())):
            return 0
        boot = next((each for each in reversed(boots) if each.utc_s(each.first_s) <= utc_s), boots[0])
        uptime_s = utc_s - boot.utc_s(0)
        return boot.offset_s + uptime_s + utc_s - boot.utc_s(uptime_s)  # the clock may since have been set

    def _spans(
        self, start_s: float, end_s: float
    ) -> Iterator[tuple[timeline.Boot, tuple[int, float, float]]]:
        for boot in self.boots.values():
            if boot.offset_s + boot.last_s >= start_s and boot.offset_s + boot.first_s <= end_s:
                yield boot, (boot.number, start_s - boot.offset_s, end_s - boot.offset_s)

    def readings(
        self, names: Sequence[str], start_s: float = 0, end_s: float = _FOR_EVER_S
    ) -> Iterator[tuple[timeline.Boot, sqlite3.Cursor]]:
        """Each boot with its rows in order: the uptime, then the named columns, or None for any it lacks."""
        names = [name if name in self.columns else "NULL" for name in names]
        query = f"""SELECT uptime_s, {", ".join(names)} FROM readings
            WHERE boot = ? AND uptime_s BETWEEN ? AND ? ORDER BY uptime_s, seq"""
        for boot, span in self._spans(start_s, end_s):
            yield boot, self._db.execute(query, span)

    def _events(self, query: str, values: Sequence[float] = ()) -> Iterator[RunEvent]:
        for number, uptime_s, kind, text in self._db.execute(query, values):
            boot = self.boots[number]
            yield RunEvent(boot.offset_s + uptime_s, boot.utc_s(uptime_s), boot.estimated, kind, text)

    def events(self) -> Iterator[RunEvent]:
        return self._events("SELECT boot, uptime_s, kind, text FROM events ORDER BY boot, uptime_s, seq")

    def latest_events(self, count: int) -> Iterator[RunEvent]:
        """The newest first, without the bookkeeping of the board's clock."""
        query = """SELECT boot, uptime_s, kind, text FROM events WHERE kind != 'clock'
            ORDER BY boot DESC, uptime_s DESC, seq DESC LIMIT ?"""
        return self._events(query, [count])

    def marks(self, start_s: float, end_s: float, width_s: int) -> Iterator[RunEvent]:
        """Events to mark on a plot: the first of each kind in each bin of that width."""
        query = f"""SELECT boot, min(uptime_s), kind, text FROM events
            WHERE boot = ? AND uptime_s BETWEEN ? AND ? AND kind != 'clock'
            GROUP BY uptime_s / {width_s}, kind ORDER BY 2"""
        for _, span in self._spans(start_s, end_s):
            yield from self._events(query, span)

    def snapshots(self, kind: str) -> list[tuple[int, Any]]:
        """Each version of the "header", "config" or "programme", with the elapsed time it was seen at."""
        rows = self._db.execute(
            "SELECT boot, uptime_s, json FROM snapshots WHERE kind = ? ORDER BY rowid", (kind,)
        )
        return [
            (self.boots[boot].offset_s + uptime_s if boot in self.boots else self.length_s, json.loads(text))
            for boot, uptime_s, text in rows
        ]

    def absent(self) -> set[str]:
        """The fields, flags and settings of the parts that were never fitted."""
        known = [parts.absent(config.get("settings", {})) for _, config in self.snapshots("config")]
        unused = set.intersection(*known) if known else set()
        # The journal may reach back to before the first settings that the monitor saw.
        plotted = [name for name in schema.plotted(self._db) if name in unused]
        query = "SELECT 1 FROM overview WHERE max_{} != 0 LIMIT 1"
        return set() if any(self._db.execute(query.format(name)).fetchone() for name in plotted) else unused

    def bin_width_s(self, start_s: float, end_s: float, bins: int) -> int:
        """The width of the bins of `envelope`."""
        width_s = max(int((min(end_s, self.length_s) - start_s) / bins), 1)
        return width_s if width_s < schema.BUCKET_S / 2 else -(-width_s // schema.BUCKET_S) * schema.BUCKET_S

    def envelope(
        self, start_s: float = 0, end_s: float = _FOR_EVER_S, bins: int = 1000
    ) -> dict[str, list[Any]]:
        """A stretch of the run for plotting, in about `bins` bins that keep their extremes.

        Gives `elapsed_s` and `utc_s`, and `min_NAME` and `max_NAME` for each column that is plotted.
        """
        width_s = self.bin_width_s(start_s, end_s, bins)
        coarse = width_s >= schema.BUCKET_S
        if coarse:
            start_s -= schema.BUCKET_S - 1
        names = [f"{end}_{name}" for name in schema.plotted(self._db) for end in ("min", "max")]
        extremes = ", ".join(f"{name[:3]}({name if coarse else name[4:]})" for name in names)
        query = f"""SELECT min(uptime_s), {extremes}
            FROM {"overview" if coarse else "readings"} WHERE boot = ? AND uptime_s BETWEEN ? AND ?
            GROUP BY uptime_s / {width_s} ORDER BY 1"""
        rows = []
        for boot, span in self._spans(start_s, end_s):
            for uptime_s, *values in self._db.execute(query, span):
                uptime_s = max(uptime_s, boot.first_s)
                rows.append((boot.offset_s + uptime_s, boot.utc_s(uptime_s), *values))
        return {name: [row[i] for row in rows] for i, name in enumerate(["elapsed_s", "utc_s", *names])}
