"""A table's readings on a time axis: what a replay follows, and what a report analyses."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np

from dewscale import DewscaleError
from dewscale._common.quantities import MASSES, QUANTITIES, SATURATED_UP_TO_PCT
from dewscale._common.text import counted
from dewscale._tables import glitches, order, selection
from dewscale._tables.cells import Cells, read_cells
from dewscale._tables.clock import Clock, Times
from dewscale._tables.columns import Columns
from dewscale._tables.hints import Hints
from dewscale._tables.lines import name_lines
from dewscale._tables.numbers import Array, Column
from dewscale._tables.plausibility import implied_rh_pct
from dewscale._tables.table import Table, open_table

_MOST_DECIMALS = 9
_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class Series:
    """Rows in the order of their times, each with at least one reading. A missing reading is NaN."""

    elapsed_s: Array  # from 0, strictly rising
    start: datetime | None  # None if the file has only elapsed time; aware if it gives a zone
    values: dict[str, Array]
    sources: dict[str, str]  # also for "time"
    notes: list[str]
    resolution: dict[str, float]  # the step in which each quantity is written
    lines: dict[str, Array]  # from which each quantity's readings came
    clock_s: Array | None = None  # each row's date and time as the file has it, in seconds since 1970
    specimen_g: float | None = None  # if the lines above the headings give it
    loss: bool = False  # the mass was written as a loss, and its sign has been turned


def _names(columns: Columns, name: str) -> list[str] | None:
    """The quantities from which one can be had."""
    ways = {
        "mass_g": [[mass] for mass in MASSES],
        "rh_pct": [["rh_pct"], ["dew_c", "dry_c"], ["wet_c", "dry_c"], ["target_rh_pct"]],
    }.get(name, [[name]])
    tests = (columns.in_use, columns.filled, columns.of)
    return next((way for has in tests for way in ways if all(map(has, way))), None)


def _choose(columns: Columns, need: Sequence[str], also: Sequence[str]) -> list[Column]:
    names: list[str] = []
    for name in need:
        if not (way := _names(columns, name)):
            raise columns.lacking(f"the {QUANTITIES[name].label}", QUANTITIES[name].option)
        names += way
    return columns.choose(list(dict.fromkeys([*names, *filter(columns.filled, also)])))


def _times(clock: Clock, cells: dict[int, list[str]], used: Array) -> Times:
    """By the first way that tells every row apart, or else the first that works at all."""
    found: list[Times] = []
    errors: list[DewscaleError] = []
    for way in clock.ways():
        try:
            found.append(way(cells))
        except DewscaleError as error:
            errors.append(error)
        else:
            steps = np.diff(found[-1].seconds[used])
            if (steps > 0).all() or (steps < 0).all():
                return found[-1]
            if (steps < 0).any() and (errors or len(found) > 1):
                found.pop()
    if not found:
        raise errors[0]
    return found[0]


def _resolution(values: Array, column: Column) -> float:
    written = (values[~np.isnan(values)][:10_000] - column.unit.offset) / column.unit.scale
    fits = (
        n for n in range(_MOST_DECIMALS) if np.allclose(written, written.round(n), rtol=1e-12, atol=1e-10)
    )
    return column.unit.scale * 10.0 ** -next(fits, _MOST_DECIMALS)


def _add_rh(
    values: dict[str, Array], sources: dict[str, str], steps: dict[str, float], notes: list[str]
) -> None:
    """Work out the RH where the file has none of its own, and bring a wet sensor's back to saturation."""
    if "rh_pct" not in values:
        name = next(name for name in ("dew_c", "wet_c", "target_rh_pct") if name in values)
        target = name == "target_rh_pct"
        values["rh_pct"] = values[name] if target else implied_rh_pct(name, values[name], values["dry_c"])
        sources["rh_pct"], steps["rh_pct"] = sources[name], steps[name]
        assumed = ", assuming the pressure at sea level" * (name == "wet_c")
        notes.append(f"There is no measured RH. It was taken from the {QUANTITIES[name].label}{assumed}.")
        if np.nanmedian(values["rh_pct"]) > SATURATED_UP_TO_PCT:
            raise DewscaleError(
                f"The {QUANTITIES[name].label} is above the dry bulb. Are their columns swapped?"
            )
    if over := int((values["rh_pct"] > 100).sum()):
        notes.append(f"Dewscale took {counted(over, 'reading')} of over 100 %RH to be 100.")
    values["rh_pct"] = np.clip(values["rh_pct"], 0, 100)


