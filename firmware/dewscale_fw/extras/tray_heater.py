"""A heater under the tray, for an RH that the cooling water is too cold to give."""

from dewscale_fw import CYCLE_S, peltier
from dewscale_fw.board.readings import Readings
from dewscale_fw.control.effort import Aim
from dewscale_fw.control.weighing import PHASES, RUNNING
from dewscale_fw.estimate.estimator import HEATER_W
from dewscale_fw.estimate.state import State
from dewscale_fw.estimate.surface import AIR_W_PER_K, LATENT_W_PER_PA
from dewscale_fw.extras.extra import Extra
from dewscale_fw.hints import Any, Json
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.demand import Demand

_HOT_C = 42  # well short of the thermal switch's 50
_ABOVE_AIR_K = 3  # no RH needs the water warmer than the air; this is only to get there sooner

# name, what is the matter, the test that lets it run
_INTERLOCKS: Any = (
    (
        "alarm",
        "an alarm has cut it",
        lambda r, now, active: not (now.cut or "heater-open" in active or "heater-stuck-on" in active),
    ),
    (
        "cooler",
        "the cooler is running",
        lambda r, now, active: not now.code and (r.cooler_a or 0) < peltier.DEAD_A,
    ),
    ("weighing", "the tray is being weighed", lambda r, now, active: PHASES[now.phase][RUNNING]),
    ("no-tray", "the tray's temperature is not known", lambda r, now, active: r.reservoir_c is not None),
    (
        "tray-hot",
        "the tray is too warm",
        lambda r, now, active: r.reservoir_c < min(_HOT_C, (r.dry_c or _HOT_C) + _ABOVE_AIR_K),
    ),
)

# The tray's heat balance, with the constants of a nominal rig. Heat that it cannot account for is a sign.
_STILL_AIR, _J_PER_K = 0.2, 900
_MEAN_S = 120  # evens out the weighings, and the thermometer's lag
_SIGN_W = 7  # half of the heater
_FIRST_DOUBT, _LAST_DOUBT = 1.0, 0.12  # of the heat that flows in: before and after learning the rig's
_STORED_DOUBT = 1.0  # of the heat that warms the tray, whose water may be anything up to twice the nominal
_LEARN_S, _FORGET_S = 300, 6 * 3600
_STEADY_W, _TELLING_W = 1.5, 5  # it learns while less is stored, and more flows in


class Fitted(Extra):
    OUTPUTS = ("heater", "heater_w")
    _tray_c: float | None = None
    _in_w = _stored_w = _out_w = _asked_w = 0.0  # means
    _scale = 1.0  # this rig's inflow over the nominal one
    _learned_s = 0

    def want(
        self, r: Readings, state: State, demand: Demand, aim: Aim, now: Outputs, active: Any
    ) -> tuple[Any, ...]:
        duty = min(max(-aim.tray_w / HEATER_W, 0), 1) if demand.controlling and state.known else 0
        if demand.manual:
            duty = demand.manual["heater_pct"] / 100
        self.interlock = None
        if duty and self._held(_INTERLOCKS, r, now, active):
            duty = 0
        return duty, duty * HEATER_W

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        tray_c, before_c, amps = r.reservoir_c if state.tray_read else None, self._tray_c, r.cooler_a
        self._tray_c = tray_c
        if tray_c is None or before_c is None or amps is None or r.sink_c is None or not state.known:
            return
        exposed = last.shutter or not self.settings["shutter"]
        latent_w = exposed * LATENT_W_PER_PA * (state.vapour_pa - state.tray_pa)
        from_air_w = AIR_W_PER_K * (state.air_c - tray_c) + latent_w
        fan = 1 if last.fan and exposed else _STILL_AIR
        in_w = peltier.W_PER_K * (r.sink_c - tray_c) + fan * from_air_w
        out_w = amps * (peltier.PELTIER_W_PER_A - peltier.OHMS / 2 * amps)
        share = CYCLE_S / _MEAN_S
        self._in_w += (in_w - self._in_w) * share
        self._out_w += (out_w - self._out_w) * share
        self._asked_w += (last.heater_w - self._asked_w) * share
        self._stored_w += (_J_PER_K * (tray_c - before_c) / CYCLE_S - self._stored_w) * share
        self._judge(seen, last.cut or bool(seen))

    def _judge(self, seen: dict[str, str], troubled: bool) -> None:
        """While any other fault is seen, that is the likelier cause of a balance that does not close."""
        came_w = self._out_w + self._stored_w - self._asked_w
        extra_w = came_w - self._scale * self._in_w
        doubt = _LAST_DOUBT + _FIRST_DOUBT * _LEARN_S / (_LEARN_S + self._learned_s)
        if troubled:
            return
        if abs(extra_w) > _SIGN_W + doubt * abs(self._in_w) + _STORED_DOUBT * abs(self._stored_w):
            if extra_w > 0:
                seen["heater-stuck-on"] = "%.0f W" % extra_w
            elif self._asked_w > _SIGN_W:
                seen["heater-open"] = ""
        elif abs(self._stored_w) < _STEADY_W and self._in_w > _TELLING_W and not self._asked_w > _STEADY_W:
            self._learned_s = min(self._learned_s + CYCLE_S, _FORGET_S)
            self._scale += extra_w / self._in_w * CYCLE_S / self._learned_s

    def show(self, fields: Json, r: Readings, now: Outputs) -> int:
        fields["heater_pct"] = 100 * now.heater
        return 0
