"""The outer loop: the temperature that the tray should have, for the air to reach a goal."""

from math import log

from dewscale_fw.control import drive
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.estimate.state import State
from dewscale_fw.psychro import dew_point_c, saturation_growth_per_k, saturation_pa

# The time constant in which a small error dies away: this, and more for each kelvin of noise and each second
# of delay, since neither is known exactly.
_APPROACH_S, _APPROACH_S_PER_K, _APPROACH_PER_DELAY = 20, 5000, 0.5
_MOST_GAIN = 28  # a large chamber would need a rough drive for that
LEAST_PA, MOST_PA = 100, 20_000  # far out of reach; they only keep the arithmetic in range


def tray_aim_c(state: State, goal_pa: float, goal_pa_per_s: float) -> float:
    """What holds the goal, plus a push for the error that would be left if the tray braked hard from now."""
    if state.shut:  # the tray can do nothing for the air, and only gets ready
        return _tray_c(state, goal_pa)
    chamber_s, loop_s = state.chamber_s, drive.response_s(state) / 2
    lag_s = state.delay_s + state.surface_s
    # What the air must have beyond its own vapour pressure, to keep up with the goal.
    needed_pa = goal_pa_per_s * chamber_s - state.offset_pa
    hold_pa = goal_pa + needed_pa + goal_pa_per_s * (lag_s + loop_s)
    # Water that is on its way, and the surface's lag, will move the air by this whatever is done now.
    due_pa = state.delay_s * (state.arriving_pa - needed_pa)
    due_pa += state.surface_s * (state.surface_pa - goal_pa - needed_pa - goal_pa_per_s * state.delay_s)
    heading_pa = saturation_pa(state.heading_c)
    gap_pa = heading_pa - state.vapour_pa - needed_pa - goal_pa_per_s * lag_s
    pa_per_k = state.surface_share * heading_pa * saturation_growth_per_k(state.heading_c)
    brake_pa = pa_per_k * drive.fastest_k_per_s(state, warming=gap_pa < 0) * chamber_s
    size_pa = abs(gap_pa)
    coasting_pa = size_pa * (1 + loop_s / chamber_s) - brake_pa * log(1 + size_pa / brake_pa)
    error_pa = goal_pa - state.vapour_pa - due_pa / chamber_s - (coasting_pa if gap_pa > 0 else -coasting_pa)
    approach_s = _APPROACH_S + _APPROACH_S_PER_K * state.noise_k + _APPROACH_PER_DELAY * lag_s
    return _tray_c(state, hold_pa + min(chamber_s / approach_s, _MOST_GAIN) * error_pa)


def _tray_c(state: State, surface_pa: float) -> float:
    surface_c = dew_point_c(clamp(surface_pa, LEAST_PA, MOST_PA))
    return state.tray_c + (surface_c - state.heading_c) / state.surface_share
