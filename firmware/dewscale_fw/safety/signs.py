"""Looks for the signs of each fault. It is kept apart from control, and checks that effort has an effect.

A sign is the name of an alarm, with a detail for its message.
"""

from dewscale_fw import CYCLE_S, peltier
from dewscale_fw.board.readings import Readings
from dewscale_fw.estimate.state import State
from dewscale_fw.hints import Json
from dewscale_fw.outputs import Outputs

_SINK_LIMIT_C = 55  # well short of the thermal switch's 70
_SINK_LEAD_S = 10  # the thermometer lags the metal, so a rising sink is judged by where it is heading
# How far the sink may stand above `coolant_max_c` for each watt shed. It starts at the most, and is then kept
# at half as much again as this sink is seen to rise, but no less than a good one would need.
_MOST_K_PER_W, _LEAST_K_PER_W, _SINK_MARGIN = 0.4, 0.15, 1.5
_FULL_W = 180.0  # a reset may have come at full drive, and left the sink hot
_TELLING_W = 20  # less heat than this says little about the membrane
_FALL_S, _RISE_S = 300, 7200  # the allowance tightens quickly, and widens too slowly to hide a stopped pump
_COOLANT_K_PER_S = 1 / 7200  # the water is taken to be as cold as the sink has been, and to warm no faster
_SINK_MEMORY_S = 90  # twice the time that a healthy sink takes to cool
_FLOWING_A = 0.5  # well clear of the meter's offset
_STUCK_V = 1.5  # above what was asked: more than the stage's tolerances add up to
_COOLING_A = 3  # enough to hold any tray `_COLD_K` below its surroundings,
_COLD_K, _COOLED_K = 2, 1  # or to lower it by `_COOLED_K` before the alarm counts


def of_chips(r: Readings) -> dict[str, str]:
    return {"bus-stuck": ""} if r.bus_stuck else {name + "-lost": "" for name in r.silent}


def of_chamber(seen: dict[str, str], r: Readings, state: State, config: Json) -> None:
    """Add the signs shown by the psychrometer and the tray's water."""
    settings, latest_g = config["settings"], state.latest_g
    if r.aspirator_rpm < settings["aspirator_min_rpm"] and not settings["hygrometer_only"]:
        seen["aspirator-stop"] = "%d rpm" % r.aspirator_rpm
    elif state.doubt:
        seen[state.doubt[0]] = state.doubt[1]
    if latest_g is not None and "beam" in config["calibration"]:
        if latest_g < settings["tray_low_g"]:
            seen["tray-empty"] = "%.0f g" % latest_g
        elif latest_g > settings["tray_high_g"]:
            seen["tray-full"] = "%.0f g" % latest_g


class Cooler:
    def __init__(self) -> None:
        self._runaway = self._uncooled = False
        self._sink_c: float | None = None
        self._sink_w, self._tray_c = _FULL_W, 0.0
        self._coolant_c, self._k_per_w = float(_SINK_LIMIT_C), _MOST_K_PER_W

    def look(
        self, seen: dict[str, str], r: Readings, state: State, last: Outputs, coolant_max_c: float
    ) -> bool:
        """Add the signs shown after a cycle of the `last` outputs. True if it runs although disabled."""
        asked_v = last.code * peltier.VOLTS_PER_CODE
        amps, volts = asked_v, asked_v  # about one ohm, if the meter is lost
        if r.cooler_a is not None and r.cooler_v is not None:
            amps, volts = r.cooler_a, r.cooler_v
            self._runaway = amps > _FLOWING_A and not last.enabled
            if amps > _FLOWING_A and (volts > asked_v + _STUCK_V or not last.enabled):
                seen["cooler-stuck-on"] = "%.1f V at drive %d" % (volts, last.code)
        if state.no_current:
            seen["cooler-open"] = ""
        if r.reservoir_c is not None and r.sink_c is not None:
            # A thermometer that is refuted may be lying in the air, but only a heated tray is above that.
            warm = r.reservoir_c > min(r.sink_c, state.air_c) + (_COLD_K if state.tray_refuted else -_COLD_K)
            if last.enabled or not last.phase:  # a weighing changes nothing
                self._uncooled = amps > _COOLING_A and warm and r.reservoir_c > self._tray_c - _COOLED_K
            if self._uncooled:
                seen["no-cooling"] = ""
            else:
                self._tray_c = r.reservoir_c
        shed_w = amps * (peltier.PELTIER_W_PER_A + volts / 2)
        self._look_at_sink(seen, r.sink_c, shed_w, last.enabled, coolant_max_c)
        return self._runaway

    def _look_at_sink(
        self, seen: dict[str, str], sink_c: float | None, shed_w: float, enabled: bool, coolant_max_c: float
    ) -> None:
        self._sink_w = max(shed_w, self._sink_w + (shed_w - self._sink_w) * CYCLE_S / _SINK_MEMORY_S)
        if sink_c is not None:
            rise_k = 0 if self._sink_c is None else max(sink_c - self._sink_c, 0)
            if sink_c + rise_k * _SINK_LEAD_S / CYCLE_S >= _SINK_LIMIT_C:
                seen["sink-hot"] = "%.0f C" % sink_c
            elif enabled and sink_c > coolant_max_c + self._k_per_w * self._sink_w:
                seen["coolant-stop"] = "%.0f C" % sink_c
            elif enabled:
                self._learn(sink_c)
        self._sink_c = sink_c

    def _learn(self, sink_c: float) -> None:
        self._coolant_c = min(self._coolant_c + CYCLE_S * _COOLANT_K_PER_S, sink_c)
        if self._sink_w > _TELLING_W:
            seen = _SINK_MARGIN * (sink_c - self._coolant_c) / self._sink_w
            gap = min(max(seen, _LEAST_K_PER_W), _MOST_K_PER_W) - self._k_per_w
            self._k_per_w += gap * CYCLE_S / (_RISE_S if gap > 0 else _FALL_S)
