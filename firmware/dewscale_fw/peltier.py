"""A nominal 10 A thermoelectric module on the 10 V stage. The firmware learns how far a rig differs from it.

The constants follow from the TEC1-12710's ratings, by the usual lumped model.
"""

from math import sqrt

VOLTS_PER_CODE = 10 / 255
W_PER_K = 0.941  # conducted back from the hot face
PELTIER_W_PER_A = 14.5  # with the cold face near 11 °C
_SEEBECK_V_PER_K, OHMS = 0.051, 1.127
DEAD_A = 0.1  # well clear of the meter's offset
_IDLE_V_PER_K = 0.07  # the most that an idle module gives of itself
_DRIVEN_V = 0.6  # above that, any module draws a current that the meter can see
_UNKNOWN_ACROSS_K = 25  # the most that is usual


def least_code(sink_c: float | None, tray_c: float | None) -> int:
    """The least drive at which any sound module must draw current."""
    across_k = _UNKNOWN_ACROSS_K if sink_c is None or tray_c is None else max(sink_c - tray_c, 0)
    return int((_DRIVEN_V + _IDLE_V_PER_K * across_k) / VOLTS_PER_CODE) + 1


def pumped_w(code: int, across_k: float) -> float:
    amps = (code * VOLTS_PER_CODE - _SEEBECK_V_PER_K * across_k) / OHMS
    return amps * (PELTIER_W_PER_A - OHMS / 2 * amps) if code and amps > 0 else 0.0


def code_for(watts: float, across_k: float) -> int:
    """The inverse of `pumped_w`, as near as the DAC can come."""
    root = PELTIER_W_PER_A * PELTIER_W_PER_A - 2 * OHMS * watts
    amps = (PELTIER_W_PER_A - sqrt(max(root, 0))) / OHMS
    volts = amps * OHMS + _SEEBECK_V_PER_K * across_k
    return min(max(int(volts / VOLTS_PER_CODE + 0.5), 0), 255)
