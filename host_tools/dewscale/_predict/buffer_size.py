"""How much of a buffer keeps a case within its limits. Many masses are tried in each pass of the solver."""

from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np

from dewscale._moisture.enclosure import Course
from dewscale._predict import simulation
from dewscale._predict.case import Case, band

_FIRST_SHARES = np.geomspace(1e-5, 1, 11)  # of the mass that would fill the space
_BETWEEN = 8  # masses in each later pass, which leaves the answer within 1.5 % after two
_ROUNDING_PCT = 1e-6


@dataclass(frozen=True)
class BufferSize:
    name: str
    mass_kg: float | None  # None if no mass will do
    safe_mass_kg: float | None  # which keeps the whole band within the limits
    reason: str | None = None


def _holds(case: Case, course: Course, masses_kg: list[float]) -> dict[float, tuple[bool, bool]]:
    """For each mass, whether the likeliest RH stays within the limits, and whether its whole band does."""
    assert case.limits_pct
    low_pct, high_pct = case.limits_pct[0] - _ROUNDING_PCT, case.limits_pct[1] + _ROUNDING_PCT
    holds = np.ones((3, len(masses_kg)), bool)
    for block in simulation.blocks_pct([case.with_buffer(mass_kg) for mass_kg in masses_kg], course):
        curves = np.array(band(block)).clip(0, 100)
        holds &= ((curves >= low_pct) & (curves <= high_pct)).all(axis=1)
        if not holds[0].any():
            break
    return {kg: (bool(each[0]), bool(each.all())) for kg, each in zip(masses_kg, holds.T, strict=True)}


def _bracket(tried: dict[float, tuple[bool, bool]], test: int) -> tuple[float, float] | None:
    """The least mass that passes, and the one before it."""
    if passing := [mass_kg for mass_kg, holds in tried.items() if holds[test]]:
        return max((mass_kg for mass_kg in tried if mass_kg < min(passing)), default=0), min(passing)
    return None


def _rounded_up(mass_kg: float) -> float:
    places = 2 - floor(log10(mass_kg or 1))
    return round(ceil(mass_kg * 10.0**places) / 10.0**places, places)


def find(case: Case, course: Course) -> BufferSize:
    """Of the case's first buffer. One with an area keeps it, so more of it makes a deeper bed."""
    assert case.limits_pct
    assert case.start_rh_pct is not None
    buffer, (low_pct, high_pct) = case.buffers[0], case.limits_pct
    if not low_pct <= case.start_rh_pct <= high_pct:
        reason = f"The space starts at {case.start_rh_pct:.1f} %RH. Set start_rh_pct within the limits."
        return BufferSize(buffer.name, None, None, reason)
    full_kg = case.volume_m3 * buffer.substance.density_kg_per_m3
    tried = _holds(case, course, [0, *(full_kg * _FIRST_SHARES).tolist()])
    for _ in range(2):
        brackets = {each for test in (0, 1) if (each := _bracket(tried, test)) and each[0]}
        if masses_kg := [kg for each in brackets for kg in np.geomspace(*each, _BETWEEN + 2)[1:-1].tolist()]:
            tried |= _holds(case, course, masses_kg)
    likeliest, safe = (each and _rounded_up(each[1]) for each in (_bracket(tried, 0), _bracket(tried, 1)))
    if likeliest is None:
        reason = (
            "Not even a space full of it would do. Seal the case better, steady its temperature, give the "
            "buffer more area, or change it sooner (--to)."
        )
        return BufferSize(buffer.name, None, None, reason)
    return BufferSize(buffer.name, likeliest, safe)
