"""The inner loop: the drive that brings the tray to a temperature."""

from dewscale_fw import peltier
from dewscale_fw.estimate.state import State

_RESPONSE_S = 14  # the closed loop's time constant: about twice the thermometer's lag,
_RESPONSE_PER_K = 3  # and longer by this share of the chamber's for each kelvin of noise, for a smooth drive
_MOST_RESPONSE_S = 60
_FLOOR_S = 8  # the floor has no noise, so the tray may make for it as fast as its thermometer allows
_SLOWEST_K_PER_S = 0.002  # a tray at the end of its range is still taken to move
# The drive gives way over a band below this temperature of the sink, so that a weak membrane trips nothing.
_SINK_C, _SINK_BAND_K = 52, 8


def response_s(state: State) -> float:
    return min(_RESPONSE_S + _RESPONSE_PER_K * state.noise_k * state.chamber_s, _MOST_RESPONSE_S)


def fastest_k_per_s(state: State, warming: bool) -> float:
    """How fast the tray can move now: with the drive off, or with all of it."""
    if warming:
        return max(state.idle_k_per_s + state.heater_k_per_s, _SLOWEST_K_PER_S)
    pumped_w = peltier.pumped_w(most_code(state), state.across_k)
    return max(state.k_per_j * pumped_w - state.idle_k_per_s, _SLOWEST_K_PER_S)


def most_code(state: State) -> int:
    return int(255 * min(max((_SINK_C - state.tray_c - state.across_k) / _SINK_BAND_K, 0), 1))


def watts_for(state: State, aim_c: float, floor_c: float) -> float:
    """The heat to pump, for the gap to close in `response_s`. No errors are summed, so none can wind up."""
    k_per_s = max((aim_c - state.tray_c) / response_s(state), (floor_c - state.tray_c) / _FLOOR_S)
    return (state.idle_k_per_s - k_per_s) / state.k_per_j
