"""A new run file from what is left of a damaged one, and an account of what is not."""

import contextlib
import itertools
import json
import re
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dewscale import DewscaleError
from dewscale._board.messages import STORED, Event, Reading
from dewscale._common.times import format_duration, format_utc
from dewscale._run import schema, sqlite_pages
from dewscale._run.reader import Run
from dewscale._run.store import Store
from dewscale_fw.link.records import MODES

_BATCH = 20_000
_GAP_S = 90  # a board records at least once a minute
_LISTED_GAPS = 10
_KEPT_META = ("board", "era", "rig", "seed", "simulator", "damaged_lines")  # so the journal is fetched anew
# The other tables are worked out again from these.
_LOSSES = {
    "readings": "Some readings are lost.",
    "events": "Some events are lost, such as steps, alarms or notes.",
    "anchors": "Some readings of the computer's clock are lost, so dates may be estimates.",
    "snapshots": "Some records of the settings, calibration or programme are lost.",
    "meta": "Some particulars are lost, such as a simulation's rig.",
}


def _are_counts(*values: Any) -> bool:
    return all(isinstance(value, int) and 0 <= value < 1 << 32 for value in values)


def _are_numbers(values: list[Any]) -> bool:
    """A board sends few decimals, which damage is most unlikely to imitate."""
    decimals = [value for value in values if value is not None and not isinstance(value, int)]
    return all(
        isinstance(v, float) and abs(v) < 1e9 and abs(v * 1e4 - round(v * 1e4)) < 1e-4 for v in decimals
    )


class _Sorter:
    """Tells by a record's shape which table it came from, and stores it."""

    def __init__(self, store: Store) -> None:
        self._store = store
        with contextlib.closing(sqlite3.connect(":memory:")) as db:  # until the file's own schema turns up
            db.executescript(schema.CREATE)
            self._columns = schema.columns(db)[3:]
            self.roots: dict[str, int] = dict(db.execute("SELECT name, rootpage FROM sqlite_master"))
        self._first_columns = len(self._columns)
        self.ends_s: dict[int, int] = {}  # a boot's number: the uptime of its last record
        self.unnamed = False  # some readings had more values than the schema has names
        self._snapshots: dict[int, tuple[int, int, str, Any]] = {}

    def take(self, cell: sqlite_pages.Cell) -> None:
        match cell.rowid, cell.values:
            case None, [boot, uptime_s, seq, str(kind), str(text)] if _are_counts(boot, uptime_s, seq):
                self._store.add(Event(boot, seq, uptime_s, kind, text))
                if kind == "clock" and (told := re.search(r"\d+", text)):
                    self._store.anchor(boot, uptime_s, int(told[0]))
            case None, [boot, uptime_s, seq, mode, *numbers] if len(numbers) + 1 >= self._first_columns:
                if mode in MODES and _are_counts(boot, uptime_s, seq) and _are_numbers(numbers):
                    self.unnamed |= len(numbers) >= len(self._columns)
                    values = dict(zip(self._columns, (mode, *numbers), strict=False))
                    self._store.add(Reading(boot, seq, uptime_s, values))
            case None, [boot, uptime_s, int(utc_s) | float(utc_s)] if _are_counts(boot, uptime_s):
                if 0 <= utc_s < 1 << 33:
                    self._store.anchor(boot, uptime_s, utc_s)
            case None, [str(key), value] if key in _KEPT_META and "\0" not in str(value):
                self._store.meta[key] = value
            case int(boot), [None, int(), int(last_s)]:
                self.ends_s[boot] = last_s
            case int(rowid), [int(boot), int(uptime_s), str(kind), str(text)]:
                with contextlib.suppress(ValueError):
                    self._snapshots[rowid] = (boot, uptime_s, kind, json.loads(text))
            case int(), ["table", str(name), str(), int(root), str(sql)]:
                self.roots[name] = root
                if name == "readings":
                    self._columns = [word for word in re.findall(r"\w+", sql) if word in STORED]

    def finish(self) -> None:
        for _, (boot, uptime_s, kind, value) in sorted(self._snapshots.items()):
            self._store.snapshot(boot, uptime_s, kind, value)
            if kind == "header":
                self._store.meta = {key: value[key] for key in ("board", "era")} | self._store.meta


