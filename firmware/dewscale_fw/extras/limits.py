"""The object's limits: what is refused, how fast the target may move, and the alarms for crossing one.

The target starts from the RH that the object is used to, and moves to what is asked at the object's rate.
The measured RH never moves it, so a disturbance is undone at once. Only an outage of over a day does.
"""

from math import pi

from dewscale_fw import CYCLE_S
from dewscale_fw.board.readings import Readings
from dewscale_fw.checks import Refused
from dewscale_fw.control.effort import Aim
from dewscale_fw.estimate.kalman import clamp
from dewscale_fw.estimate.state import State
from dewscale_fw.extras.extra import Extra
from dewscale_fw.hints import Any, Json
from dewscale_fw.link.records import is_wide
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.demand import Demand
from dewscale_fw.programme.runner import Runner
from dewscale_fw.psychro import saturation_pa

_RH, _AIR = ("object_rh_min_pct", "object_rh_max_pct"), ("object_air_min_c", "object_air_max_c")
RATES = {"object_rh_pct_per_h": 1, "object_rh_pct_per_day": 24}  # and the hours of each
_NOISE_PCT, _NOISE_K = 0.5, 0.1  # so that holding a limit does not count as crossing it
_UNITS = 10_000_000  # to 1 %RH: a slow rate's share of a cycle would be lost in a 32-bit float
_LEAD_PCT = 1  # the target waits while the RH lags it by this, and starts this far inside the limits
_AWAY_PCT, _FAST_PCT = 1.5, 2  # the RH has left the target; and is this far ahead of a change at the rate
_FLUX_PCT = 0.5  # the room that a flux step has, either side of an RH that moves at the rate
_USED_S = 86_400  # after so long away from its target, an object is taken to be used to the RH that there is
_MOULD_PCT = 65  # but it is not kept damper than this for the sake of a slow return


def rate(settings: Json) -> tuple[float, str]:
    """The slower of the two limits in %RH an hour, and its setting. It is 0 if there is none."""
    found = [(settings[name] / hours, name) for name, hours in RATES.items() if settings[name]]
    return min(found) if found else (0, "")


def _span(settings: Json, names: tuple[str, str]) -> tuple[float, float]:
    low, high = settings[names[0]], settings[names[1]]
    return low or 0, 100 if high is None else high


def _within(what: str, value: float, settings: Json, names: tuple[str, str]) -> None:
    low, high = _span(settings, names)
    if not low - 1e-4 <= value <= high + 1e-4:
        name = names[value > high]
        raise Refused(
            "%s is beyond the object's limit, %s=%g" % (what % float(value), name, float(settings[name])),
            name,
        )


def _rh_pct(step: Json, air_c: float, swing: float = 0) -> float | None:
    if "dew_c" in step:
        return 100 * saturation_pa(step["dew_c"] + swing) / saturation_pa(air_c)
    return step["rh_pct"] + swing if "rh_pct" in step else None


def _too_fast(what: str, remedy: str, settings: Json) -> Refused:
    name = rate(settings)[1]
    return Refused("%s %s=%g; %s" % (what, name, float(settings[name]), remedy), name)


def check(programme: Json, settings: Json) -> None:
    """A dew point is judged at the temperature that is named, or else at `default_air_c`.

    The first step and what follows the last are approached at the object's rate, so they need no ramp.
    """
    listed, then, per_h = programme["steps"], programme["then"], rate(settings)[0]
    air_c, before = programme.get("air_c", settings["default_air_c"]), None
    for index in range(len(listed) * min(programme["repeat"], 2)):
        step, where = listed[index % len(listed)], "step %d: " % (index % len(listed) + 1)
        if "replay" in step:
            for key in ("rh_low_pct", "rh_high_pct"):
                _within("the record's %g %%RH", step[key], settings, _RH)
            for key in ("air_low_c", "air_high_c") if "air_c" in step else ():
                _within("the record's %g C", step[key], settings, _AIR)
            if per_h and step["hourly_pct"] > per_h + 0.01:
                what = "the record's RH changes by %g in an hour, beyond" % float(step["hourly_pct"])
                raise _too_fast(what, "replay it more slowly", settings)
        air_c, swing = step.get("air_c", air_c), abs(step.get("amplitude", 0))
        if settings["air_unit"]:
            _within(where + "%g C", air_c, settings, _AIR)
        low, rh_pct, high = (_rh_pct(step, air_c, by) for by in (-swing, 0, swing))
        for value in (low, high, step.get("rh_min_pct"), step.get("rh_max_pct")):
            if value is not None:
                _within(where + "%.4g %%RH", value, settings, _RH)
        if per_h and rh_pct is not None and high is not None:
            jump = 0 if before is None else abs(rh_pct - before)
            left = per_h - (high - rh_pct) * 2 * pi * 3600 / step.get("period_s", 1)
            if left < 0 or jump > left * step.get("ramp_s", 0) / 3600 + 0.01:
                remedy = (
                    "a longer period" if left <= 0 else "a ramp of %d min or more" % (jump * 60 / left + 0.99)
                )
                raise _too_fast(where + "the RH would change faster than", "give it " + remedy, settings)
        before = rh_pct
    if not isinstance(then, str):
        _within("%g %%RH", then, settings, _RH)
        if settings["air_unit"]:
            _within("%g C", air_c, settings, _AIR)
    elif then == "off" and not settings["shutter"] and _span(settings, _RH)[1] < 100:
        raise Refused('then = "off" would let the RH drift beyond object_rh_max_pct', "then")


