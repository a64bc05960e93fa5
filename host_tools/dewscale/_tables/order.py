"""Put rows in the order of their times, one row to a moment."""

import numpy as np

from dewscale import DewscaleError
from dewscale._common.text import counted
from dewscale._common.times import format_clock
from dewscale._tables.calendar import DAY_S
from dewscale._tables.lines import name_lines
from dewscale._tables.numbers import Array

_HOUR_S = 3600.0
_CHANGING_MONTHS = (3, 4, 9, 10, 11)  # clocks change on a Sunday in these, before four in the morning
_SUNDAY = 3  # days after a Thursday, such as 1 January 1970
_MOST_CLASHES = 0.05  # as a share of the rows; a few come from a logger's restart
_YEAR_S = 365 * DAY_S
_LATEST_DEFAULT_S = 1.6e9  # a clock that has lost its power starts on a New Year's Day, before 2021
_REMEDY = (
    "If the file has several sensors or runs, keep one. "
    "If its times have lost their seconds or their AM and PM, export it again."
)


def with_midnights_dated(clock_s: Array, lines: Array, notes: list[str]) -> Array:
    """Some loggers write midnight under the date that is ending. Such a row fits only a day later."""
    before, after = np.append(np.nan, clock_s[:-1]), np.append(clock_s[1:], np.inf)
    later_s = clock_s + DAY_S
    fits = (clock_s % DAY_S < 60) & (later_s <= after)
    early = fits & (clock_s < before) & (before < later_s)
    if early.any():
        early[0] = fits[0] and after[0] - later_s[0] < DAY_S / 2
        where = name_lines(lines[early])
        notes.append(f"Midnight has the date of the day before, at {where}. That was allowed for.")
    return np.where(early, later_s, clock_s)


def on_a_set_clock(clock_s: Array, lines: Array, notes: list[str]) -> Array:
    """Which rows to keep: not those that lie years from the rest, because the clock was reset or misread."""
    ordered = np.sort(clock_s)
    steps = np.diff(ordered)
    cuts = ordered[1:][steps > max(_YEAR_S, 3 * steps[steps < _YEAR_S].sum())]
    if not len(cuts):
        return np.ones(len(clock_s), bool)
    eras = np.searchsorted(cuts, clock_s, "right")
    counts, firsts = np.bincount(eras), np.append(ordered[0], cuts)
    days = firsts.astype("M8[s]").astype("M8[D]")
    unset = (days == days.astype("M8[Y]")) & (firsts < _LATEST_DEFAULT_S) & (firsts < firsts[-1])
    main = int(np.argmax(np.where(unset, 0, counts)))
    # Two campaigns, years apart and in order, are a true record.
    wrong = (eras != main) & ((unset | (counts < 3))[eras] | (np.diff(eras) < 0).any())
    if not wrong.any() or counts[main] < 3:
        return np.ones(len(clock_s), bool)
    first = int(wrong.argmax())
    notes.append(
        f"The clock reads {format_clock(clock_s[first])} at line {lines[first]}, years from the rest, "
        f"as after a reset. The true time is not known, so Dewscale left out {name_lines(lines[wrong])}."
    )
    return np.asarray(~wrong)


def in_their_place(clock_s: Array, lines: Array, notes: list[str]) -> Array:
    """Which rows to keep: not a lone one that lies far outside the record, as after a slip of the pen."""
    if len(clock_s) < 5:
        return np.ones(len(clock_s), bool)
    before, own, after = clock_s[:-2], clock_s[1:-1], clock_s[2:]
    strays = np.pad((before < after) & (np.maximum(own - after, before - own) > 2 * DAY_S), 1)
    rest_s = clock_s[~strays]
    strays &= np.maximum(clock_s - rest_s.max(), rest_s.min() - clock_s) > 2 * DAY_S
    if strays.any():
        notes.append(
            f"A date does not fit the rows around it, so Dewscale left out {name_lines(lines[strays])}."
        )
    return ~strays


def without_summer_time(clock_s: Array, notes: list[str]) -> Array:
    """Rising local times, with the hours that the clocks skipped or repeated undone."""
    steps = np.diff(clock_s)
    if len(steps) < 3 or not 0 < (usual := np.median(steps)) <= _HOUR_S:
        return clock_s
    before = clock_s[:-1]
    months = before.astype("M8[s]").astype("M8[M]").astype(int) % 12 + 1
    night = (
        (before // DAY_S % 7 == _SUNDAY) & (before % DAY_S < 4 * _HOUR_S) & np.isin(months, _CHANGING_MONTHS)
    )
    leaps = np.where(night & (abs(abs(steps - usual) - _HOUR_S) < 1), steps - usual, 0)
    if leaps.any():
        day = np.datetime64(int(before[leaps != 0][0]), "s").astype("M8[D]")
        notes.append(f"The clock follows summer time, first changing on {day}. That was allowed for.")
    return np.asarray(clock_s - np.concatenate([[0], np.cumsum(np.round(leaps))]))


def merge(
    seconds: Array, values: dict[str, Array], lines: Array, notes: list[str]
) -> tuple[Array, dict[str, Array]]:
    """The row that stands for each distinct time, rising, and the row of each quantity's reading then."""
    steps = np.diff(seconds)
    if (steps > 0).all():
        return np.arange(len(seconds)), dict.fromkeys(values, np.arange(len(seconds)))
    order = np.argsort(seconds, kind="stable")
    fresh = np.concatenate([[True], np.diff(seconds[order]) > 0])
    moment = np.cumsum(fresh) - 1
    merged, clashes = {}, np.zeros(len(order), bool)
    for name, column in values.items():
        column = column[order]
        known = np.flatnonzero(~np.isnan(column))
        moments, firsts = np.unique(moment[known], return_index=True)
        merged[name] = order[fresh]
        merged[name][moments] = order[known[firsts]]
        clashes[known] |= column[known] != values[name][merged[name][moment[known]]]
    if clashes.sum() > max(1, _MOST_CLASHES * len(order)):
        line = lines[order[clashes]].min()
        raise DewscaleError(f"Line {line} has the time of an earlier row, but other readings. {_REMEDY}")
    back = np.flatnonzero(steps < 0)
    if len(back):
        # A block that is out of place makes three seams when it is moved. Two records that overlap make many.
        seams = (np.diff(order[fresh]) < 0).sum()
        if seams > 3 * len(back):
            raise DewscaleError(f"The time goes back at line {lines[back[0] + 1]}. {_REMEDY}")
        notes.append(f"The time goes back at line {lines[back[0] + 1]}. The rows were sorted.")
    if clashes.any():
        notes.append(f"Dewscale left out {counted(clashes.sum(), 'row')} with the same time as another.")
    return order[fresh], merged
