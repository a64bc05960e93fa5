"""The part of a record that `--from` and `--to` choose."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from math import inf

from dewscale import DewscaleError
from dewscale._common.times import parse_duration

Calendar = Callable[[datetime], float]  # gives the seconds into a record at which a moment fell


def _bound_s(option: str, text: str, calendar: Calendar | None) -> float:
    with suppress(DewscaleError):
        return parse_duration(text)
    words = text.strip().removesuffix("UTC").strip() + "Z" * text.strip().endswith("UTC")
    try:
        moment = datetime.fromisoformat(words)
    except ValueError:
        raise DewscaleError(
            f'{option} "{text}" is not a date or a length of time. Write it like 2015-01-31, '
            '"2015-01-31 06:00" or 3d.'
        ) from None
    if calendar is None:
        raise DewscaleError(
            f"The record has no dates, so give {option} as a time from its start, such as 36h."
        )
    if option == "--to":
        with suppress(ValueError, OverflowError):
            moment = datetime.combine(date.fromisoformat(words), time.min) + timedelta(days=1)
    try:
        return calendar(moment)
    except (ValueError, OverflowError, OSError):
        raise DewscaleError(f'{option} "{text}" is beyond the dates that this computer knows.') from None


@dataclass(frozen=True)
class Period:
    """Each bound is a time into the record or a date, and is included. A date alone is its whole day."""

    start: str | None = None
    end: str | None = None
    local: bool = False  # whether a run's dates are in this computer's time zone, and not in UTC

    def bounds_s(self, calendar: Calendar | None) -> tuple[float, float]:
        """In seconds into the record. One that has no dates has no `calendar`."""
        start_s = _bound_s("--from", self.start, calendar) if self.start else 0
        end_s = _bound_s("--to", self.end, calendar) if self.end else inf
        if self.start and self.end and end_s <= start_s:
            raise DewscaleError(f"--to {self.end} is not later than --from {self.start}.")
        return start_s, end_s