class Fitted(Extra):
    # These outlast a reset: the RH that the object is used to, in `_UNITS`, and the time away from that.
    used = away_s = 0
    _mode = ""  # of the last cycle, or "cut"
    _beyond = _fast = False
    _explained = True  # by another alarm; that of a reset has been raised already

    def configure(self, settings: Json) -> None:
        self.settings, self._per_h = settings, rate(settings)[0]
        self._low, self._high = _span(settings, _RH)
        if not self._per_h:
            self.used = self.away_s = 0

    def used_pct(self) -> float:
        """0 while there is no rate, or no RH yet."""
        return self.used and clamp(self.used / _UNITS, self._low, self._high)

    def as_rh_pct(self, mode: str, value: float, state: State) -> float:
        return 100 * saturation_pa(value) / state.full_pa if mode == "dew" else value

    def pace(self, asked_pct: float, rh_pct: float, held: bool) -> tuple[float, float]:
        """The RH to hold in this cycle, and its change per second. With no target, `asked_pct` is the RH.

        If that has been `held` before a rate is set, the object is used to it, whatever the RH is just now.
        """
        low, high, cut, used_pct = self._low, self._high, self._mode == "cut", self.used_pct()
        goal_pct = clamp(asked_pct, low, high)
        if not self._per_h:
            return goal_pct, 0
        self.away_s = min(self.away_s + CYCLE_S, _USED_S) if abs(rh_pct - used_pct) > _AWAY_PCT else 0
        if not used_pct or (self.away_s == _USED_S and self._mode in ("cut", "off", "manual")):
            pct = asked_pct if held else rh_pct
            if cut and used_pct:
                pct = min(rh_pct, max(used_pct, _MOULD_PCT))
            pct = clamp(pct, low + _LEAD_PCT, high - _LEAD_PCT)
            self.used = int(_UNITS * (goal_pct if abs(goal_pct - pct) <= _LEAD_PCT else pct))
        self.used = min(max(self.used, int(_UNITS * low)), int(_UNITS * high))
        left = int(_UNITS * goal_pct) - self.used
        way, most = 1 if left > 0 else -1, int(self._per_h * _UNITS * CYCLE_S / 3600)
        if not cut and way * (used_pct - rh_pct) < _LEAD_PCT:
            self.used += way * min(abs(left), most)
        arrived = abs(left) <= most + _UNITS // 1000
        return (goal_pct, 0) if arrived else (self.used_pct(), way * self._per_h / 3600)

    def room(self, low: float, high: float) -> tuple[float, float]:
        """The RH at which a flux step gives way, from the step's own bounds."""
        if pct := self.used_pct():
            low, high = clamp(low, pct - _FLUX_PCT, pct), clamp(high, pct, pct + _FLUX_PCT)
        return clamp(low, self._low, self._high), clamp(high, self._low, self._high)

    def promise(self) -> str:
        name = rate(self.settings)[1]
        text = " The RH will change by at most %g %%RH " + ("a day" if name.endswith("day") else "an hour")
        start = ", from %.1f %%RH." % self.used_pct() if self.used else "."
        return name and text % float(self.settings[name]) + start

    def journey(self, runner: Runner, state: State) -> tuple[float, int] | None:
        """The RH that the target is making for and the seconds until it is there, unless it has arrived."""
        if runner.kind not in ("rh_pct", "dew_c") or not state.known:
            return None
        ramp_s = max(runner.step.get("ramp_s", 0) - runner.place["s"], 0)
        value = runner.step[runner.kind] if ramp_s else runner.demand()[0]
        pct = clamp(self.as_rh_pct(runner.kind[:3], value, state), self._low, self._high)
        gap_pct = abs(pct - (self.used_pct() or pct))
        left_s = max(ramp_s, int(3600 * gap_pct / self._per_h) if gap_pct > 0.05 else 0)
        return (round(pct, 2), left_s) if left_s else None

    def look(self, seen: dict[str, str], r: Readings, state: State, last: Outputs) -> None:
        if not state.known:
            return
        noise_pct = 0 if self._beyond else _NOISE_PCT  # an excursion ends only inside the limits
        ends = (state.rh_low_pct, state.rh_high_pct)
        for pct in (ends if is_wide(*ends) else ()) + (state.rh_pct,):
            if pct is not None and not self._low - noise_pct <= pct <= self._high + noise_pct:
                seen["object-rh"] = ("%.1f %%RH" if pct == state.rh_pct else "it may be %.1f %%RH") % pct
        low, high = _span(self.settings, _AIR)
        if not low - _NOISE_K <= state.air_c <= high + _NOISE_K:
            seen["object-temperature"] = "%.1f C" % state.air_c
        if self._fast:
            seen["object-rh-rate"] = ""

    def want(
        self, r: Readings, state: State, demand: Demand, aim: Aim, now: Outputs, active: Any
    ) -> tuple[Any, ...]:
        """It has no outputs, but notes whether another alarm has already told of a change of the RH."""
        self._mode = "cut" if now.cut or state.power_cut else demand.mode
        self._beyond = "object-rh" in active
        if state.known and not self.away_s:
            self._fast = self._explained = False
        elif self._mode == "cut" or self._beyond or "lid-open" in active or self._explained:
            self._fast, self._explained = "object-rh-rate" in active, True
        elif state.known:
            slow_pct = self._per_h * self.away_s / 3600 if demand.mode in ("rh", "dew") else 0
            self._fast = self._fast or abs(state.rh_pct - self.used_pct()) > _FAST_PCT + slow_pct
        return ()