def _is_whole(root: int, children: dict[int, list[int]]) -> bool:
    """`children` has the pages that are whole. Each is taken out, so that damage cannot make this loop."""
    waiting = [root]
    while waiting and waiting[-1] in children:
        waiting += children.pop(waiting.pop())
    return not waiting


def _copy(file: sqlite_pages.File, store: Store) -> tuple[_Sorter, list[str]]:
    """With the names of the tables that were damaged."""
    sorter, count = _Sorter(store), 0
    children: dict[int, list[int]] = {}
    for page in file.pages():
        children.pop(page.number, None)
        if page.whole:
            children[page.number] = page.children
        for cell in page.cells:
            sorter.take(cell)
            if (count := count + 1) % _BATCH == 0:
                store.commit()
    sorter.finish()
    return sorter, [name for name in _LOSSES if not _is_whole(sorter.roots[name], children)]


def _gaps(run: Run, ends_s: dict[int, int]) -> Iterator[Event]:
    for boot, rows in run.readings(["seq"]):
        times_s = itertools.chain(
            [boot.first_s], (row[0] for row in rows), [ends_s.get(boot.number, boot.last_s)]
        )
        for from_s, to_s in itertools.pairwise(times_s):
            if to_s - from_s > _GAP_S:
                since = (
                    f"{format_utc(boot.utc_s(from_s))} (elapsed {format_duration(boot.offset_s + from_s)})"
                )
                text = f"No readings for {format_duration(to_s - from_s)} after {since}."
                yield Event(boot.number, 0, from_s, "gap", text)


def _account(new: Path, sorter: _Sorter, damaged: list[str]) -> list[str]:
    """It is also written into the new file, for whoever is handed that."""
    with Run(new, trusted=True) as run:
        readings = sum(1 for _, rows in run.readings(["seq"]) for _ in rows)
        events = sum(1 for _ in run.events())
        gaps = list(_gaps(run, sorter.ends_s)) if "readings" in damaged else []
        last = max(run.boots.values(), key=lambda boot: boot.number)
    losses = [_LOSSES[name] for name in damaged]
    if sorter.unnamed:
        losses.append("The readings of the optional parts are lost, since their names cannot be read.")
    if losses:
        with Store(new) as store:
            text = " ".join(["Saved from a damaged file.", *losses])
            for event in (*gaps, Event(last.number, 0, last.last_s, "warning", text)):
                store.add(event)
    end = format_utc(last.utc_s(last.last_s))
    return [
        f"Saved {readings:,} readings and {events:,} events into {new}, up to {end}.",
        *(losses or ["Nothing in the file was lost."]),
        *(gap.text for gap in gaps[:_LISTED_GAPS]),
        *['"dewscale export --events" lists the other gaps.'] * (len(gaps) > _LISTED_GAPS),
    ]


def salvage(old: Path, new: Path) -> list[str]:
    """Write `new`, which must not exist, and say what it holds and lacks."""
    if not old.is_file():
        raise DewscaleError(f"There is no run file {old}.")
    log, doubts = schema.log_of(old), []
    with old.open("rb") as main, log.open("rb") if log.is_file() else contextlib.nullcontext() as frames:
        file = sqlite_pages.File(main, frames)
        if header := file.header:
            schema.check_kind(old, header.application_id, header.user_version)
            if not frames and schema.expects_log(
                header.journal_mode == sqlite_pages.WRITE_AHEAD, header.schema_changes
            ):
                doubts.append(f"The newest records may be in {log.name}, which is not beside it.")
        store = Store(new)
        try:
            with store:
                sorter, damaged = _copy(file, store)
                store.commit()
                if not store.boots():
                    raise DewscaleError(" ".join([f"No record could be read from {old}.", *doubts]))
            return _account(new, sorter, damaged) + doubts
        except BaseException:
            new.unlink(missing_ok=True)
            raise
