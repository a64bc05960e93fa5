"""A record of the air, from a logger's table or from a run file."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from dewscale import DewscaleError
from dewscale._common.text import counted
from dewscale._common.times import format_clock
from dewscale._moisture.enclosure import check_steps
from dewscale._moisture.specimen import Array
from dewscale._predict.case import roughly
from dewscale._programme.replay import selection
from dewscale._programme.replay.summary import describe_gaps
from dewscale._report import files
from dewscale._report.readings import recording
from dewscale._tables.hints import Hints
from dewscale._tables.series import Series, read_series

_LEAST_SHARED = 10  # readings of an inside logger, during the record of the outside


@dataclass(frozen=True)
class Record:
    """Straight lines cross its holes."""

    name: str
    t_s: Array  # from 0
    rh_pct: Array
    air_c: Array | None
    clock_s: Array | None  # each row's date and time by the logger's own clock, in seconds since 1970
    start_utc_s: float | None  # if its time zone is known
    notes: list[str]

    def date(self, t_s: float) -> str | None:
        return None if self.clock_s is None else format_clock(float(np.interp(t_s, self.t_s, self.clock_s)))

    def when(self, t_s: float) -> str:
        date = self.date(t_s)
        elapsed = f"after {roughly(t_s)}" if t_s > 30 else "at the start"
        return f"{elapsed}, on {date}" if date else elapsed

    def repeated(self, times: int) -> "Record":
        check_steps(times * len(self.t_s) * (times > 1))
        shifts_s = np.arange(times) * (self.t_s[-1] + np.median(np.diff(self.t_s)))
        return replace(
            self,
            t_s=np.add.outer(shifts_s, self.t_s).ravel(),
            rh_pct=np.tile(self.rh_pct, times),
            air_c=None if self.air_c is None else np.tile(self.air_c, times),
            clock_s=None if self.clock_s is None else np.add.outer(shifts_s, self.clock_s).ravel(),
        )

    def part(self, first_s: float, last_s: float) -> "Record":
        """Between two moments, which become its first row and its last."""
        t_s = np.array([first_s, *self.t_s[(self.t_s > first_s) & (self.t_s < last_s)], last_s])
        rh_pct = np.interp(t_s, self.t_s, self.rh_pct)
        air_c, clock_s = (v if v is None else np.interp(t_s, self.t_s, v) for v in (self.air_c, self.clock_s))
        start_utc_s = self.start_utc_s and self.start_utc_s + first_s
        return Record(self.name, t_s - first_s, rh_pct, air_c, clock_s, start_utc_s, self.notes)


def _of_run(path: Path) -> Series:
    run = recording.load(path)
    if not run.has("rh_pct"):
        raise DewscaleError(f"{path} has no readings of RH.")
    t_s, rows = np.unique(run.t_s - run.t_s[0], return_index=True)
    values = {name: run[name][rows] for name in ("rh_pct", "dry_c")}
    start_s = run.start_utc_s or 0
    return Series(t_s, datetime.fromtimestamp(start_s, UTC), values, {}, [], {}, {}, start_s + t_s)


def _filled(t_s: Array, values: Array) -> Array:
    known = ~np.isnan(values)
    return np.interp(t_s, t_s[known], values[known])


def read(path: Path, hints: Hints, start: str | None = None, end: str | None = None) -> Record:
    if not path.exists():
        raise DewscaleError(f"There is no file {path}.")
    is_run = files.is_run(path)
    series = _of_run(path) if is_run else read_series(path, ["rh_pct"], ["dry_c"], hints)
    part = selection.choose(series, start, end)
    if zeros := int((part.rh_pct == 0).sum()):
        series.notes.append(
            f"The record has {counted(zeros, 'reading')} of 0 %RH. A failed sensor may read so, "
            "but they were used."
        )
    gaps, gapped = describe_gaps(part)
    zoned = series.start if series.start and series.start.tzinfo else None
    return Record(
        path.name,
        part.seconds,
        np.clip(_filled(part.seconds, part.rh_pct), 0, 100),
        None if part.air_c is None else _filled(part.seconds, part.air_c),
        part.clock_s,
        zoned.timestamp() + part.offset_s if zoned else None,
        [f"{path.name}: {note}" for note in [*series.notes, *[gaps] * gapped]],
    )


def _lead_s(outside: Record, inside: Record) -> tuple[float, list[str]]:
    """How long the outside logger had run when the inside one began, and what was assumed."""
    if outside.start_utc_s is not None and inside.start_utc_s is not None:
        return inside.start_utc_s - outside.start_utc_s, []
    if outside.clock_s is None or inside.clock_s is None:
        return 0, ["One of the two records has no dates, so they are taken to begin together."]
    both_s = max(outside.clock_s[0], inside.clock_s[0])  # a clock may be put forward between their starts
    outside_s, inside_s = (
        record.t_s[row] + both_s - clock_s[row]
        for record, clock_s in ((outside, outside.clock_s), (inside, inside.clock_s))
        for row in [np.abs(clock_s - both_s).argmin()]
    )
    one_zoned = (outside.start_utc_s is None) != (inside.start_utc_s is None)
    note = "Only one of the two records gives its time zone. Their clocks are taken to agree."
    return float(outside_s - inside_s), [note] * one_zoned


def overlap(outside: Record, inside: Record) -> tuple[Record, Record]:
    """The time that two records share."""
    lead_s, notes = _lead_s(outside, inside)
    first_s, last_s = max(lead_s, 0), min(lead_s + inside.t_s[-1], outside.t_s[-1])
    shared = (inside.t_s + lead_s >= first_s) & (inside.t_s + lead_s <= last_s)
    if shared.sum() < _LEAST_SHARED:
        spans = [f" {r.name} runs from {r.date(0)} to {r.date(r.t_s[-1])}." for r in (outside, inside)]
        raise DewscaleError(
            f"Only {shared.sum()} readings of {inside.name} fall within {outside.name}, and it takes "
            f"{_LEAST_SHARED}.{''.join(spans) if lead_s else ''}"
        )
    inside = replace(inside, notes=inside.notes + notes)
    return outside.part(first_s, last_s), inside.part(first_s - lead_s, last_s - lead_s)
