"""The air unit's control law: from a temperature that is asked for to the watts that the unit should give."""

from dewscale_fw import CYCLE_S
from dewscale_fw.estimate.kalman import clamp

HEATING_W, COOLING_W = 60, 30  # of a nominal unit
# For 4 kJ/K of chamber or more, behind fins that lag by half a minute. Feeding back the fins halves that lag.
_AIR_W_PER_K, _FINS_W_PER_K, _RESET_S = 130, 10, 240
# A lighter chamber hunts: its error swings across this band within this time. Each swing lowers the gain,
_HUNT_K, _HUNT_S, _CALMER, _LEAST_GAIN = 0.16, 150, 0.75, 0.2
_BOLDER_S = 86_400  # which creeps back, in case it was only a door
FINS_MARGIN_K = 0.4  # above the dew point: what an error of 2 %RH makes of it
_BRAKE_W_PER_K = 30  # cooling fades as the fins near that, and is gone when they reach it
FASTEST_K_PER_S = 0.15 / 60  # changes the RH by 1 % of itself a minute, which the tray can undo
_EASE_S = 300  # the last of a change is spread over this, or the air would overshoot
_SLOW_PCT, _HALT_PCT = 0.4, 0.9  # errors of RH at which a change that adds to them slows, and halts
_LEAD_K, _LEASH_K = 0.3, 1.0  # how far the aim may run ahead of the air, and how far it may ever be from it


class Thermostat:
    """Starts from the air as it is, and takes it to the target no faster than the tray can follow."""

    def __init__(self, air_c: float) -> None:
        self._aim_c = air_c
        self._sum_w = 0.0
        self._gain = 1.0
        self._side = self._side_s = 0

    def approach(self, air_c: float, target_c: float, k_per_s: float, error_pct: float | None) -> None:
        """Move the aim. `error_pct` is the RH's target less the RH, which warming makes greater."""
        rate = clamp(k_per_s + (target_c - self._aim_c) / _EASE_S, -FASTEST_K_PER_S, FASTEST_K_PER_S)
        way = 1 if rate > 0 else -1
        if way * (self._aim_c - air_c) < _LEAD_K:
            pace = clamp((_HALT_PCT - way * (error_pct or 0)) / (_HALT_PCT - _SLOW_PCT), 0, 1)
            self._aim_c += pace * rate * CYCLE_S

    def _calm(self, error_k: float) -> None:
        self._side_s = min(self._side_s + CYCLE_S, _HUNT_S)
        self._gain += (1 - self._gain) * CYCLE_S / _BOLDER_S
        side = (error_k > _HUNT_K) - (error_k < -_HUNT_K)
        if side and side != self._side:
            if self._side and self._side_s < _HUNT_S:
                self._gain = max(self._gain * _CALMER, _LEAST_GAIN)
            self._side, self._side_s = side, 0

    def watts(self, air_c: float, fins_c: float, dew_c: float) -> float:
        self._aim_c = clamp(self._aim_c, air_c - _LEASH_K, air_c + _LEASH_K)
        self._calm(self._aim_c - air_c)
        push_w = self._gain * _AIR_W_PER_K * (self._aim_c - air_c)
        least_w = clamp(_BRAKE_W_PER_K * (dew_c + FINS_MARGIN_K - fins_c), -COOLING_W, 0)
        watts = self._sum_w + push_w - _FINS_W_PER_K * (fins_c - air_c)
        if (watts > least_w or push_w > 0) and (watts < HEATING_W or push_w < 0):
            self._sum_w += push_w * CYCLE_S / _RESET_S
        return clamp(watts, least_w, HEATING_W)