def _timed_rows(table: Table, cells: Cells, used: Array, times: Times) -> Array:
    """The rows that have a reading and a true time, the oldest first. They must all be of one room."""
    if (untimed := used & ~np.isfinite(times.seconds)).any():
        lacking = f"{counted(untimed.sum(), 'row')} with no time under {times.source}"
        first = f"The first is at line {cells.lines[untimed][0]}."
        if 2 * untimed.sum() > used.sum():
            raise DewscaleError(f"{table.path} has {lacking}, which is too many. {first}")
        table.notes.append(f"Dewscale left out {lacking}. {first}")
    rows = np.flatnonzero(used & ~untimed)
    places = selection.label_places(table)
    for name, values in cells.values.items():
        own = rows[~np.isnan(values[rows])]
        labels = {place: [cells.texts[place][row] for row in own.tolist()] for place in places}
        selection.check_one_owner(table, labels, times.seconds[own], values[own], name in MASSES)
    if np.sign(np.diff(times.seconds[rows])).sum() < 0:  # the newest is first
        rows = rows[::-1]
    if table.stacked:  # one sensor's rows may all come before the next's
        rows = rows[np.argsort(times.seconds[rows], kind="stable")]
    if times.dated and len(rows):
        rows = rows[order.on_a_set_clock(times.seconds[rows], cells.lines[rows], table.notes)]
        rows = rows[order.in_their_place(times.seconds[rows], cells.lines[rows], table.notes)]
    return rows


def _leave_out_glitches(series: Series, failed: dict[str, Array], replayed: bool) -> None:
    for name, found in glitches.find(series.elapsed_s, series.values, failed, replayed).items():
        if found.any():
            values, lines = series.values[name], series.lines[name][found]
            example = f"{values[found][0]:.4g} {'%RH' if name == 'rh_pct' else '°C'}"
            series.notes.append(
                f"A sensor gave a glitch or error code, such as {example}. "
                f"Dewscale left out {name_lines(lines)}."
            )
            values[found] = np.nan


def read_series(
    path: Path,
    need: Sequence[str],
    also: Sequence[str] = (),
    hints: Hints | None = None,
    replayed: bool = False,
) -> Series:
    """The quantities in `need`, and those in `also` that the file has, each in its own unit.

    `mass_g` may come as any of `MASSES`. A record that is to be `replayed` is screened more strictly.
    """
    hints = hints or Hints()
    table = open_table(path, hints, paired=False)
    columns, notes = Columns(table), table.notes
    chosen, clock = _choose(columns, need, also), Clock(columns, hints.dates)
    clock.ways()  # a table with no time is refused before it is read
    cells = read_cells(table, chosen, clock.places | set(selection.label_places(table)))
    used = np.asarray(~np.isnan(list(cells.values.values())).all(axis=0))
    times = _times(clock, cells.texts, used)
    rows = _timed_rows(table, cells, used, times)
    for column in chosen:
        if np.isnan(cells.values[column.name][rows]).all():
            raise DewscaleError(f"{path} has no readings under {column.heading!r}.")
    lines, clock_s = cells.lines[rows], times.seconds[rows]
    zone_s = np.broadcast_to(times.zone_s, cells.lines.shape)[rows]
    if times.dated:
        clock_s = order.with_midnights_dated(clock_s, lines, notes)
    if not np.isnan(zone_s).any():
        seconds = clock_s - zone_s
    else:
        seconds = order.without_summer_time(clock_s, notes) if times.dated else clock_s
    kept, taken = order.merge(
        seconds, {name: column[rows] for name, column in cells.values.items()}, lines, notes
    )

    values = {name: cells.values[name][rows[own]] for name, own in taken.items()}
    sources = {"time": times.source} | {column.name: column.source() for column in chosen}
    steps = {column.name: _resolution(values[column.name], column) for column in chosen}
    if "rh_pct" in need:
        _add_rh(values, sources, steps, notes)
    zone = None if np.isnan(zone_s[kept[0]]) else timezone(timedelta(seconds=float(zone_s[kept[0]])))
    start = (_EPOCH + timedelta(seconds=clock_s[kept[0]])).replace(tzinfo=zone) if times.dated else None
    series = Series(
        seconds[kept] - seconds[kept[0]], start, values, sources, notes, steps,
        {name: lines[taken.get(name, kept)] for name in values}, clock_s[kept] if times.dated else None,
        columns.preamble.specimen_g(), any(column.loss for column in chosen),
    )  # fmt: skip
    failed = {name: cells.failed.get(name, ~used)[rows[taken.get(name, kept)]] for name in values}
    _leave_out_glitches(series, failed, replayed)
    return series
