"""Runs a programme: which step is on, and what it asks for now."""

from math import cos, pi, sin

from dewscale_fw import CYCLE_S
from dewscale_fw.estimate.state import State, Weight
from dewscale_fw.hints import Json, Say
from dewscale_fw.programme import steps
from dewscale_fw.programme.steps import option
from dewscale_fw.psychro import dew_point_c

_IN_BAND_S = 60  # so that passing through the band does not count as having arrived


class Runner:
    """`place` is all that must survive a reset. Its times are whole seconds, which no float could keep."""

    def __init__(self, programme: Json, place: Json | None, say: Say) -> None:
        self.programme = programme
        self.total = len(programme["steps"]) * programme["repeat"]
        self._say = say
        # `number` counts steps from 1, across repeats. `start` is where a ramp starts, or what is held after
        # the end. `mass_g` is the tray's water at the start of a flux step. Once a temperature has been
        # named, `air_c` is the one in force and `air_from_c` is where its ramp starts.
        self.place: Json = place or {"number": 0, "s": 0, "start": None, "mass_g": None}
        self._load()

    def _load(self) -> None:
        listed, then, number = self.programme["steps"], self.programme["then"], self.place["number"]
        self.running = 0 < number <= self.total
        self.step: Json = {}
        if self.running:
            self.step = listed[(number - 1) % len(listed)]
        elif number and then != "off":
            by_dew = then == "hold" and bool(listed) and "dew_c" in listed[-1]
            self.step = {"dew_c" if by_dew else "rh_pct": self.place["start"] if then == "hold" else then}
        self.kind = steps.kind(self.step) if self.step else None
        self.replay = None
        if "replay" in self.step:
            from dewscale_fw.programme.replay import Replay

            self.replay = Replay(self.step, self.place, self._say)
        self._in_band_s = 0
        self._steady = False
        self._mean_g: float | None = None
        self._window: list[float] = [self.place["s"], 0, 0]  # began at, weighings, their mean

    def demand(self) -> tuple[float, float]:
        """The value of the step's kind now, and its change per second."""
        if self.replay:
            return self.replay.rh()
        step, s = self.step, self.place["s"]
        value, rate = step[self.kind or ""], 0.0
        if s < step.get("ramp_s", 0) and self.kind != "flux_g_per_h":
            rate = (value - self.place["start"]) / step["ramp_s"]
            value -= rate * (step["ramp_s"] - s)
        if "period_s" in step:
            speed = 2 * pi / step["period_s"]
            angle = speed * (s % step["period_s"])
            value += step["amplitude"] * sin(angle)
            rate += step["amplitude"] * speed * cos(angle)
        return value, rate

    def air(self) -> tuple[float | None, float]:
        """The air's temperature now, if one has been named, and its change per second."""
        if self.replay and "air_c" in self.step:
            return self.replay.air()
        place, ramp_s = self.place, self.step.get("ramp_s", 0)
        if "air_c" not in place or place["s"] >= ramp_s:
            return place.get("air_c"), 0.0
        rate = (place["air_c"] - place["air_from_c"]) / ramp_s
        return place["air_from_c"] + rate * place["s"], rate

    def ahead(self) -> Json:
        """The programme, or once it has ended, what is held."""
        if self.place["number"] <= self.total:
            return self.programme
        held = dict(self.step, air_c=self.place["air_c"]) if "air_c" in self.place else self.step
        return {"repeat": 1, "then": "hold" if self.kind else "off", "steps": [held] if self.kind else []}

    def target_g(self) -> float | None:
        """The water that the tray should hold in a flux step. It is in closed form, so no error builds up."""
        if self.place["mass_g"] is None:
            return None
        step, s = self.step, self.place["s"]
        gone = step["flux_g_per_h"] * s
        if "period_s" in step:
            speed = 2 * pi / step["period_s"]
            gone += step["amplitude"] * (1 - cos(speed * (s % step["period_s"]))) / speed
        return float(self.place["mass_g"] - gone / 3600)

    def move_target(self, to_g: float | None) -> None:
        """Go on with a flux step from another mass, or from the next weighing."""
        self.place["mass_g"] = None if to_g is None else 0.0
        if to_g is not None:
            self.place["mass_g"] = to_g - (self.target_g() or 0.0)

    def weighed(self, weight: Weight, water_g: float) -> None:
        if self.kind == "flux_g_per_h":
            target_g = self.target_g()
            if target_g is None or weight.added_g:
                self.move_target(water_g if target_g is None else target_g + weight.added_g)
        self._judge_rest(weight.mass_g, bool(weight.added_g))

    def _judge_rest(self, mass_g: float, refilled: bool) -> None:
        """Judge steadiness by the means of successive half windows."""
        window, s = self._window, self.place["s"]
        if refilled:
            self._mean_g, self._steady = None, False
            window[:] = [s, 0, 0]
        window[1] += 1
        window[2] += (mass_g - window[2]) / window[1]
        if s - window[0] >= option(self.step, "steady_window_s") // 2:
            if self._mean_g is not None:
                rate = abs(window[2] - self._mean_g) * 3600 / (s - window[0])
                self._steady = rate < option(self.step, "until_steady_g_per_h")
            self._mean_g = window[2]
            window[:] = [s, 0, 0]

    def advance(self, state: State, from_pct: float, error_pct: float | None) -> bool:
        """Count one cycle. True if a new step has begun, or the programme has ended.

        A ramp that follows no step of its own kind starts at `from_pct`.
        """
        step, place = self.step, self.place
        if self.running:
            place["s"] += CYCLE_S
            if "until_within_pct" in step:
                within = error_pct is not None and abs(error_pct) <= step["until_within_pct"]
                self._in_band_s = self._in_band_s + CYCLE_S if within else 0
            waited_s = place["s"] - step.get("duration_s", 0)
            if waited_s < 0:
                return False
            if ("until_within_pct" in step and self._in_band_s < _IN_BAND_S) or (
                "until_steady_g_per_h" in step and not self._steady
            ):
                if waited_s < option(step, "max_wait_s"):
                    return False
                self._say("warning", "Step %d gave up waiting after %d s." % (place["number"], waited_s))
        elif place["number"] or (not state.known and self.programme["steps"]):
            return False
        self._next(state, from_pct)
        return True

    def _next(self, state: State, from_pct: float) -> None:
        place, listed, before = self.place, self.programme["steps"], self.step
        mass_g = self.target_g()
        place["number"] += 1
        ended = place["number"] > self.total
        coming = listed[-1 if ended else (place["number"] - 1) % len(listed)] if listed else {}
        key = "dew_c" if "dew_c" in coming else "rh_pct"
        if key in before:
            place["start"] = before[key]
        elif not state.known:
            place["start"] = coming.get(key, 50)
        else:
            dew_c = dew_point_c(min(from_pct, 100) * state.full_pa / 100)
            place["start"] = round(dew_c if key == "dew_c" else from_pct, 2)
        air_c = coming.get("air_c", place.get("air_c", self.programme.get("air_c")))
        if air_c is not None:
            place["air_from_c"] = place.get("air_c", round(state.air_c, 2) if state.known else air_c)
            place["air_c"] = air_c
        place["s"] = 0
        place["mass_g"] = mass_g if "flux_g_per_h" in coming and not ended else None
        self._load()
        if not ended:
            words = " ".join(["%s=%s" % (name, coming[name]) for name in sorted(coming)])
            self._say("step", "Step %d of %d: %s" % (place["number"], self.total, words))
        elif listed:
            self._say("finished", 'Programme "%s" has ended. %s' % (self.programme["name"], self.rest()))

    def rest(self) -> str:
        """What the chamber does while no step runs."""
        if self.kind is None:
            return "Control is off: the chamber will drift towards saturation."
        form = "Holding %g %%RH" if self.kind == "rh_pct" else "Holding a dew point of %g C"
        air = " at %g C." % float(self.place["air_c"]) if "air_c" in self.place else "."
        return form % float(self.step[self.kind]) + air
