"""What an object's file needs of a run: how long it was within its limits, and its largest daily changes."""

from dataclasses import dataclass

import numpy as np

from dewscale._report.readings import conditions
from dewscale._report.readings.recording import Array, Mask, Recording
from dewscale_fw.extras.limits import RATES

Limits = dict[str, float | None]

_SETTINGS = ("rh_min_pct", "rh_max_pct", "air_min_c", "air_max_c")  # on the board, after "object_"
_MINUTES_A_DAY = 1440
_HOUR_S = 3600


@dataclass(frozen=True)
class Change:
    """The widest range within any 24 hours, and when its two ends were read."""

    size: float
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Exposure:
    """The three times add up to the time for which there were limits."""

    within_pct: float | None  # None if there never were any
    within_s: float
    outside_s: float
    unknown_s: float
    furthest_outside: float
    largest_daily_change: Change | None
    largest_daily_change_in_hourly_means: float | None  # without the air's brief ripples


@dataclass(frozen=True)
class Alarm:
    """All of one name. `text` is the first's."""

    text: str
    count: int
    first_s: float
    last_s: float


@dataclass(frozen=True)
class Record:
    limits: list[Limits]  # each with the `start_s` from which it held
    rh: Exposure
    air: Exposure
    unmeasured_s: float  # with no record of RH, or with only an estimate
    alarms: list[Alarm]


def limits(recording: Recording) -> dict[float, Limits]:
    """The object's limits from the start of the record, and from each change of them."""
    first_s, last_s = recording.t_s[[0, -1]].tolist()
    found: dict[float, Limits] = {}
    before = None
    for at_s in (first_s, *(seen_s for seen_s, _ in recording.configs if first_s < seen_s < last_s)):
        settings = recording.config_at(at_s)["settings"]
        rates = [24 * settings[name] / hours for name, hours in RATES.items() if settings.get(name)]
        now = {name: settings.get(f"object_{name}") for name in _SETTINGS}
        now["rh_pct_per_day"] = min(rates, default=None)
        if now != before:
            found[at_s] = before = now
    return found


def largest_daily_change(t_s: Array, values: Array) -> Change | None:
    from scipy.ndimage import maximum_filter1d  # SciPy is slow to load

    known = np.isfinite(values)
    if not known.any():
        return None
    t_s, values = t_s[known], values[known]
    # A clock that was set wrongly may leave a gap of years, and any gap of over a day is as good as another.
    minutes = np.append(0, np.diff(t_s // 60).clip(max=_MINUTES_A_DAY + 1).cumsum()).astype(int)
    extremes = np.full((2, minutes[-1] + 1), -np.inf)
    np.maximum.at(extremes[0], minutes, values)
    np.maximum.at(extremes[1], minutes, -values)
    middle = maximum_filter1d(extremes, _MINUTES_A_DAY + 1, mode="nearest").sum(axis=0).argmax()
    day = np.abs(minutes - middle) <= _MINUTES_A_DAY // 2
    ends_s = sorted(t_s[day][[values[day].argmin(), values[day].argmax()]].tolist())
    return Change(float(np.ptp(values[day])), *ends_s)


def _in_hourly_means(t_s: Array, values: Array) -> float | None:
    known = np.isfinite(values)
    hours, rows = np.unique((t_s[known] - t_s[0]) // _HOUR_S, return_inverse=True)
    change = largest_daily_change(hours * _HOUR_S, np.bincount(rows, values[known]) / np.bincount(rows))
    return change.size if change else None


def bounds(recording: Recording, low: str, high: str) -> tuple[Array, Array]:
    """Two of the limits at each reading, with NaN where one is not set."""
    listed = limits(recording)
    rows = np.searchsorted(list(listed), recording.t_s, side="right") - 1
    least, most = (np.array([each[name] for each in listed.values()], float)[rows] for name in (low, high))
    return least, most


def _exposure(recording: Recording, name: str, low: str, high: str, estimated: Mask) -> Exposure:
    """An estimate counts against the object if it is outside, but never for it."""
    values, (least, most) = recording[name], bounds(recording, low, high)
    limited = np.isfinite(least) | np.isfinite(most)
    beyond = np.nan_to_num(np.fmax(least - values, values - most)).clip(0)
    whole_s = float(np.diff(recording.t_s) @ limited[:-1])
    within_s = float(recording.held_s @ (limited & np.isfinite(values) & ~estimated & (beyond == 0)))
    outside_s = float(recording.held_s @ (beyond > 0))
    return Exposure(
        100 * within_s / whole_s if whole_s else None,
        within_s,
        outside_s,
        whole_s - within_s - outside_s,
        float(beyond.max()),
        largest_daily_change(recording.t_s, values),
        _in_hourly_means(recording.t_s, values),
    )


def _alarms(recording: Recording) -> list[Alarm]:
    found: dict[str, Alarm] = {}
    for event in recording.events:
        if event.kind == "alarm" and event.elapsed_s >= recording.t_s[0]:
            name = event.text.partition(":")[0]
            first = found.get(name, Alarm(event.text, 0, event.elapsed_s, 0))
            found[name] = Alarm(first.text, first.count + 1, first.first_s, event.elapsed_s)
    return list(found.values())


def summarise(recording: Recording) -> Record:
    blind = conditions.blind(recording)
    return Record(
        [{"start_s": at_s, **each} for at_s, each in limits(recording).items()],
        _exposure(recording, "rh_pct", "rh_min_pct", "rh_max_pct", blind),
        _exposure(recording, "dry_c", "air_min_c", "air_max_c", np.zeros_like(blind)),
        float(np.ptp(recording.t_s) - recording.held_s @ ~blind),
        _alarms(recording),
    )
