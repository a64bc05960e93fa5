"""The outer loop of a flux step: the temperature that the tray should have, for its water to follow."""

from dewscale_fw.control.humidity import LEAST_PA, MOST_PA
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.estimate.state import State
from dewscale_fw.psychro import dew_point_c

_CATCH_UP_H = 0.1  # a little longer than the time between weighings, so that no error is corrected twice
_CATCH_UP_LIMIT_G_PER_H = 2  # what an outage has moved is made up without a jolt of RH


def tray_aim_c(state: State, flux_g_per_h: float, target_g: float | None) -> float:
    """What gives the flux, plus what makes up for any error of mass."""
    if target_g is not None:
        limit = _CATCH_UP_LIMIT_G_PER_H
        flux_g_per_h += clamp((state.water_g - target_g) / _CATCH_UP_H, -limit, limit)
    aim_pa = state.vapour_pa + (flux_g_per_h - state.drain_g_per_h) / state.g_per_h_pa
    return dew_point_c(clamp(aim_pa, LEAST_PA, MOST_PA))
