"""A reversible thermoelectric unit that holds the air's temperature, with a thermometer on its fins."""

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.control.effort import Aim
from dewscale_fw.estimate.state import State
from dewscale_fw.extras.extra import Extra
from dewscale_fw.extras.thermostat import COOLING_W, HEATING_W, Thermostat
from dewscale_fw.hints import Any, Json
from dewscale_fw.link import records
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.demand import Demand
from dewscale_fw.psychro import dew_point_c

_LEAST_RPM = 600
_HOT_FINS_C = 52  # short of the thermal switch's 60
_HOT_AIR_C = 38  # 3 K above any target
_DEW_K = 0.1  # the thermostat keeps the fins further than this from the dew point

# name, what is the matter, the test that lets it give `watts`
_INTERLOCKS: Any = (
    ("alarm", "an alarm has cut it", lambda r, air_c, dew_c, watts, failed: not failed),
    ("no-fins", "its fins' temperature is not known", lambda r, *_: r.fins_c is not None),
    ("no-air", "the air's temperature is not measured", lambda r, air_c, *_: air_c is not None),
    ("fan", "its fan is not turning", lambda r, *_: r.air_fan_rpm >= _LEAST_RPM),
    (
        "hot",
        "its fins or the air are too hot",
        lambda r, air_c, dew_c, watts, failed: watts <= 0 or (r.fins_c < _HOT_FINS_C and air_c < _HOT_AIR_C),
    ),
    (
        "dew",
        "its fins are at the dew point",
        lambda r, air_c, dew_c, watts, failed: watts >= 0 or r.fins_c > dew_c + _DEW_K,
    ),
)

_FINS_S = 30  # their lag
# Fins warmer than the air by more than this and the worst that would serve.
_UNASKED_K, _POOR_W_PER_K = 1.5, 4
_FALLING_K = 0.1  # below their recent mean: they are only giving up old heat
_EFFORT_W, _EFFECT_K = 18, 0.3  # even the best fins move so far from the air
_REACH_S, _REACH_K, _REACH_SHARE = 1800, 0.5, 0.8  # after so long, a gap above this, of which this is left
_OUT_OF_REACH = "%g C is out of reach: the RH would be lost, the fins wetted, or the air unit is too weak."


class Fitted(Extra):
    OUTPUTS = ("air_enable", "air_heat", "air_cool")
    PROBED = "fins_c air_fan_rpm"
    _thermostat: Thermostat | None = None
    _target_c: float | None = None
    _air_c: float | None = None
    _mean_fins_c: float | None = None
    _mean_w = _gap_k = 0.0
    _trying_s = 0
    _out_of_reach = False

    def want(
        self, r: Readings, state: State, demand: Demand, aim: Aim, now: Outputs, active: Any
    ) -> tuple[Any, ...]:
        air_c, watts = self._air_c, 0.0
        dew_c = dew_point_c(min(state.vapour_pa, state.full_pa)) if state.known else _HOT_AIR_C
        self._target_c = (demand.air_c or self.settings["default_air_c"]) if demand.controlling else None
        if self._target_c is None or air_c is None or r.fins_c is None:
            self._out_of_reach, self._trying_s = False, 0
        else:
            thermostat = self._thermostat = self._thermostat or Thermostat(air_c)
            if not now.cut:  # with the cooler cut the tray can follow nothing
                thermostat.approach(air_c, self._target_c, demand.air_k_per_s, aim.error_pct)
            watts = thermostat.watts(air_c, r.fins_c, dew_c)
            self._check_reach(abs(self._target_c - air_c), demand.begun, now.cut)
        if demand.manual:
            share = demand.manual["air_pct"] / 100
            watts = share * (HEATING_W if share > 0 else COOLING_W)
        self.interlock, failed = None, "air-unit-open" in active or "air-unit-stuck-on" in active
        on = bool(demand.controlling or watts) and not self._held(_INTERLOCKS, r, air_c, dew_c, watts, failed)
        if not demand.controlling or (self.interlock and (active or self.interlock[0] == "fan")):
            self._thermostat = None  # the air will have strayed, and must be brought back gently
        return on, max(on * watts / HEATING_W, 0), max(-on * watts / COOLING_W, 0)

    def _check_reach(self, gap_k: float, begun: bool, cut: bool) -> None:
        if begun or gap_k < _REACH_K or cut or self.interlock:
            self._trying_s, self._gap_k = 0, gap_k
            self._out_of_reach = self._out_of_reach and not begun and gap_k > _REACH_K / 2
            return
        self._trying_s += CYCLE_S
        if self._trying_s % _REACH_S == 0:
            stuck, self._gap_k = gap_k > max(_REACH_SHARE * self._gap_k, self._gap_k - 1), gap_k
            if stuck and not self._out_of_reach:
                self._say("warning", _OUT_OF_REACH % (self._target_c or 0))
            self._out_of_reach = stuck

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        self._air_c = state.air_c if state.known and r.dry_c is not None else r.hygrometer_c
        # If the aspirator stands still too, it is the mains that have gone.
        if r.air_fan_rpm < _LEAST_RPM and (r.aspirator_rpm or not self.settings["aspirator_min_rpm"]):
            seen["air-fan-stop"] = "%d rpm" % r.air_fan_rpm
        watts = HEATING_W * last.air_heat - COOLING_W * last.air_cool
        self._mean_w += (watts - self._mean_w) * CYCLE_S / _FINS_S
        if r.fins_c is None or self._air_c is None:
            return
        mean_c = r.fins_c if self._mean_fins_c is None else self._mean_fins_c
        self._mean_fins_c = mean_c + (r.fins_c - mean_c) * CYCLE_S / _FINS_S
        rise_k = r.fins_c - self._air_c
        if rise_k > _UNASKED_K + max(self._mean_w, 0) / _POOR_W_PER_K and r.fins_c > mean_c - _FALLING_K:
            seen["air-unit-stuck-on"] = "its fins are at %.0f C" % r.fins_c
        elif abs(self._mean_w) > _EFFORT_W and (rise_k if self._mean_w > 0 else -rise_k) < _EFFECT_K:
            seen["air-unit-open"] = ""

    def show(self, fields: Json, r: Readings, now: Outputs) -> int:
        fields["target_air_c"], fields["fins_c"] = self._target_c, r.fins_c
        fields["air_drive_pct"] = 100 * (now.air_heat - now.air_cool)
        return records.AIR_OUT_OF_REACH if self._out_of_reach else 0
